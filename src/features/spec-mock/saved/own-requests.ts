// The checks that are inferred from a collection are guesses, so they must not turn away a request
// that the collection itself sends.
import type { SecurityScheme } from '../../../core/contract/model.ts';
import type { SavedCalls, SavedRequest } from '../../../core/contract/saved/model.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { isError, type Violation } from '../../../core/validation/violation.ts';
import { listCandidates } from './candidates.ts';
import { findBestPathMatch, hasSameBody, hasSameHeader } from './compare.ts';
import { listPaths } from './sent-request.ts';

function hasSameCredentials(
  saved: SavedRequest,
  exchange: Exchange,
  scheme: SecurityScheme,
): boolean {
  const { request, input } = exchange;
  if (scheme.type !== 'apiKey') return hasSameHeader(saved, request, 'authorization');
  if (scheme.in === 'header') return hasSameHeader(saved, request, scheme.key.toLowerCase());
  const hasKey = saved.query.some(([name, value]) => name === scheme.key && value.length > 0);
  return hasKey === Boolean(input.query.get(scheme.key)?.[0]);
}

/** Leaves out the errors that one of the collection's own requests would have as well. */
export function withoutOwnErrors(exchange: Exchange, calls: SavedCalls): Violation[] {
  const { request, route, violations } = exchange;
  const details = route?.operation.details();
  const examples = listCandidates(exchange, calls).map(({ example }) => example);
  const requests = [...calls.requests, ...examples.map((example) => example.request)];
  // The request of a saved 401 shows which credentials are not enough.
  const admitted = examples
    .filter(({ status }) => status !== 401)
    .map((example) => example.request);
  const schemes = details?.security.flat() ?? [];

  const isOwnError = ({ rule, path: [place] }: Violation): boolean => {
    if (rule === 'security') {
      return [...calls.requests, ...admitted].some(
        (saved) =>
          !saved.addsCredentials &&
          schemes.every((scheme) => hasSameCredentials(saved, exchange, scheme)),
      );
    }
    if (place === 'path') {
      return requests.some((saved) => findBestPathMatch(saved, listPaths(exchange)));
    }
    // A collection that shows no body does not say that there must be none.
    return details?.body === undefined || requests.some((saved) => hasSameBody(saved, request));
  };
  return violations.filter((violation) => !isError(violation) || !isOwnError(violation));
}
