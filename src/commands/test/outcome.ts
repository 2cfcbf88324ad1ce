import { findResponse, type Operation } from '../../core/contract/model.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import { countShare, type Report } from '../../features/drift/report.ts';

const MAX_FAILURES_IN_A_ROW = 5;

/** What became of one call. */
export interface Call {
  operation: Operation;
  /** Undefined if the upstream gave no answer. */
  status: number | undefined;
}

export const toCall = (operation: Operation, { origin, reply }: Answered): Call => ({
  operation,
  status: origin === 'upstream' ? reply.status : undefined,
});

/** A redirect counts only where the spec lists it, because it may just lead to a login page. */
export function hasSucceeded({ operation, status }: Call): boolean {
  if (status === undefined || status >= 400) return false;
  return status < 300 || findResponse(operation.details().responses, status)?.status[0] === '3';
}

export function isUpstreamDown(calls: readonly Call[]): boolean {
  const latest = calls.slice(-MAX_FAILURES_IN_A_ROW);
  return (
    latest.length === MAX_FAILURES_IN_A_ROW && latest.every(({ status }) => status === undefined)
  );
}

function needsCredentials({ operation }: Call): boolean {
  const { security } = operation.details();
  return security.length > 0 && security.every((schemes) => schemes.length > 0);
}

function areCredentialsRefused(calls: readonly Call[]): boolean {
  const unauthorized = calls.filter(({ status }) => status === 401);
  const secured = calls.filter(needsCredentials);
  const isLockedOut =
    secured.some(({ status }) => status === 401 || status === 403) && !secured.some(hasSucceeded);
  return isLockedOut || unauthorized.length > calls.length / 2;
}

/** Why a run proves too little to pass, whatever its findings. */
export function findRunFailure(
  calls: readonly Call[],
  hasGivenHeaders: boolean,
): string | undefined {
  // The gate itself fails a run in which nothing was answered.
  if (calls.every(({ status }) => status === undefined)) return undefined;
  if (isUpstreamDown(calls)) return 'The upstream stopped answering.';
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
export function countingSuccesses(report: Report, calls: readonly Call[]): Report {
  const succeeded = new Set(calls.filter(hasSucceeded).map(({ operation }) => operation.name));
  const byOperation = report.coverage.byOperation.map((one) => ({
    ...one,
    succeeded: succeeded.has(one.operation),
  }));
  const operations = countShare(byOperation.map((one) => Number(one.succeeded)));
  return { ...report, coverage: { ...report.coverage, operations, byOperation } };
}
