import type { Operation } from '../../core/contract/model.ts';
import type { Answer, Exchange, Responder } from '../../core/exchange/exchange.ts';
import { getHeader, type Reply, withHeaders } from '../../core/http/message.ts';
import { PROBLEMS, Problem, type ProblemCode } from '../../core/http/problem.ts';
import { chooseMedia, errorOutcome, type Outcome } from '../../core/replies/choose.ts';
import type { Composer } from '../../core/replies/composer.ts';
import { pickByRequest } from '../../core/replies/named-examples.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';
import { toDiagnostics } from '../../core/validation/prism-format.ts';
import { authChallenge } from '../../core/validation/security.ts';
import { describeViolation, isError, type Violation } from '../../core/validation/violation.ts';

/** The first rule that a request breaks decides the problem, and which documented statuses may stand in for it. */
const REFUSALS: [
  matches: (violation: Violation) => boolean,
  code: ProblemCode,
  statuses: number[],
][] = [
  [({ rule }) => rule === 'security', 'UNAUTHORIZED', [401]],
  [({ rule }) => rule === 'mediaType', 'INVALID_CONTENT_TYPE', [415, 422, 400]],
  [({ rule, path }) => rule === 'syntax' && path[0] === 'body', 'MALFORMED_BODY', [400]],
  [() => true, 'UNPROCESSABLE_ENTITY', [422, 400]],
];

function documentedOutcome(
  operation: Operation,
  statuses: number[],
  code: ProblemCode,
): Outcome | undefined {
  const { responses } = operation.details();
  const exact = statuses.find((status) =>
    responses.some((response) => response.status === String(status)),
  );
  return errorOutcome(operation, exact ?? PROBLEMS[code][0]);
}

function composeDocumented(
  composer: Composer,
  exchange: Exchange,
  operation: Operation,
  code: ProblemCode,
  statuses: number[],
  cause: string,
): Answer | Promise<Reply> {
  const preferences = parsePreferences(exchange);
  const picked = code === 'UNAUTHORIZED' ? undefined : pickByRequest(operation, exchange.input);
  if (picked && picked.status >= 400)
    return composer.compose(exchange, picked, { example: picked.name });
  const isPreferred = preferences.code !== undefined && statuses.includes(preferences.code);
  const outcome = documentedOutcome(
    operation,
    isPreferred ? [preferences.code as number, ...statuses] : statuses,
    code,
  );
  if (!outcome) return undefined;
  try {
    chooseMedia(outcome, getHeader(exchange.request.headers, 'accept'));
  } catch {
    // That the request is invalid matters more than that it accepts no documented type.
    return undefined;
  }
  // A static body stays the one that Prism's users know.
  const told = composer.isDynamic(preferences) ? cause : undefined;
  return composer.compose(
    exchange,
    outcome,
    isPreferred ? preferences : { ...preferences, example: undefined },
    told,
  );
}

/** Refuses a request that breaks the contract: with a composer as the operation documents it, else with a problem. */
export function refusalResponder(composer?: Composer): Responder {
  return {
    name: 'refusal',
    respond(exchange) {
      const operation = exchange.route?.operation;
      if (!operation || !exchange.violations.some(isError)) return undefined;
      const errors = exchange.violations.filter(isError);
      const [matches, code, statuses] = REFUSALS.find(([test]) =>
        errors.some(test),
      ) as (typeof REFUSALS)[number];
      const challenge = code === 'UNAUTHORIZED' ? authChallenge(operation.details().security) : '';
      const challenged = (reply: Reply): Reply =>
        challenge && !getHeader(reply.headers, 'www-authenticate')
          ? withHeaders(reply, ['www-authenticate', challenge])
          : reply;
      const causes = errors.filter(matches);
      const more = causes.length > 1 ? ` (and ${causes.length - 1} more)` : '';
      const detail = `${describeViolation(causes[0] as Violation)}${more}`;
      const documented =
        composer && composeDocumented(composer, exchange, operation, code, statuses, detail);
      if (documented)
        return documented instanceof Promise ? documented.then(challenged) : challenged(documented);
      throw new Problem(
        code,
        detail,
        { validation: toDiagnostics(causes, false) },
        challenge ? ['www-authenticate', challenge] : [],
      );
    },
  };
}
