import { formatList, plural } from '../../base/wording.ts';
import type { Finding } from '../../features/drift/finding.ts';
import type { Report } from '../../features/drift/report.ts';
import { type BaselineEntry, unacceptedKind } from './baseline.ts';

export type FailOn = 'error' | 'warning' | 'never';

export interface Threshold {
  failOn: FailOn;
  minCoverage?: number;
  baseline: readonly BaselineEntry[];
  /** The sides that the run has looked at. */
  sides: readonly Finding['side'][];
  /** Why there may have been no traffic. Undefined where none is expected. */
  silenceAdvice?: string;
}

/** A report, held against a bar. */
export interface Verdict extends Report {
  passed: boolean;
  failOn: FailOn;
  /** Why it failed, apart from its findings. */
  reasons: string[];
  /** The entries of the baseline that were looked for, and not seen. */
  gone: BaselineEntry[];
  /** Those that this run could not have seen. */
  notChecked: BaselineEntry[];
}

export function fails({ severity, isBaselined }: Finding, failOn: FailOn): boolean {
  return !isBaselined && failOn !== 'never' && (severity === 'error' || severity === failOn);
}

/** A gate that checked nothing must not pass. */
export function describeSilence(
  { requests, unanswered }: Report,
  advice: string | undefined,
): string | undefined {
  if (advice === undefined || requests > unanswered) return undefined;
  return requests > 0
    ? `The upstream answered none of ${plural(requests, 'request')} itself, so nothing was checked.`
    : `No traffic was seen. ${advice}`;
}

/** Tells whether a run would have shown a finding, had it still been there. */
function checkedBy(
  { coverage, requests }: Report,
  sides: Threshold['sides'],
): (entry: BaselineEntry) => boolean {
  const calls = new Map(coverage.byOperation.map((called) => [called.operation, called]));
  return ({ operation, side, status = 0, rule }) => {
    if (side === 'spec' || side === 'stub') return sides.includes(side);
    if (!sides.includes(side) && rule !== 'operation') return false;
    const { requests: count = requests, responses = {} } = calls.get(operation) ?? {};
    return (responses[status] ?? count) > 0;
  };
}

function holdAgainst(entry: BaselineEntry | undefined, finding: Finding): Finding {
  if (!entry) return finding;
  const unaccepted = unacceptedKind(entry, finding);
  if (!unaccepted) return { ...finding, isBaselined: true };
  const message = `${unaccepted.message} (the baseline accepts only ${formatList(entry.found ?? [], 'and')})`;
  return { ...finding, message, sample: unaccepted.sample };
}

/** `apimock test` counts the operations that succeeded, and everything else those that were called. */
const countsSuccesses = ({ coverage }: Report): boolean =>
  coverage.byOperation[0]?.succeeded !== undefined;

export function judge(
  report: Report,
  { failOn, minCoverage = 0, baseline, sides, silenceAdvice }: Threshold,
): Verdict {
  const known = new Map(baseline.map((entry) => [entry.id, entry]));
  const seen = new Set(report.findings.map(({ id }) => id));
  const findings = report.findings.map((finding) => holdAgainst(known.get(finding.id), finding));
  const { seen: covered, total, percent } = report.coverage.operations;
  const reasons = [
    describeSilence(report, silenceAdvice),
    covered * 100 < minCoverage * total
      ? `${percent}% of the operations ${countsSuccesses(report) ? 'succeeded' : 'were seen'}, and --min-coverage asks for ${minCoverage}%.`
      : undefined,
  ].filter((reason) => reason !== undefined);
  const passed = reasons.length === 0 && !findings.some((finding) => fails(finding, failOn));
  const [unseen, wasChecked] = [
    baseline.filter(({ id }) => !seen.has(id)),
    checkedBy(report, sides),
  ];
  const [gone, notChecked] = [
    unseen.filter(wasChecked),
    unseen.filter((entry) => !wasChecked(entry)),
  ];
  return { ...report, findings, passed, failOn, reasons, gone, notChecked };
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

export function describeCoverage(report: Report): string {
  const { requests, unanswered } = report;
  const { operations, responses } = report.coverage;
  if (operations.total === 0) return `${plural(requests, 'request')}.`;
  const excuse = unanswered > 0 ? ` ${unanswered} did not get the upstream's own answer.` : '';
  const seen = `${operations.seen} of ${plural(operations.total, 'operation')} (${operations.percent}%)${countsSuccesses(report) ? ' with a success,' : ''}`;
  return `${plural(requests, 'request')} covered ${seen} and ${responses.seen} of ${plural(responses.total, 'response')}.${excuse}`;
}

export const describeGone = ({ operation, status, side, place, rule }: BaselineEntry): string =>
  `${[operation, status, side, place].filter(Boolean).join(' ')} (${rule})`;
