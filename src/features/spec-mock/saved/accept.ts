import { formatList } from '../../../base/wording.ts';
import type { SavedCalls } from '../../../core/contract/saved/model.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { negotiate, negotiateBySyntax } from '../../../core/http/accept.ts';
import { mediaEssence } from '../../../core/http/media-type.ts';
import { getHeader, statusForbidsBody } from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import type { Candidate } from './candidates.ts';
import { hasSameHeader } from './compare.ts';

/** Lets Accept decide among equal examples. Returns undefined if it rules them all out. */
export function findAcceptable(tied: Candidate[], { request }: Exchange): Candidate | undefined {
  const accept = getHeader(request.headers, 'accept');
  if (!accept || accept === '*/*') return tied[0];
  const isEmpty = ({ example }: Candidate): boolean =>
    example.body.length === 0 || statusForbidsBody(example.status);
  if (tied[0] && isEmpty(tied[0])) return tied[0];
  const offers = tied.map((candidate) => ({
    candidate,
    type: mediaEssence(candidate.example.contentType ?? ''),
  }));
  // A range such as `application/*` gets JSON, as it does with a spec.
  offers.sort(
    (a, b) => Number(b.type === 'application/json') - Number(a.type === 'application/json'),
  );
  const offer = negotiate(offers, accept) ?? negotiateBySyntax(offers, accept);
  return offer?.candidate ?? tied.find(isEmpty);
}

/** Throws a Problem if nothing is acceptable, and no spec can answer in its place. */
export function chooseByAccept(
  tied: Candidate[],
  exchange: Exchange,
  calls: SavedCalls,
): Candidate | undefined {
  const acceptable = findAcceptable(tied, exchange);
  if (acceptable) return acceptable;
  const examples = [...calls.examples, ...tied.map(({ example }) => example)];
  const requests = [...calls.requests, ...examples.map(({ request }) => request)];
  // A type that the collection itself asks for is never refused.
  if (requests.some((saved) => hasSameHeader(saved, exchange.request, 'accept'))) return tied[0];
  // The spec may offer the type that the collection lacks.
  if (calls.hasSpec) return undefined;
  const types = new Set(tied.map(({ example }) => mediaEssence(example.contentType ?? '')));
  const accept = getHeader(exchange.request.headers, 'accept');
  throw new Problem(
    'NOT_ACCEPTABLE',
    `The ${tied[0]?.example.status} response is available as ${formatList([...types])}, ` +
      `but the request accepts ${accept}.`,
  );
}
