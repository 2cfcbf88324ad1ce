import { getOwn, isObject, type JsonObject, setOwn } from '../../base/json.ts';
import type { Serialization } from '../contract/model.ts';
import { type Fields, parseMatrix } from '../http/url-encoding.ts';
import type { Outline } from '../schema/outline.ts';
import type { Schema } from '../schema/schema.ts';
import { type Coercion, coerceTree } from './coerce.ts';

export type Structure = 'scalar' | 'array' | 'object';

/** One way to read a parameter or a field of a form. */
export interface Reading extends Serialization {
  name: string;
  structure: Structure;
  outline: Outline;
  decode(text: string): string;
  coercion: Coercion;
  keepsEncodedCommas?: boolean;
  /** Whether a name belongs to another parameter, and so not to an object that takes any key. */
  isTaken(name: string): boolean;
}

const DELIMITERS: Record<string, { plain: RegExp; encoded: RegExp }> = {
  spaceDelimited: { plain: / /, encoded: /%20| / },
  pipeDelimited: { plain: /\|/, encoded: /\||%7C/i },
  tabDelimited: { plain: /\t/, encoded: /%09|\t/ },
};
const MAX_BRACKETS = 20;

function split(text: string, { style, decode, keepsEncodedCommas }: Reading): string[] {
  if (text === '') return [];
  if (style === 'spaceDelimited' && decode('+') === ' ') return text.split(/%20|[+ ]/);
  const isPercentEncoded = decode('%2C') === ',';
  const delimiter = DELIMITERS[style];
  if (delimiter) return text.split(isPercentEncoded ? delimiter.encoded : delimiter.plain);
  // Beside a plain comma, an encoded one is data. Without a plain one it is the delimiter, because
  // URLSearchParams encodes every comma.
  const splitsAtEncodedComma = isPercentEncoded && !keepsEncodedCommas && !text.includes(',');
  return text.split(splitsAtEncodedComma ? /%2C/i : ',');
}

/** A name that was sent once has one value, and a repeated name has a list. */
function decodeValues(texts: readonly string[], decode: Reading['decode']): string | string[] {
  return texts.length === 1 ? decode(texts[0] as string) : texts.map(decode);
}

function toArray(texts: readonly string[], reading: Reading): unknown[] {
  const { outline, decode, coercion, inner } = reading;
  return texts.map((text, i) => {
    if (!inner) return coercion(decode(text), outline.item(i));
    const innerReading = { ...reading, inner: undefined, ...inner, outline: outline.item(i) };
    return toArray(split(text, innerReading), innerReading);
  });
}

function toObject(texts: string[], { outline, decode, coercion, explode }: Reading): unknown {
  const flat = explode ? texts.flatMap((pair) => pair.split(/=(.*)/s, 2)) : texts;
  // A key with no value makes this no object. It stays text, and fails validation.
  if (flat.length % 2 === 1) return decode(texts.join(','));
  const object: JsonObject = {};
  for (let i = 0; i < flat.length; i += 2) {
    const key = decode(flat[i] as string);
    setOwn(object, key, coercion(decode(flat[i + 1] as string), outline.property(key)));
  }
  return object;
}

function fromPieces(texts: string[], reading: Reading): unknown {
  return reading.structure === 'array' ? toArray(texts, reading) : toObject(texts, reading);
}

/** Reads `filter[size][min]=1` and `tags[]=a`. */
function readBracketed(fields: Fields, { name, outline, decode, coercion }: Reading): unknown {
  let tree: JsonObject | undefined;
  for (const [field, texts] of fields) {
    if (!field.startsWith(`${name}[`) || !field.endsWith(']')) continue;
    tree ??= {};
    const keys = field.slice(name.length + 1, -1).split('][', MAX_BRACKETS);
    const last = keys.pop() as string;
    let parent = tree;
    for (const key of keys) {
      if (!isObject(getOwn(parent, key))) setOwn(parent, key, {});
      parent = parent[key] as JsonObject;
    }
    setOwn(parent, last, decodeValues(texts, decode));
  }
  return tree && coerceTree(tree, outline, coercion);
}

export function takesAnyKey({ propertyNames, members }: Outline): boolean {
  const isOpen = ({ rules }: Schema) =>
    rules.patternProperties ??
    (rules.additionalProperties && !rules.additionalProperties.rules.never);
  return propertyNames.size === 0 || members.some(isOpen);
}

function readExploded(fields: Fields, { outline, decode, coercion, isTaken }: Reading): unknown {
  const isOpen = takesAnyKey(outline);
  const own = [...fields].filter(
    ([key]) => outline.propertyNames.has(key) || (isOpen && !isTaken(key)),
  );
  if (own.length === 0) return undefined;
  const entries = own.map(([key, texts]) => [key, decodeValues(texts, decode)]);
  return coerceTree(Object.fromEntries(entries), outline, coercion);
}

/** Reads a value from a query, cookies or a form. Returns undefined if it was not sent. */
export function readFromFields(fields: Fields, reading: Reading): unknown {
  const { name, structure, style, explode, outline, decode, coercion } = reading;
  const texts = fields.get(name);
  if (structure === 'scalar') {
    if (!texts) return undefined;
    if (texts.length === 1) return coercion(decode(texts[0] as string), outline);
    return texts.map((text) => coercion(decode(text), outline));
  }
  const isExplodedObject = structure === 'object' && explode && style !== 'deepObject';
  if (!texts) {
    return (
      readBracketed(fields, reading) ??
      (isExplodedObject ? readExploded(fields, reading) : undefined)
    );
  }
  const whole = texts.length === 1 ? coercion(decode(texts[0] as string), outline) : undefined;
  // Many clients send an object, or a list of objects, as JSON in one field.
  if (isObject(whole)) return whole;
  // A list of strings is left out, because `[a]` may be one item.
  if (Array.isArray(whole) && !outline.item().types.has('string')) return whole;
  if (isExplodedObject && outline.propertyNames.has(name)) return readExploded(fields, reading);
  if (!explode) {
    const pieces = texts.flatMap((text) => split(text, reading));
    return fromPieces(pieces, reading);
  }
  return structure === 'array' ? toArray(texts, reading) : (whole ?? texts.map(decode));
}

/** Reads a value from a path segment or a header. */
export function readFromText(text: string, reading: Reading): unknown {
  const { structure, style, explode, outline, decode, coercion } = reading;
  if (style === 'matrix') {
    return text[0] === ';' ? readFromFields(parseMatrix(text), reading) : undefined;
  }
  if (style === 'label' && text[0] !== '.') return undefined;
  const content = style === 'label' ? text.slice(1) : text;
  if (structure === 'scalar') return coercion(decode(content), outline);
  // For a label that is not exploded, OpenAPI 3.0.3 and earlier show dots. RFC 6570 and later
  // versions of OpenAPI show commas.
  const usesDots =
    style === 'label' &&
    (explode || (!content.includes(',') && !outline.item().types.has('number')));
  return fromPieces(usesDots ? content.split('.') : split(content, reading), reading);
}
