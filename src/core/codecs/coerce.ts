import { exactInteger, isObject, type JsonObject, setOwn, tryParseJson } from '../../base/json.ts';
import type { Outline } from '../schema/outline.ts';
import { jsonType } from '../schema/schema.ts';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/;

/** Gives text from a URL, a header or a form the type that its schema asks for. What does not fit stays text. */
export function coerce(text: string, { types }: Outline): unknown {
  if ((types.has('integer') || types.has('number')) && text.length <= 400 && NUMBER.test(text)) {
    const number = text.length > 15 && /^-?\d+$/.test(text) ? exactInteger(text) : Number(text);
    if (number !== Infinity && number !== -Infinity) return number;
  }
  if (types.has('boolean') && (text === 'true' || text === 'false')) return text === 'true';
  if (types.has('null') && (text === '' || text === 'null')) return null;
  const isStructured =
    (types.has('object') && text[0] === '{') || (types.has('array') && text[0] === '[');
  return isStructured ? (tryParseJson(text) ?? text) : text;
}

/** For a schema that takes both: `007` is a valid string where it is not a valid integer. */
export function keepText(text: string, outline: Outline): unknown {
  return outline.types.has('string') ? text : coerce(text, outline);
}

/** An id may be a string in a path and an integer in a body, or the other way round. */
export function convertScalar(value: unknown, outline: Outline): unknown {
  if (typeof value === 'object' || value === undefined) return value;
  if (typeof value === 'string') return keepText(value, outline);
  return outline.types.has('string') &&
    !outline.types.has(jsonType(value)) &&
    !outline.types.has('number')
    ? String(value)
    : value;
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
    return wantsList && !outline.types.has('string') && typeof value === 'string'
      ? asList([tree])
      : value;
  }
  if (wantsList && Object.keys(tree).every((key) => /^\d*$/.test(key)))
    return asList(Object.values(tree).flat());
  const object: JsonObject = {};
  for (const [key, child] of Object.entries(tree))
    setOwn(object, key, coerceTree(child, outline.property(key), coercion));
  return object;
}
