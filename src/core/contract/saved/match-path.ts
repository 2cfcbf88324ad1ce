import { percentDecode } from '../../http/url-encoding.ts';
import type { SavedRequest, SavedSegment } from './model.ts';
import { isPlaceholder, matchesIgnoringCase, matchTemplate, toText } from './template.ts';

/**
 * What each kind of difference takes from a score of 100. All but the last are Postman's:
 * https://learning.postman.com/docs/design-apis/mock-apis/matching-algorithm/
 */
const PENALTIES = { same: 0, letterCase: 10, wildcard: 20, otherId: 21, otherValue: 26 };
const TRAILING_SLASH_PENALTY = 5;
/** This only breaks ties, in favour of the path that has more in common with the request. */
const TIE_BREAKER = 0.001;

type Difference = keyof typeof PENALTIES;

export interface PathMatch {
  score: number;
  /** The largest difference in any segment. */
  difference: Difference;
  wildcards: ReadonlyMap<string, string>;
}

export const splitPath = (path: string): string[] => path.split('/').slice(1).map(percentDecode);

/** A version such as `v2` has a digit too, but it names another API and not another item. */
const isId = (text: string): boolean =>
  /^[\w-]+$/.test(text) && /\d/.test(text) && !/^v\d{1,2}([a-z]+\d?)?$/i.test(text);

function compareSegment({ template, value }: SavedSegment, sent: string): Difference | undefined {
  const hasWildcard = template.some(isPlaceholder);
  const saved = hasWildcard ? value : toText(template);
  if (saved === undefined) return matchesIgnoringCase(template, sent) ? 'wildcard' : undefined;
  if (saved === sent) return 'same';
  if (saved.toLowerCase() === sent.toLowerCase()) return 'letterCase';
  if (isId(saved) && isId(sent)) return 'otherId';
  return hasWildcard && matchTemplate(template, sent) ? 'otherValue' : undefined;
}

function compareSegments(saved: SavedSegment[], sent: string[]): PathMatch | undefined {
  const savedHasSlash = saved.at(-1)?.template.length === 0;
  const sentHasSlash = sent.at(-1) === '';
  const length = saved.length - Number(savedHasSlash);
  if (length !== sent.length - Number(sentHasSlash)) return undefined;

  let score = savedHasSlash === sentHasSlash ? 100 : 100 - TRAILING_SLASH_PENALTY;
  let largest: Difference = 'same';
  const wildcards = new Map<string, string>();
  for (const [i, segment] of saved.slice(0, length).entries()) {
    const text = sent[i] as string;
    const difference = compareSegment(segment, text);
    if (!difference) return undefined;
    if (difference !== 'same') score -= TIE_BREAKER;
    if (PENALTIES[difference] > PENALTIES[largest]) largest = difference;
    for (const [name, value] of matchTemplate(segment.template, text) ?? []) {
      wildcards.set(name, value);
    }
  }
  return { score: score - PENALTIES[largest], difference: largest, wildcards };
}

/** Compares the segments of a request's path with a saved path, with and without its base path. */
export function matchPath({ base, segments }: SavedRequest, sent: string[]): PathMatch | undefined {
  if (base.length === 0) return compareSegments(segments, sent);
  const withBase = compareSegments([...base, ...segments], sent);
  if (withBase) return withBase;
  const match = compareSegments(segments, sent);
  return match && { ...match, score: match.score - TIE_BREAKER };
}
