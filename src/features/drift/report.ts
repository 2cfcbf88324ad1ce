import { sha256Hex } from '../../base/sha256.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Store } from '../../core/store/store.ts';
import type { Severity } from '../../core/validation/violation.ts';
import {
  compareFindings,
  type Finding,
  type FindingIdentity,
  type FindingSample,
  findingKey,
} from './finding.ts';
import { COUNTERS, FINDINGS, OVERFLOW, TRAFFIC, UNANSWERED } from './recorder.ts';

export const REPORT_VERSION = 1;
const SEVERITIES: Severity[] = ['error', 'warning', 'note'];

export interface Share {
  seen: number;
  total: number;
  percent: number;
}

export interface Coverage {
  operations: Share;
  responses: Share;
  /** For each operation, how often each documented status was seen. */
  byOperation: OperationCoverage[];
}

export interface OperationCoverage {
  operation: string;
  requests: number;
  responses: Record<string, number>;
  /** Only `apimock test` sets it, and then counts only the operations that succeeded as covered. */
  succeeded?: boolean;
}

/** What was seen. docs/report.schema.json describes it. */
export interface Report {
  version: typeof REPORT_VERSION;
  title: string;
  requests: number;
  /** Requests that the upstream did not answer itself, and that so prove nothing. */
  unanswered: number;
  findings: Finding[];
  coverage: Coverage;
}

export const findingId = (identity: FindingIdentity): string =>
  sha256Hex(findingKey(identity)).slice(0, 12);

export function toFinding({ foundKind, ...sighting }: FindingSample, count = 1): Finding {
  const { message, sample } = sighting;
  const found = foundKind === undefined ? undefined : [{ kind: foundKind, message, sample }];
  return { id: findingId(sighting), ...sighting, found, count };
}

/** Each kind of value is counted by itself, and all kinds at one place make one finding. */
function mergeKinds(findings: Finding[]): Finding[] {
  const merged = new Map<string, Finding>();
  for (const finding of findings) {
    const key = `${finding.severity} ${finding.id}`;
    const first = merged.get(key);
    const found = first &&
      (first.found ?? finding.found) && [...(first.found ?? []), ...(finding.found ?? [])];
    merged.set(key, first ? { ...first, found, count: first.count + finding.count } : finding);
  }
  return [...merged.values()];
}

export function sortFindings(findings: Finding[]): Finding[] {
  const isInFile = ({ side }: Finding): boolean => side === 'spec';
  return findings.sort(
    (a, b) =>
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      (isInFile(a) && isInFile(b) ? 0 : compareFindings(a, b)),
  );
}

export function countShare(counts: number[]): Share {
  const seen = counts.filter((count) => count > 0).length;
  // Rounded down, so that 100 means all.
  return {
    seen,
    total: counts.length,
    percent: counts.length === 0 ? 100 : Math.floor((1000 * seen) / counts.length) / 10,
  };
}

function coverageOf({ operations }: Contract, traffic: Map<string, number>): Coverage {
  const byOperation = operations.map(({ name, details }) => {
    const countOf = (status: string): number => traffic.get(`${name}\n${status}`) ?? 0;
    const responses = Object.fromEntries(
      details().responses.map(({ status }) => [status, countOf(status)]),
    );
    return {
      operation: name,
      requests: Object.values(responses).reduce((sum, count) => sum + count, countOf('')),
      responses,
    };
  });
  return {
    operations: countShare(byOperation.map(({ requests }) => requests)),
    responses: countShare(byOperation.flatMap(({ responses }) => Object.values(responses))),
    byOperation,
  };
}

function overflowFinding(severity: Severity, count: number): Finding {
  const message = `There are more than ${FINDINGS[severity].limit} findings of this severity. The others are only counted.`;
  return toFinding(
    { operation: '', side: 'response', rule: 'overflow', place: severity, severity, message },
    count,
  );
}

export async function readReport(
  store: Store,
  sandbox: string,
  contract: Contract,
): Promise<Report> {
  const sighted = await Promise.all(
    SEVERITIES.map((severity) => store.tallies(sandbox, FINDINGS[severity])),
  );
  const overflow = await store.tallies(sandbox, OVERFLOW);
  const traffic = new Map(
    (await store.tallies(sandbox, TRAFFIC)).map(({ key, count }) => [key, count]),
  );
  return {
    version: REPORT_VERSION,
    title: contract.apis.map(({ title }) => title).join(', '),
    requests: [...traffic.values()].reduce((sum, count) => sum + count, 0),
    unanswered: traffic.get(UNANSWERED) ?? 0,
    findings: sortFindings([
      ...mergeKinds(sighted.flat().map(({ sample, count }) => toFinding(sample, count))),
      ...overflow.map(({ key, count }) => overflowFinding(key as Severity, count)),
    ]),
    coverage: coverageOf(contract, traffic),
  };
}

export async function resetDrift(store: Store, sandbox: string): Promise<void> {
  await Promise.all(COUNTERS.map((counter) => store.resetCounter(sandbox, counter)));
}
