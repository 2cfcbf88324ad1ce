import type { Operation } from '../../core/contract/model.ts';
import { countShare, type Report } from '../../features/drift/report.ts';
import type { Answer } from './answer.ts';
import { needsCredentials } from './operation-facts.ts';
import type { StopReason } from './sender.ts';

type Call = Pick<Answer, 'operation' | 'status' | 'hasSucceeded'>;

const hasSucceeded = (call: Call): boolean => call.hasSucceeded;

/** `--max-requests` is the user's own wish, so it fails no run. */
const STOP_FAILURES: Partial<Record<StopReason, string>> = {
  signal: 'The run was interrupted.',
  silence: 'The upstream stopped answering.',
  throttled: 'The upstream asks for a pause of more than two minutes. --rate slows the run down.',
};

function areCredentialsRefused(calls: readonly Call[]): boolean {
  const unauthorized = calls.filter(({ status }) => status === 401);
  const secured = calls.filter(({ operation }) => needsCredentials(operation));
  const isLockedOut =
    secured.some(({ status }) => status === 401 || status === 403) && !secured.some(hasSucceeded);
  return isLockedOut || unauthorized.length > calls.length / 2;
}

/** Why a run proves too little to pass, whatever its findings. */
export function findRunFailure(
  calls: readonly Call[],
  hasGivenHeaders: boolean,
  stopReason: StopReason | undefined,
): string | undefined {
  const stopFailure = stopReason && STOP_FAILURES[stopReason];
  if (stopFailure && stopReason !== 'silence') return stopFailure;
  // The gate itself fails a run in which nothing was answered.
  if (calls.every(({ status }) => status === 0)) return undefined;
  if (stopFailure) return stopFailure;
  const isAllRefused =
    !calls.some(hasSucceeded) && calls.some(({ status }) => status === 401 || status === 403);
  if (hasGivenHeaders && (isAllRefused || areCredentialsRefused(calls))) {
    return 'The upstream refused the credentials. Give valid ones with --header.';
  }
  if (isAllRefused) {
    return 'No operation succeeded, and the upstream refused access. Give credentials with --header.';
  }
  if (!calls.some(hasSucceeded)) {
    return "No operation succeeded. Check the upstream's URL and its base path.";
  }
  return undefined;
}

/** An operation that only ever failed has not shown that it keeps to the contract. */
export function countingSuccesses(
  report: Report,
  calls: readonly Call[],
  chosen: readonly Operation[],
): Report {
  const succeeded = new Set(calls.filter(hasSucceeded).map(({ operation }) => operation.name));
  const names = new Set(chosen.map(({ name }) => name));
  const byOperation = report.coverage.byOperation
    .filter(({ operation }) => names.has(operation))
    .map((one) => ({ ...one, succeeded: succeeded.has(one.operation) }));
  const operations = countShare(byOperation.map((one) => Number(one.succeeded)));
  const responses = countShare(byOperation.flatMap((one) => Object.values(one.responses)));
  return { ...report, coverage: { operations, responses, byOperation } };
}
