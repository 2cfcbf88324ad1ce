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

export const scalarText = (value: unknown): string =>
  value === null ? '' : typeof value === 'object' ? stringifyJson(value) : String(value);

/** `encodeURIComponent` throws on half of a surrogate pair. */
export const percentEncode: Encode = (text) => encodeURIComponent(decodeUtf8(encodeUtf8(text)));

function piecesOf(value: unknown, { explode, inner }: Serialization, encode: Encode): string[] {
  if (inner && Array.isArray(value)) return value.map((item) => writeText('', item, inner, encode));
  if (!isObject(value))
    return (Array.isArray(value) ? value : [value]).map((item) => encode(scalarText(item)));
  const pairs = Object.entries(value).map(([key, item]) => [encode(key), encode(scalarText(item))]);
  return explode ? pairs.map((pair) => pair.join('=')) : pairs.flat();
}

function bracketed(name: string, value: unknown, encode: Encode): string[] {
  if (typeof value !== 'object' || value === null)
    return [`${encode(name)}=${encode(scalarText(value))}`];
  return Object.entries(value).flatMap(([key, child]) =>
    bracketed(`${name}[${key}]`, child, encode),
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
  if (style === 'deepObject') return bracketed(name, value, encode);
  const pieces = piecesOf(value, serialization, encode);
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
  const pieces = piecesOf(value, serialization, encode);
  if (style === 'label') return `.${pieces.join(explode ? '.' : ',')}`;
  return pieces.join(
    style in DELIMITERS ? encode(decodeURIComponent(DELIMITERS[style] ?? '')) : ',',
  );
}
