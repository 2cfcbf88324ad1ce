import { lazy, memoize } from '../../base/memo.ts';
import { toSpecPlace } from '../../base/source.ts';
import { findResponse } from '../../core/contract/model.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import { Redactor } from '../../core/exchange/redaction/redactor.ts';
import { isStream } from '../../core/http/message.ts';
import type { Feature } from '../../core/pipeline/feature.ts';
import { type Counter, DEFAULT_SANDBOX, GATE_SANDBOX, type Store } from '../../core/store/store.ts';
import {
  describeViolation,
  RULES,
  type Severity,
  type Violation,
} from '../../core/validation/violation.ts';
import { type FindingSample, findingKey } from './finding.ts';
import { foldedOperationName, foldedPlace } from './fold.ts';

/** Each severity has its own room, so that a flood of warnings cannot crowd out an error. */
export const FINDINGS: Record<Severity, Counter<FindingSample>> = {
  error: { name: 'errors', limit: 2000 },
  warning: { name: 'warnings', limit: 2000 },
  note: { name: 'notes', limit: 500 },
};

/** Violations for which there was no more room, by severity. */
export const OVERFLOW: Counter<null> = { name: 'overflow', limit: 3 };

/** By `operation` and `documented status`. The contract bounds it. */
export const TRAFFIC: Counter<null> = { name: 'traffic', limit: Infinity };
const UNDOCUMENTED = 'undocumented';
/** Requests that the upstream did not answer itself. */
export const UNANSWERED = 'unanswered';

export const COUNTERS = [...Object.values(FINDINGS), OVERFLOW, TRAFFIC];

const nothing = (): null => null;
const trafficKeys = memoize((_: object) => new Map<number, string>());

function trafficKeyOf({ route, reply, origin, problem }: Answered, isProxy: boolean): string {
  if (isProxy && origin !== 'upstream' && (problem === undefined || problem.status >= 499))
    return UNANSWERED;
  if (!route) return UNDOCUMENTED;
  const { operation } = route;
  if (origin === 'problem') return `${operation.name}\n`;
  const keys = trafficKeys(operation);
  const key =
    keys.get(reply.status) ??
    `${operation.name}\n${findResponse(operation.details().responses, reply.status)?.status ?? ''}`;
  keys.set(reply.status, key);
  return key;
}

interface RecorderOptions {
  isProxy: boolean;
  /** apimock's own requests are valid, so no failure of the upstream can be blamed on them. */
  sendsOwnRequests?: boolean;
}

/** How the upstream failed, where the contract has no rule for it. */
function findUpstreamFailure(
  exchange: Answered,
  { sendsOwnRequests }: RecorderOptions,
): Violation | undefined {
  const { problem, route, reply, origin, violations } = exchange;
  const source = route?.operation.source;
  const severity = sendsOwnRequests ? 'error' : RULES.upstream;
  const failure = { rule: 'upstream', severity, side: 'response', path: [], source } as const;
  if (problem?.code === 'BAD_GATEWAY' || problem?.code === 'GATEWAY_TIMEOUT')
    return {
      ...failure,
      expected: 'an answer',
      found: `none (${problem.message.replace(/\.$/, '')})`,
    };
  if (origin !== 'upstream') return undefined;
  if (isStream(reply.body) && reply.body.gap === 'broken-off')
    return { ...failure, path: ['body'], expected: 'a whole body', found: 'one that broke off' };
  if (sendsOwnRequests && reply.status >= 500 && !violations.some(({ rule }) => rule === 'status'))
    return {
      ...failure,
      rule: 'serverError',
      path: ['status'],
      expected: 'no server error',
      found: String(reply.status),
    };
  return undefined;
}

const COUNTED_FOR_ALL = [DEFAULT_SANDBOX, GATE_SANDBOX];

/** Whoever names no sandbox sees the drift of all. So does the gate, in a count that no test resets. */
const countedIn = ({ sandbox }: Answered): string[] =>
  sandbox === DEFAULT_SANDBOX ? COUNTED_FOR_ALL : [...COUNTED_FOR_ALL, sandbox];

/** Counts traffic and findings. */
export function driftRecorder(
  store: Store,
  options: RecorderOptions,
): NonNullable<Feature['tally']> {
  const { isProxy } = options;
  const record = (
    exchange: Answered,
    violation: Violation,
    seen: Set<string>,
    redactor: () => Redactor,
  ): boolean => {
    const { side, rule, source, foundKind } = violation;
    // What apimock itself answered is no drift of the backend's, and no fault of the client's.
    const severity =
      side === 'response' && exchange.origin !== 'upstream' && rule !== 'upstream'
        ? 'note'
        : violation.severity;
    const identity = {
      operation: foldedOperationName(exchange, redactor),
      side,
      status: exchange.reply.status,
      rule,
      place: foldedPlace(exchange, violation),
    };
    const key =
      foundKind === undefined ? findingKey(identity) : `${findingKey(identity)}\n${foundKind}`;
    if (seen.has(key)) return false;
    const describe = (): FindingSample => ({
      ...identity,
      severity,
      // The name of a property or of a parameter may itself be a credential.
      place: foldedPlace(exchange, redactor().violation(violation)),
      foundKind,
      message: describeViolation(redactor().violation(violation)),
      spec: toSpecPlace(source),
      sample: {
        request: `${exchange.request.method} ${redactor().target().slice(0, 300)}`,
        time: new Date(exchange.startedAt).toISOString(),
      },
    });
    const outcomes = countedIn(exchange).map((sandbox) => {
      const outcome = store.count(sandbox, FINDINGS[severity], key, describe);
      if (outcome === 'full') store.count(sandbox, OVERFLOW, severity, nothing);
      return outcome;
    });
    seen.add(key);
    return outcomes[0] === 'new';
  };

  return (exchange) => {
    // A preflight is the browser's doing, and no call to the API.
    if (
      !exchange.route &&
      exchange.violations.length === 0 &&
      exchange.request.method === 'OPTIONS'
    )
      return [];
    const key = trafficKeyOf(exchange, isProxy);
    for (const sandbox of countedIn(exchange)) store.count(sandbox, TRAFFIC, key, nothing);
    const failure = findUpstreamFailure(exchange, options);
    if (exchange.violations.length === 0 && !failure) return [];
    const seen = new Set<string>();
    const redactor = lazy(() => new Redactor(exchange));
    if (failure) record(exchange, failure, seen, redactor);
    // Someone who works against a mock wants to see what is wrong with each of their requests.
    return exchange.violations.filter(
      (violation) =>
        record(exchange, violation, seen, redactor) || (!isProxy && violation.side === 'request'),
    );
  };
}
