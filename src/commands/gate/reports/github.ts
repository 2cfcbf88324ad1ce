import { isWebAddress } from '../../../core/platform/locations.ts';
import { describeFinding, type Finding } from '../../../features/drift/finding.ts';
import type { Verdict } from '../verdict.ts';
import { toRepositoryPath } from './sarif.ts';

const escapeData = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string =>
  escapeData(text).replace(/[:,]/g, encodeURIComponent);

function toAnnotation(finding: Finding): string {
  const { severity, rule, spec } = finding;
  const properties: string[] = [];
  if (spec && !isWebAddress(spec.file)) {
    properties.push(`file=${escapeProperty(toRepositoryPath(spec.file))}`, `line=${spec.line}`);
  }
  const title = `apimock ${rule}`;
  properties.push(`title=${escapeProperty(title)}`);
  const text = [describeFinding(finding), ...(finding.details ?? [])].join('\n');
  return `::${severity} ${properties.join(',')}::${escapeData(text)}`;
}

/** Builds the GitHub Actions commands that show findings on their lines in a pull request. */
export function toAnnotations({ findings, reasons }: Verdict): string[] {
  const shown = findings.filter(({ severity, isBaselined }) => severity !== 'note' && !isBaselined);
  return [
    ...reasons.map((reason) => `::error title=apimock::${escapeData(reason)}`),
    ...shown.map(toAnnotation),
  ];
}
