// How values are found and printed in Handlebars.Net.
import { getOwn, isObject, stringifyJson } from '../../../../../base/json.ts';
import { Composite } from '../../../templates/values.ts';

/** What a helper returns. It is printed without HTML escapes. */
export class Unescaped {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

export const unwrap = (value: unknown): unknown =>
  value instanceof Unescaped ? value.value : value;

/** The values of a header or a parameter, which print joined by commas. */
export const toValueList = (values: readonly string[]): Composite =>
  new Composite(values.join(','), values);

export function toText(given: unknown): string {
  const value = unwrap(given);
  if (value === undefined || value === null) return '';
  if (value instanceof Composite) return value.text;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'object' ? stringifyJson(value, 2) : String(value);
}

export function toNumber(value: unknown): number {
  const text = toText(value);
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new Error(`"${text}" is no number`);
  return Number(text);
}

export function toList(value: unknown): readonly unknown[] {
  if (value instanceof Composite) return value.items;
  if (Array.isArray(value)) return value;
  throw new Error('it needs a list');
}

/** Names ignore case. A template can reach only a value's own data. */
export function lookUp(given: unknown, key: string): unknown {
  const container = unwrap(given);
  if (container instanceof Composite) {
    return lookUp(container.named, key) ?? lookUp(container.items, key);
  }
  if (Array.isArray(container) || typeof container === 'string') {
    if (/^(count|length)$/i.test(key)) return container.length;
    return Array.isArray(container) && /^\d+$/.test(key) ? container[Number(key)] : undefined;
  }
  if (!isObject(container)) return undefined;
  if (Object.hasOwn(container, key)) return container[key];
  const found = Object.keys(container).find((name) => name.toLowerCase() === key.toLowerCase());
  return found === undefined ? undefined : getOwn(container, found);
}
