import { memoize } from '../../base/memo.ts';
import { formatList } from '../../base/wording.ts';
import { findCodec } from '../codecs/codecs.ts';
import type { Media } from '../contract/model.ts';
import { negotiate, negotiateBySyntax, parseAccept } from '../http/accept.ts';
import { bodyKind, mediaEssence } from '../http/media-type.ts';
import { statusForbidsBody } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { getOutline } from '../schema/outline.ts';
import { hasExample, type Outcome } from './choose.ts';

/** ASP.NET lists `text/plain` for every object, but plain text cannot hold one. */
const canWrite = memoize(({ type, schema, examples: [example] }: Media): boolean => {
  const isStructured = example
    ? typeof example.value === 'object'
    : getOutline(schema).isStructured;
  return !isStructured || type.includes('*') || findCodec(type).writesStructure !== false;
});

/** Whether the author has written out a body in this very type, such as an XML document. */
function hasFinishedExample({ type, schema, examples }: Media): boolean {
  const isMisfit = getOutline(schema).isStructured && findCodec(type).writesStructure === false;
  return typeof examples[0]?.value === 'string' && !isMisfit;
}

function rankOffer(media: Media): number {
  // springdoc lists JSON for every operation, also beside the type of a file.
  if (media.schema?.rules.format === 'binary' && bodyKind(media.type) === 'json') return 2;
  if (mediaEssence(media.type) === 'application/json') return 0;
  return canWrite(media) ? 1 : 2;
}

/** The server's own order, which decides if the client has no preference: JSON comes first. */
const sortOffers = memoize((content: readonly Media[]) =>
  content.toSorted((a, b) => rankOffer(a) - rankOffer(b)),
);

/** A client that accepts anything gets the first type, as in Prism, if it is first on purpose. */
const findLeadingOffer = memoize((content: readonly Media[]): Media => {
  const first = content[0] as Media;
  const hasExamples = content.some(({ examples }) => examples.length > 0);
  const leads =
    hasFinishedExample(first) || (first.isOrdered && !hasExamples && rankOffer(first) < 2);
  return leads ? first : (sortOffers(content)[0] as Media);
});

function findAcceptable(content: readonly Media[], accept: string | undefined): Media | undefined {
  const offers = sortOffers(content);
  if (!accept) return offers[0];
  if (accept === '*/*') return findLeadingOffer(content);
  const writable = offers.filter(canWrite);
  const match = negotiate(writable, accept) ?? negotiateBySyntax(writable, accept);
  if (match) return match;
  // Asked for an object as plain text, ASP.NET answers with JSON.
  const unwritable = negotiate(offers, accept);
  return unwritable && (writable.find(({ type }) => bodyKind(type) === 'json') ?? unwritable);
}

/**
 * Negotiates the media type, or returns undefined if the response has no body.
 * Among the types that the request accepts, one that has the named example wins.
 */
export function chooseMedia(
  { status, response }: Outcome,
  accept: string | undefined,
  exampleName?: string,
): Media | undefined {
  const { content } = response;
  if (content.length === 0 || statusForbidsBody(status)) return undefined;
  const named =
    exampleName === undefined ? [] : content.filter((media) => hasExample(media, exampleName));
  const media =
    (named.length > 0 && findAcceptable(named, accept)) || findAcceptable(content, accept);
  if (media) return media;

  const available = formatList(content.map(({ type }) => type));
  throw new Problem(
    'NOT_ACCEPTABLE',
    `The ${status} response is available as ${available}, but the request accepts ${accept}.`,
  );
}

/** Whether a value can be written in a type that the client has named. */
function suitsValue(type: string, value: unknown): boolean {
  const codec = findCodec(type);
  if (typeof value === 'object') return codec.writesStructure !== false;
  // A browser asks for AVIF and WebP first, which apimock cannot make.
  return !type.startsWith('image/') || codec.createSample !== undefined;
}

/**
 * Chooses the Content-Type for a body.
 * Where the spec gives a range such as `image/*`, the request or else the value decides.
 */
export function chooseContentType(
  { type }: Media,
  accept: string | undefined,
  value: unknown,
): string {
  if (!type.includes('*')) return type;
  // A browser's address bar lists XML among its fallbacks, but its user would rather see JSON.
  const named = accept?.startsWith('text/html,') && typeof value === 'object' ? '' : accept;
  const wanted = parseAccept(named ?? '').find(
    ({ essence, quality }) =>
      /^[\w.+-]+\/[\w.+-]+$/.test(essence) &&
      quality > 0 &&
      negotiate([{ type }], essence) &&
      suitsValue(essence, value),
  );
  if (wanted) return wanted.essence;
  if (type.startsWith('image/')) return 'image/png';
  if (type.startsWith('text/')) return 'text/plain';
  const isStructured = typeof value !== 'string' && value !== undefined;
  if (isStructured || bodyKind(type) === 'json') return 'application/json';
  return type.startsWith('*') ? 'text/plain' : type.replace(/\*.*/, 'octet-stream');
}
