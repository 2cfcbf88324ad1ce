import { closeness, mediaEssence, parameterFit, parseParameters } from './media-type.ts';

interface AcceptedRange {
  text: string;
  essence: string;
  quality: number;
  position: number;
}

export function parseAccept(accept: string): AcceptedRange[] {
  return accept.split(',').map((text, position) => {
    const quality = Number(parseParameters(text).get('q') ?? 1);
    return {
      text,
      essence: mediaEssence(text),
      quality: Number.isNaN(quality) ? 1 : quality,
      position,
    };
  });
}

interface RankedOffer<T> extends AcceptedRange {
  offer: T;
  fit: number;
}

/** The most specific range that covers an offer gives it its quality (RFC 9110, section 12.5.1). */
function rankOffer<T extends { type: string }>(
  offer: T,
  ranges: AcceptedRange[],
): RankedOffer<T> | undefined {
  const essence = mediaEssence(offer.type);
  const matches: RankedOffer<T>[] = [];
  for (const range of ranges) {
    let fit = closeness(range.essence, essence);
    // The offer may itself be a range, such as `image/*`. That is the weakest match.
    if (fit === 0 && closeness(essence, range.essence) > 0) fit = 0.5;
    if (fit > 0) matches.push({ ...range, offer, fit: fit + parameterFit(range.text, offer.type) });
  }
  matches.sort((a, b) => b.fit - a.fit || b.quality - a.quality);
  return matches[0];
}

/**
 * Picks the best offer for an Accept header: by quality, then by specificity, then in the client's
 * order, and then in the order of the offers.
 */
export function negotiate<T extends { type: string }>(
  offers: readonly T[],
  accept: string,
): T | undefined {
  if (accept === '*/*') return offers[0];
  const ranges = parseAccept(accept);
  const ranked: RankedOffer<T>[] = [];
  for (const offer of offers) {
    const match = rankOffer(offer, ranges);
    if (match && match.quality > 0) ranked.push(match);
  }
  ranked.sort((a, b) => b.quality - a.quality || b.fit - a.fit || a.position - b.position);
  return ranked[0]?.offer;
}

/** Returns `json` for `application/json`, `text/json` and any `+json` type, and likewise `xml`. */
const getSyntax = (essence: string): string | undefined => /[/+](json|xml)$/.exec(essence)?.[1];

/**
 * Picks an offer that is written in an accepted syntax. A client that accepts `application/json`
 * can read `application/problem+json`, and the other way round (RFC 6839, section 3.1). Two types
 * that both have a suffix do not match, because they may be two versions of an API.
 */
export function negotiateBySyntax<T extends { type: string }>(
  offers: readonly T[],
  accept: string,
): T | undefined {
  const ranges = parseAccept(accept).sort((a, b) => b.quality - a.quality);
  const refused = ranges.filter(({ quality }) => quality <= 0).map(({ essence }) => essence);
  for (const { essence: wanted, quality } of ranges) {
    // A browser accepts XHTML, and does not mean an API's XML by that.
    const syntax =
      quality > 0 && wanted !== 'application/xhtml+xml' ? getSyntax(wanted) : undefined;
    const match = offers.find(({ type }) => {
      const offered = mediaEssence(type);
      if (syntax === undefined || getSyntax(offered) !== syntax) return false;
      return !refused.includes(offered) && !(offered.includes('+') && wanted.includes('+'));
    });
    if (match) return match;
  }
  return undefined;
}
