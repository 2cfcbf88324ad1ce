import type { Options } from '../app/options/options.ts';
import { fails, type Verdict } from '../commands/gate/verdict.ts';
import { quoteForShell } from '../core/http/curl.ts';
import { displayName, isWebAddress } from '../core/platform/locations.ts';

/** `apimock learn` has a fix for violations of these rules. */
const FIXABLE_RULE =
  /^(operation|status|mediaType|required|enum|(min|max|exclusive|undocumented)\w+|\w+Properties)$/;

/** The spec and the HAR files of `apimock check`, or `live` for a run that can take `--learn`. */
export type TrafficSource = { specs: string[]; hars: string[] } | 'live';

/** Names the command that would fix the spec, if one would. */
export function adviseFix(
  { findings, failOn }: Verdict,
  source: TrafficSource,
  options: Options,
): string | undefined {
  const isFixable = findings.some(
    (finding) =>
      fails(finding, failOn) &&
      (finding.side === 'request' || finding.side === 'response') &&
      (FIXABLE_RULE.test(finding.rule) || finding.found?.some(({ kind }) => kind === 'null')),
  );
  if (!isFixable || options.learn !== undefined) return undefined;
  const lead = 'If the API is right and the spec is wrong,';
  if (source === 'live')
    return `${lead} run this again with --learn fix.yaml, which writes an overlay that fixes the spec.`;
  const [spec = ''] = source.specs;
  const isUrl = isWebAddress(spec);
  const words = [
    isUrl ? displayName(new URL(spec)) : spec,
    ...source.hars,
    ...options.overlay.flatMap((path) => ['--overlay', path]),
  ];
  return `${lead} fix it with: apimock learn ${words.map(quoteForShell).join(' ')} ${isUrl ? '--output fix.yaml' : '--write'}`;
}
