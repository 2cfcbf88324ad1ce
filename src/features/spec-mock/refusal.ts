import type { Operation } from '../../core/contract/model.ts';
import type { SavedCalls } from '../../core/contract/saved/model.ts';
import type { Answer, Exchange, Responder } from '../../core/exchange/exchange.ts';
import { getHeader, type Reply, withHeaders } from '../../core/http/message.ts';
import { PROBLEMS, Problem, type ProblemCode } from '../../core/http/problem.ts';
import { findErrorOutcome, type Outcome } from '../../core/replies/choose.ts';
import type { Composer } from '../../core/replies/composer.ts';
import { findOutcomeByRequest } from '../../core/replies/named-examples.ts';
import { chooseMedia } from '../../core/replies/negotiation.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';
import { toDiagnostics } from '../../core/validation/prism-format.ts';
import { authChallenge } from '../../core/validation/security.ts';
import { describeViolation, isError, type Violation } from '../../core/validation/violation.ts';
import { loadSavedAnswers } from './load-saved.ts';

interface Refusal {
  matches(violation: Violation): boolean;
  code: ProblemCode;
  /** If the operation documents one of these statuses, that response replaces the problem. */
  statuses: number[];
}

/** The first entry that matches any of a request's errors decides the reply. */
const REFUSALS: Refusal[] = [
  { matches: ({ rule }) => rule === 'security', code: 'UNAUTHORIZED', statuses: [401] },
  {
    matches: ({ rule }) => rule === 'mediaType',
    code: 'INVALID_CONTENT_TYPE',
    statuses: [415, 422, 400],
  },
  {
    matches: ({ rule, path }) => rule === 'syntax' && path[0] === 'body',
    code: 'MALFORMED_BODY',
    statuses: [400],
  },
  { matches: () => true, code: 'UNPROCESSABLE_ENTITY', statuses: [422, 400] },
];

function findDocumentedOutcome(
  operation: Operation,
  statuses: number[],
  code: ProblemCode,
): Outcome | undefined {
  const { responses } = operation.details();
  const documentedStatus = statuses.find((status) =>
    responses.some((response) => response.status === String(status)),
  );
  const [defaultStatus] = PROBLEMS[code];
  return findErrorOutcome(operation, documentedStatus ?? defaultStatus);
}

/** Returns undefined if the operation documents no suitable error response. */
function composeDocumentedError(
  composer: Composer,
  exchange: Exchange,
  operation: Operation,
  { code, statuses }: Refusal,
  detail: string,
): Answer | Promise<Reply> {
  const preferences = parsePreferences(exchange);

  // The spec may pair this very request with an error, through examples of the same name.
  const matched =
    code === 'UNAUTHORIZED' ? undefined : findOutcomeByRequest(operation, exchange.input);
  if (matched && matched.status >= 400) {
    return composer.compose(exchange, matched, { example: matched.name });
  }

  // A preferred status counts only if it is one that this kind of error can have.
  const preferredStatus = statuses.find((status) => status === preferences.code);
  const candidates = preferredStatus ? [preferredStatus, ...statuses] : statuses;
  const outcome = findDocumentedOutcome(operation, candidates, code);
  if (!outcome) return undefined;
  try {
    chooseMedia(outcome, getHeader(exchange.request.headers, 'accept'));
  } catch {
    // A 406 would hide that the request is invalid, so a problem document is sent instead.
    return undefined;
  }

  // A preferred example was meant for another response, unless this status was preferred too.
  const errorPreferences = preferredStatus ? preferences : { ...preferences, example: undefined };
  return composer.compose(exchange, outcome, errorPreferences, detail);
}

function summarizeViolations(violations: Violation[]): string {
  const first = describeViolation(violations[0] as Violation);
  const otherCount = violations.length - 1;
  return otherCount > 0 ? `${first} (and ${otherCount} more)` : first;
}

/** A 401 must have a WWW-Authenticate header (RFC 9110, section 15.5.2). */
function withChallenge(reply: Reply, challenge: string | undefined): Reply {
  if (!challenge || getHeader(reply.headers, 'www-authenticate')) return reply;
  return withHeaders(reply, ['www-authenticate', challenge]);
}

const findRefusal = (errors: Violation[]): Refusal | undefined =>
  REFUSALS.find(({ matches }) => errors.some(matches));

const getChallenge = ({ code }: Refusal, operation: Operation): string | undefined =>
  code === 'UNAUTHORIZED' ? authChallenge(operation.details().security) : undefined;

function refuse(
  exchange: Exchange,
  operation: Operation,
  composer?: Composer,
): Reply | Promise<Reply> {
  const errors = exchange.violations.filter(isError);
  const refusal = findRefusal(errors) as Refusal;
  const causes = errors.filter(refusal.matches);
  const detail = summarizeViolations(causes);
  const challenge = getChallenge(refusal, operation);

  const documented =
    composer && composeDocumentedError(composer, exchange, operation, refusal, detail);
  if (documented instanceof Promise) {
    return documented.then((reply) => withChallenge(reply, challenge));
  }
  if (documented) return withChallenge(documented, challenge);

  const headers = challenge ? ['www-authenticate', challenge] : [];
  const validation = toDiagnostics(causes, false);
  throw new Problem(refusal.code, detail, { validation }, headers);
}

/** A collection's own requests pass, and its saved errors come before the documented ones. */
async function refuseWithSaved(
  exchange: Exchange,
  operation: Operation,
  saved: SavedCalls,
  composer: Composer,
): Promise<Answer> {
  const { refuseFromSaved, withoutOwnErrors } = await loadSavedAnswers();
  if (!saved.hasSpec) exchange.violations = withoutOwnErrors(exchange, saved);
  const refusal = findRefusal(exchange.violations.filter(isError));
  if (!refusal) return undefined;
  const reply = await refuseFromSaved(exchange, saved, refusal.statuses);
  if (!reply) return refuse(exchange, operation, composer);
  return withChallenge(reply, getChallenge(refusal, operation));
}

/**
 * Rejects a request that violates the contract. With a composer, it replies with the error that
 * the operation documents. Without one, or if none is documented, it throws a Problem.
 */
export function refusalResponder(composer?: Composer): Responder {
  return {
    name: 'refusal',
    respond(exchange) {
      const operation = exchange.route?.operation;
      if (!operation || !exchange.violations.some(isError)) return undefined;
      const { saved } = operation;
      if (saved && composer) return refuseWithSaved(exchange, operation, saved, composer);
      return refuse(exchange, operation, composer);
    },
  };
}
