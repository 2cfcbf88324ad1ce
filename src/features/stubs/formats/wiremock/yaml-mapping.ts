// In YAML nobody puts quotes around a number, and no JSON text holds the body as it was written.
import { asObject, isObject, type JsonObject, stringifyJson } from '../../../../base/json.ts';
import { isScalar, spellScalar } from './loose-fields.ts';

const TEXT_MATCHERS = ['equalTo', 'contains', 'doesNotContain', 'matches', 'doesNotMatch'];
/** What these hold is the user's data, in which a key may have a matcher's name by chance. */
const JSON_MATCHERS = ['equalToJson', 'matchesJsonSchema'];

function quote(container: object, key: string): void {
  const values = container as JsonObject;
  if (isScalar(values[key])) values[key] = spellScalar(container, key);
}

function quoteMatchers(value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, child] of Object.entries(value)) {
    if (TEXT_MATCHERS.includes(key)) quote(value, key);
    if (!JSON_MATCHERS.includes(key)) quoteMatchers(child);
  }
}

function quoteAll(container: object): void {
  for (const [key, child] of Object.entries(container)) {
    if (Array.isArray(child)) quoteAll(child);
    else quote(container, key);
  }
}

/** Turns the numbers and booleans in text matchers and in headers into strings, in place. */
export function quoteScalars(mapping: JsonObject): void {
  quoteMatchers(mapping.request);
  quoteAll(asObject(asObject(mapping.response).headers));
}

/** Writes the value under a key as JSON, in which `12.50` keeps its zero. */
export function toJsonText(container: object, key: string): string {
  const value = (container as JsonObject)[key];
  if (Array.isArray(value)) return `[${value.map((_, i) => toJsonText(value, String(i)))}]`;
  if (isObject(value)) {
    const members = Object.keys(value).map(
      (name) => `${JSON.stringify(name)}:${toJsonText(value, name)}`,
    );
    return `{${members}}`;
  }
  const spelling = typeof value === 'number' ? spellScalar(container, key) : '';
  return /^-?(0|[1-9]\d*)\.\d+$/.test(spelling) ? spelling : stringifyJson(value);
}
