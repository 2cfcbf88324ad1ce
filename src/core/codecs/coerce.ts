import {
  isObject,
  type JsonObject,
  parseExactInteger,
  setOwn,
  tryParseJson,
} from '../../base/json.ts';
import type { Outline } from '../schema/outline.ts';
import { jsonType } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/;
const MAX_NUMBER_LENGTH = 400;
/** A double holds every integer of up to this many digits. */
const MAX_SAFE_DIGITS = 15;

function parseNumber(text: string): unknown {
  if (text.length > MAX_NUMBER_LENGTH || !NUMBER.test(text)) return undefined;
  const isLongInteger = text.length > MAX_SAFE_DIGITS && /^-?\d+$/.test(text);
  const number = isLongInteger ? parseExactInteger(text) : Number(text);
  return number === Infinity || number === -Infinity ? undefined : number;
}

/**
 * Converts text from a URL, a header or a form to the type that its schema asks for. Text that
 * does not fit stays text, and validation then reports it.
 */
export function coerce(text: string, { types }: Outline): unknown {
  if (types.has('integer') || types.has('number')) {
    const number = parseNumber(text);
    if (number !== undefined) return number;
  }
  // Python's and .NET's clients write `True`.
  if (types.has('boolean') && /^([tT]rue|[fF]alse)$/.test(text)) return text.endsWith('rue');
  if (types.has('null') && (text === '' || text === 'null')) return null;
  const isStructured =
    (types.has('object') && text[0] === '{') || (types.has('array') && text[0] === '[');
  return isStructured ? (tryParseJson(text) ?? text) : text;
}

/** Like `coerce`, but prefers a string where the schema allows one, so `007` keeps its zeros. */
export function keepText(text: string, outline: Outline): unknown {
  return outline.types.has('string') ? text : coerce(text, outline);
}

/** Like `coerce`, but keeps the text if only that passes the schema, as `007` may in a union. */
export function coerceToFit(text: string, outline: Outline): unknown {
  const value = coerce(text, outline);
  if (value === text || !outline.types.has('string')) return value;
  return outline.schemas.some((schema) => accepts(schema, value, 'request')) ? value : text;
}

/** An id may be a string in a path and an integer in a body, or the other way round. */
export function convertScalar(value: unknown, outline: Outline): unknown {
  if (typeof value === 'object' || value === undefined) return value;
  if (typeof value === 'string') return keepText(value, outline);
  const { types } = outline;
  const isAllowed = types.has(jsonType(value)) || types.has('number');
  return !isAllowed && types.has('string') ? String(value) : value;
}

export type Coercion = typeof coerce;

/** Coerces the texts in a tree that bracketed names such as `a[b][0]` have built. */
export function coerceTree(tree: unknown, outline: Outline, coercion: Coercion): unknown {
  const wantsList = outline.types.has('array');
  const asList = (items: unknown[]): unknown[] =>
    items.map((item, i) => coerceTree(item, outline.item(i), coercion));
  if (Array.isArray(tree)) return asList(tree);
  if (!isObject(tree)) {
    const value = coercion(String(tree), outline);
    const isLoneItem = wantsList && !outline.types.has('string') && typeof value === 'string';
    return isLoneItem ? asList([tree]) : value;
  }
  if (wantsList && Object.keys(tree).every((key) => /^\d*$/.test(key))) {
    return asList(Object.values(tree).flat());
  }
  const object: JsonObject = {};
  for (const [key, child] of Object.entries(tree)) {
    setOwn(object, key, coerceTree(child, outline.property(key), coercion));
  }
  return object;
}
