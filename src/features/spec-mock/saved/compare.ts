// Compares the parts of a request with those of a saved one.
import { matchPath, type PathMatch } from '../../../core/contract/saved/match-path.ts';
import type { SavedRequest, Template } from '../../../core/contract/saved/model.ts';
import { matchesIgnoringCase, matchTemplate } from '../../../core/contract/saved/template.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { getHeader, type HttpRequest } from '../../../core/http/message.ts';
import { listFields, readSentBody } from './sent-request.ts';

export const SAME_QUERY_SCORE = 10;
const OTHER_CASE_SCORE = 5;
const OTHER_QUERY_SCORE = -10;
/** Of two examples that differ from a request, the one that shares more names with it is closer. */
const SHARED_NAME_BONUS = 0.01;

type Field = [name: string, value: string];

const matches = (template: Template, text: string): boolean =>
  matchTemplate(template, text) !== undefined;

export function findBestPathMatch(saved: SavedRequest, paths: string[][]): PathMatch | undefined {
  return paths.flatMap((path) => matchPath(saved, path) ?? []).sort((a, b) => b.score - a.score)[0];
}

/** Pairs each saved parameter with a sent one that fits it, and counts the pairs. */
function countPairs(
  saved: SavedRequest['query'],
  sent: Field[],
  fits: (template: Template, value: string) => boolean,
): number {
  const left = [...sent];
  for (const [name, template] of saved) {
    const index = left.findIndex(([key, value]) => key === name && fits(template, value));
    if (index >= 0) left.splice(index, 1);
  }
  return sent.length - left.length;
}

/** Makes a function that scores a saved query from -10 to 10, by the share that the request has. */
export function createQueryScorer({
  request,
  contract,
}: Exchange): (saved: SavedRequest) => number {
  // The mock's own controls and API keys say nothing about which example is meant.
  const counts = ([name]: readonly [string, unknown]): boolean =>
    !name.startsWith('__') && !contract.keyNames.has(name.toLowerCase());
  const sent = listFields(request.query).filter(counts);

  return ({ query }) => {
    const saved = query.filter(counts);
    const shared = countPairs(saved, sent, () => true);
    const total = saved.length + sent.length - shared;
    const equal = countPairs(saved, sent, matches);
    if (equal === total) return SAME_QUERY_SCORE;
    if (countPairs(saved, sent, matchesIgnoringCase) === total) return OTHER_CASE_SCORE;
    if (equal === 0) return OTHER_QUERY_SCORE + (SHARED_NAME_BONUS * shared) / total;
    return (SAME_QUERY_SCORE * equal) / total;
  };
}

export function hasSameBody({ bodies }: SavedRequest, request: HttpRequest): boolean {
  const { spellings } = readSentBody(request);
  if (bodies.length === 0) return spellings.length === 0;
  return bodies.some((template) => spellings.some((text) => matches(template, text)));
}

/** Two requests that both lack the header agree too. `name` is in lower case. */
export function hasSameHeader(saved: SavedRequest, request: HttpRequest, name: string): boolean {
  const sent = getHeader(request.headers, name) ?? '';
  const lines = saved.headers.filter(([key]) => key === name).map(([, value]) => value);
  const joined = lines.flatMap((line, i) => (i === 0 ? line : [', ', ...line]));
  if (sent === '') return joined.length === 0;
  return [joined, ...lines].some((template) => matchesIgnoringCase(template, sent));
}
