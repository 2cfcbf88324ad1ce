import { plural } from '../schema/wording.ts';
import type { BaselineEntry } from './baseline.ts';
import type { Finding } from './finding.ts';
import type { Report } from './report.ts';

export type FailOn = 'error' | 'warning' | 'never';

export interface Bar {
  failOn: FailOn;
  minCoverage?: number;
  baseline: readonly BaselineEntry[];
  /** Why there may have been no traffic. Undefined where none is expected. */
  silenceAdvice?: string;
}

/** A report, held against a bar. */
export interface Verdict extends Report {
  passed: boolean;
  failOn: FailOn;
  /** Why it failed, apart from its findings. */
  reasons: string[];
  /** The entries of the baseline that were not seen. */
  gone: BaselineEntry[];
}

export function fails({ severity, isBaselined }: Finding, failOn: FailOn): boolean {
  return !isBaselined && failOn !== 'never' && (severity === 'error' || severity === failOn);
}

/** A gate that checked nothing must not pass. */
export function silenceOf({ requests, unanswered }: Report, advice: string | undefined): string | undefined {
  if (advice === undefined || requests > unanswered) return undefined;
  return requests > 0
    ? `The upstream answered none of ${plural(requests, 'request')} itself, so nothing was checked.`
    : `No traffic was seen. ${advice}`;
}

export function judge(report: Report, { failOn, minCoverage = 0, baseline, silenceAdvice }: Bar): Verdict {
  const known = new Set(baseline.map(({ id }) => id));
  const seen = new Set(report.findings.map(({ id }) => id));
  const findings = report.findings.map((finding) =>
    known.has(finding.id) ? { ...finding, isBaselined: true } : finding,
  );
  const { seen: covered, total, percent } = report.coverage.operations;
  const reasons = [
    silenceOf(report, silenceAdvice),
    covered * 100 < minCoverage * total
      ? `${percent}% of the operations were seen, and --min-coverage asks for ${minCoverage}%.`
      : undefined,
  ].filter((reason) => reason !== undefined);
  const passed = reasons.length === 0 && !findings.some((finding) => fails(finding, failOn));
  return { ...report, findings, passed, failOn, reasons, gone: baseline.filter(({ id }) => !seen.has(id)) };
}

/** `2 errors, 1 warning, 3 in the baseline` */
export function describeCounts({ findings }: Verdict): string {
  const count = (severity: string): number =>
    findings.filter((finding) => finding.severity === severity && !finding.isBaselined).length;
  const baselined = findings.filter(({ isBaselined }) => isBaselined).length;
  const counts = [
    plural(count('error'), 'error'),
    plural(count('warning'), 'warning'),
    count('note') > 0 && plural(count('note'), 'note'),
  ];
  return [...counts, baselined > 0 && `${baselined} in the baseline`].filter(Boolean).join(', ');
}

export function describeCoverage({ requests, coverage: { operations, responses } }: Report): string {
  const seen = `${operations.seen} of ${plural(operations.total, 'operation')} (${operations.percent}%)`;
  return `${plural(requests, 'request')} covered ${seen} and ${responses.seen} of ${plural(responses.total, 'response')}.`;
}

export const describeGone = ({ operation, status, side, place, rule }: BaselineEntry): string =>
  `${[operation, status, side, place].filter(Boolean).join(' ')} (${rule})`;
