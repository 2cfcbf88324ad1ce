import type { PathMatch } from '../../../core/contract/saved/match-path.ts';
import type { SavedCalls, SavedExample } from '../../../core/contract/saved/model.ts';
import { isPlaceholder } from '../../../core/contract/saved/template.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { createQueryScorer, findBestPathMatch, hasSameBody, SAME_QUERY_SCORE } from './compare.ts';
import { listPaths } from './sent-request.ts';

/** An example that may answer a request. */
export interface Candidate {
  example: SavedExample;
  /** This is undefined if the example was saved for another path. */
  path: PathMatch | undefined;
  queryScore: number;
}

const getScore = ({ path, queryScore }: Candidate): number => (path?.score ?? 0) + queryScore;

const countQueryWildcards = ({ example }: Candidate): number =>
  example.request.query.filter(([, value]) => value.some(isPlaceholder)).length;

function compareIds({ id: one = '' }: SavedExample, { id: other = '' }: SavedExample): number {
  if (one === other) return 0;
  return one < other ? -1 : 1;
}

/**
 * Postman takes a 200, and else the first by id. Most exports have no ids, and then the lowest 2xx
 * comes first, as with a spec.
 */
function breakTie(one: SavedExample, other: SavedExample): number {
  return (
    Number(other.status === 200) - Number(one.status === 200) ||
    compareIds(one, other) ||
    Math.min(one.status, 300) - Math.min(other.status, 300)
  );
}

function compareFit(a: Candidate, b: Candidate): number {
  return (
    getScore(b) - getScore(a) ||
    (b.path?.score ?? 0) - (a.path?.score ?? 0) ||
    countQueryWildcards(a) - countQueryWildcards(b)
  );
}

/**
 * Lists the examples that may answer, the best first. With `isNamed`, the request names one, so
 * those for other paths count too.
 */
export function listCandidates(
  exchange: Exchange,
  calls: SavedCalls,
  isNamed = false,
): Candidate[] {
  const paths = listPaths(exchange);
  const scoreQuery = createQueryScorer(exchange);
  const method = exchange.route?.operation.method;
  const own = new Set(calls.examples);
  const candidates: Candidate[] = [];
  for (const example of new Set([...calls.neighbours, ...own])) {
    const { request } = example;
    const path = request.method === method ? findBestPathMatch(request, paths) : undefined;
    // An operation's own examples are its last resort, whatever they were saved for.
    const fits = path !== undefined && path.difference !== 'otherValue';
    if (fits || isNamed || own.has(example)) {
      candidates.push({ example, path, queryScore: scoreQuery(request) });
    }
  }
  return candidates.sort((a, b) => compareFit(a, b) || breakTie(a.example, b.example));
}

/** Lists the candidates that fit as well as the best one, and have its status. */
export function listTied(candidates: Candidate[], best: Candidate): Candidate[] {
  return candidates.filter(
    (other) => compareFit(other, best) === 0 && other.example.status === best.example.status,
  );
}

/** Whether the request is the very one that the example was saved for. */
export function isOwnRequest(
  { example, path, queryScore }: Candidate,
  exchange: Exchange,
): boolean {
  const hasSamePath = path?.difference === 'same' || path?.difference === 'wildcard';
  return (
    hasSamePath && queryScore === SAME_QUERY_SCORE && hasSameBody(example.request, exchange.request)
  );
}
