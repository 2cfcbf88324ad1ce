import { mimes } from 'mrmime';
import { decodeUtf8 } from '../../base/bytes.ts';

/** `Application/JSON; charset=utf-8` gives `application/json`. */
export function mediaEssence(mediaType: string): string {
  const end = mediaType.indexOf(';');
  return (end < 0 ? mediaType : mediaType.slice(0, end)).trim().toLowerCase();
}

const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

/** The `; name=value` parameters of a header such as Content-Type or Content-Disposition. */
export function parseParameters(header: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of header.matchAll(PARAMETER)) {
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, '$1') ?? bare.trim());
  }
  return parameters;
}

/**
 * The broad family of a media type, for code that asks "is this JSON?" or "is this text?". A new
 * body format needs no kind of its own, because its codec can match the media type itself.
 */
export type BodyKind = 'json' | 'xml' | 'form' | 'multipart' | 'sequence' | 'text' | 'binary';

const KINDS: [RegExp, BodyKind][] = [
  [/^text\/event-stream$|[/-](ndjson|jsonl|jsonlines)$|[/+]json-seq$|\/stream\+json$/, 'sequence'],
  [/[/+]json$|\/x-amz-json/, 'json'],
  [/[/+]xml$/, 'xml'],
  [/^application\/x-www-form-urlencoded$/, 'form'],
  [/^multipart\/form-data$/, 'multipart'],
  [/^text\/|[/+-](yaml|javascript|graphql|jwt)$/, 'text'],
];

export function bodyKind(mediaType: string): BodyKind {
  if (mediaType === 'application/json') return 'json';
  const essence = mediaEssence(mediaType);
  return KINDS.find(([pattern]) => pattern.test(essence))?.[1] ?? 'binary';
}

export const isEventStream = (mediaType: string): boolean => /event-stream/i.test(mediaType);

/** Scores how closely a type fits a range such as `image/*`, from 0 (not at all) to 4 (exactly). */
function closeness(range: string, essence: string): number {
  if (range === essence) return 4;
  if (range === '*/*' || range === '*') return 1;
  const [start = '', end] = range.split('*');
  if (end === undefined || !essence.startsWith(start) || !essence.endsWith(end)) return 0;
  return end === '' ? 2 : 3;
}

/**
 * Breaks a tie between offers of one type, such as `version=1` and `version=2`. The result is
 * small, so that it does not outweigh `closeness`.
 */
function parameterFit(wanted: string, offered: string): number {
  if (!wanted.includes(';')) return offered.includes(';') ? -0.01 : 0;
  const offers = parseParameters(offered);
  let fit = 0;
  for (const [name, value] of parseParameters(wanted)) {
    if (name !== 'q' && name !== 'charset' && offers.has(name)) {
      fit += offers.get(name) === value ? 0.1 : -0.1;
    }
  }
  return fit;
}

/** The most specific of the documented media types that covers a message's Content-Type. */
export function findMedia<T extends { type: string }>(
  documented: readonly T[],
  contentType: string,
): T | undefined {
  let best: T | undefined;
  let bestScore = 0;
  for (const media of documented) {
    if (media.type === contentType) return media;
    const fit = closeness(mediaEssence(media.type), mediaEssence(contentType));
    if (fit === 0) continue;
    const score = fit + parameterFit(contentType, media.type);
    if (score > bestScore) {
      best = media;
      bestScore = score;
    }
  }
  return best;
}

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

/** Decodes a body in the charset that its Content-Type names, and drops a byte-order mark. */
export function decodeCharset(bytes: Uint8Array, contentType: string): string {
  const charset = contentType.includes(';')
    ? parseParameters(contentType).get('charset')
    : undefined;
  if (charset && !/^utf-?8$/i.test(charset)) {
    try {
      return new TextDecoder(charset).decode(bytes);
    } catch {
      // An unknown label is most often a misspelt UTF-8.
    }
  }
  const text = decodeUtf8(bytes);
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

/** The usual extensions of types for which mrmime lists a rarer one first. */
const PREFERRED_EXTENSIONS = new Map([
  ['application/xml', 'xml'],
  ['audio/mpeg', 'mp3'],
  ['image/jpeg', 'jpg'],
  ['text/plain', 'txt'],
]);

/** Returns the media type for a file name, by its extension. */
export function fileMediaType(name: string): string {
  const dot = name.lastIndexOf('.');
  const extension = dot < 0 ? '' : name.slice(dot + 1).toLowerCase();
  // mrmime says `text/xml`, but APIs and their clients expect `application/xml`.
  if (extension === 'xml') return 'application/xml';
  // mrmime's own `lookup` would also find inherited properties, such as `constructor`.
  const type = Object.hasOwn(mimes, extension) ? mimes[extension] : undefined;
  return type ?? 'application/octet-stream';
}

/** Returns the file extension for a media type, without the dot. */
export function fileExtension(contentType: string): string {
  const essence = mediaEssence(contentType);
  const preferred = PREFERRED_EXTENSIONS.get(essence);
  if (preferred) return preferred;
  const extensions = Object.keys(mimes).filter((extension) => mimes[extension] === essence);
  const subtype = essence.slice(essence.indexOf('/') + 1);
  if (extensions.includes(subtype)) return subtype;
  return extensions[0] ?? 'bin';
}
