import { decodeUtf8, encodeUtf8 } from '../../base/bytes.ts';
import { isObject, stringifyJson } from '../../base/json.ts';
import type { Serialization } from '../contract/model.ts';
import { toHeaderValue } from '../http/message.ts';

type Encode = (text: string) => string;

const DELIMITERS: Record<string, string> = {
  spaceDelimited: '%20',
  pipeDelimited: '%7C',
  tabDelimited: '%09',
};

/** Writes a value as plain text. Null is empty, and an object or an array is JSON. */
export function scalarText(value: unknown): string {
  if (value === null) return '';
  return typeof value === 'object' ? stringifyJson(value) : String(value);
}

/** The round trip through UTF-8 replaces lone surrogates, on which `encodeURIComponent` throws. */
export const percentEncode: Encode = (text) => encodeURIComponent(decodeUtf8(encodeUtf8(text)));

function toPieces(value: unknown, { explode, inner }: Serialization, encode: Encode): string[] {
  if (inner && Array.isArray(value)) return value.map((item) => writeText('', item, inner, encode));
  if (Array.isArray(value)) return value.map((item) => encode(scalarText(item)));
  if (!isObject(value)) return [encode(scalarText(value))];
  const pairs = Object.entries(value).map(([key, item]) => [encode(key), encode(scalarText(item))]);
  return explode ? pairs.map((pair) => pair.join('=')) : pairs.flat();
}

function writeBracketed(name: string, value: unknown, encode: Encode): string[] {
  if (typeof value !== 'object' || value === null) {
    return [`${encode(name)}=${encode(scalarText(value))}`];
  }
  return Object.entries(value).flatMap(([key, child]) =>
    writeBracketed(`${name}[${key}]`, child, encode),
  );
}

/** Writes a value as `name=value` pairs, for a query, cookies or a form. */
export function writePairs(
  name: string,
  value: unknown,
  serialization: Serialization,
  encode: Encode = serialization.style === 'cookie' ? toHeaderValue : percentEncode,
): string[] {
  const { style, explode } = serialization;
  if (style === 'deepObject') return writeBracketed(name, value, encode);
  const pieces = toPieces(value, serialization, encode);
  if (!explode) return [`${encode(name)}=${pieces.join(DELIMITERS[style] ?? ',')}`];
  return isObject(value) ? pieces : pieces.map((piece) => `${encode(name)}=${piece}`);
}

/** Writes a value for a path segment or a header. */
export function writeText(
  name: string,
  value: unknown,
  serialization: Serialization,
  encode: Encode,
): string {
  const { style, explode } = serialization;
  if (style === 'matrix') return `;${writePairs(name, value, serialization, encode).join(';')}`;
  const pieces = toPieces(value, serialization, encode);
  if (style === 'label') return `.${pieces.join(explode ? '.' : ',')}`;
  const delimiter = DELIMITERS[style];
  return pieces.join(delimiter ? encode(decodeURIComponent(delimiter)) : ',');
}
