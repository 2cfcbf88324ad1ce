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
  /** Whether a name belongs to a neighbour, and so not to an exploded object that takes any key. */
  isTaken(name: string): boolean;
}

/** Each as it is, and as it stands where values are percent-encoded. */
const DELIMITERS: Record<string, [plain: RegExp, encoded: RegExp]> = {
  spaceDelimited: [/ /, /%20| /],
  pipeDelimited: [/\|/, /\||%7C/i],
  tabDelimited: [/\t/, /%09|\t/],
};
const MAX_BRACKETS = 20;

/** An encoded comma is data where a plain one stands beside it. Alone it is a delimiter, as URLSearchParams writes one. */
function split(text: string, { style, decode, keepsEncodedCommas }: Reading): string[] {
  if (text === '') return [];
  const isEncoded = decode('%2C') === ',';
  if (style === 'spaceDelimited' && decode('+') === ' ') return text.split(/%20|[+ ]/);
  const comma = !isEncoded || keepsEncodedCommas || text.includes(',') ? ',' : /%2C/i;
  return text.split(DELIMITERS[style]?.[Number(isEncoded)] ?? comma);
}

function toArray(texts: readonly string[], reading: Reading): unknown[] {
  const { outline, decode, coercion, inner } = reading;
  return texts.map((text, i) => {
    if (!inner) return coercion(decode(text), outline.item(i));
    const within = { ...reading, inner: undefined, ...inner, outline: outline.item(i) };
    return toArray(split(text, within), within);
  });
}

function toObject(texts: string[], { outline, decode, coercion, explode }: Reading): unknown {
  const flat = explode ? texts.flatMap((pair) => pair.split(/=(.*)/s, 2)) : texts;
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
    const parent = keys.reduce((node: JsonObject, key) => {
      if (!isObject(getOwn(node, key))) setOwn(node, key, {});
      return node[key] as JsonObject;
    }, tree);
    setOwn(parent, last, texts.length === 1 ? decode(texts[0] as string) : texts.map(decode));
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
  const tree = own.map(([key, texts]) => [
    key,
    texts.length === 1 ? decode(texts[0] as string) : texts.map(decode),
  ]);
  return own.length > 0 ? coerceTree(Object.fromEntries(tree), outline, coercion) : undefined;
}

/** Reads a value from a query, cookies or a form. Undefined if it was not sent. */
export function readFromFields(fields: Fields, reading: Reading): unknown {
  const { name, structure, style, explode, outline, decode, coercion } = reading;
  const texts = fields.get(name);
  if (structure === 'scalar') {
    if (!texts || texts.length === 1) return texts && coercion(decode(texts[0] as string), outline);
    return texts.map((text) => coercion(decode(text), outline));
  }
  const isSpread = structure === 'object' && explode && style !== 'deepObject';
  if (!texts)
    return readBracketed(fields, reading) ?? (isSpread ? readExploded(fields, reading) : undefined);
  const whole = texts.length === 1 ? coercion(decode(texts[0] as string), outline) : undefined;
  if (
    typeof whole === 'object' &&
    whole !== null &&
    (isObject(whole) || outline.item().types.has('object'))
  )
    return whole;
  if (isSpread && outline.propertyNames.has(name)) return readExploded(fields, reading);
  if (!explode)
    return fromPieces(
      texts.flatMap((text) => split(text, reading)),
      reading,
    );
  return structure === 'array' ? toArray(texts, reading) : (whole ?? texts.map(decode));
}

/** Reads a value from a path segment or a header. */
export function readFromText(text: string, reading: Reading): unknown {
  const { structure, style, explode, outline, decode, coercion } = reading;
  if (style === 'matrix')
    return text[0] === ';' ? readFromFields(parseMatrix(text), reading) : undefined;
  if (style === 'label' && text[0] !== '.') return undefined;
  const content = style === 'label' ? text.slice(1) : text;
  if (structure === 'scalar') return coercion(decode(content), outline);
  // OpenAPI 3.0.3 and earlier show dots in a label that is not exploded; RFC 6570 and later versions show commas.
  const usesDots =
    style === 'label' &&
    (explode || (!content.includes(',') && !outline.item().types.has('number')));
  return fromPieces(usesDots ? content.split('.') : split(content, reading), reading);
}
