import { isWebAddress } from '../../../core/platform/locations.ts';
import { describeFinding } from '../../../features/drift/finding.ts';
import type { Verdict } from '../verdict.ts';
import { repositoryPath } from './sarif.ts';

const escapeData = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string =>
  escapeData(text).replace(/[:,]/g, encodeURIComponent);

/** The workflow commands that put findings on their lines in a pull request. */
export function toAnnotations({ findings, reasons }: Verdict): string[] {
  const annotations = findings
    .filter(({ severity, isBaselined }) => severity !== 'note' && !isBaselined)
    .map((finding) => {
      const { severity, rule, spec } = finding;
      const place =
        spec && !isWebAddress(spec.file)
          ? `file=${escapeProperty(repositoryPath(spec.file))},line=${spec.line},`
          : '';
      return `::${severity} ${place}title=${escapeProperty(`apimock ${rule}`)}::${escapeData(describeFinding(finding))}`;
    });
  return [
    ...reasons.map((reason) => `::error title=apimock::${escapeData(reason)}`),
    ...annotations,
  ];
}
