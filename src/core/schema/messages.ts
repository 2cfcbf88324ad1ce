import { isObject, stringifyJson } from '../../base/json.ts';
import { formatList, plural } from '../../base/wording.ts';
import type { Constraint } from './constraints.ts';
import { type JsonType, jsonType, type Rules } from './schema.ts';
import { looksSecret } from './secrets.ts';

const TYPE_NAMES: Record<JsonType, string> = {
  null: 'null',
  boolean: 'a boolean',
  integer: 'an integer',
  number: 'a number',
  string: 'a string',
  array: 'an array',
  object: 'an object',
};

export const describeType = (value: unknown): string => TYPE_NAMES[jsonType(value)];
export const describeTypes = (types: Iterable<JsonType>): string =>
  formatList([...types].map((type) => TYPE_NAMES[type]));

/** A string may itself be JSON or a query, with a credential after a name such as `token`. */
function embedsSecret(text: string): boolean {
  const names = text.slice(0, 100).match(/[\w-]{1,40}(?=\\?"?\s*[:=])/g);
  return names?.some(looksSecret) ?? false;
}

/** The contents of an object or an array are never shown, because they may hold a credential. */
function describeValue(value: unknown): string {
  if (isObject(value) || Array.isArray(value)) return describeType(value);
  if (typeof value !== 'string') return stringifyJson(value);
  if (embedsSecret(value)) return '(hidden)';
  return value.length > 60 ? `${JSON.stringify(value.slice(0, 57))}…` : stringifyJson(value);
}

const describeAllowed = (value: unknown): string => stringifyJson(value).slice(0, 60);

const EXPECTED: Record<Constraint, (rules: Rules) => string> = {
  type: ({ type = [], nullable }) => describeTypes(nullable ? [...type, 'null'] : type),
  const: (rules) => describeAllowed(rules.const),
  enum: (rules) => formatList(rules.enum?.map(describeAllowed) ?? []) || 'no value',
  format: ({ format }) => `the format ${format}`,
  minimum: ({ minimum }) => `at least ${minimum}`,
  maximum: ({ maximum }) => `at most ${maximum}`,
  exclusiveMinimum: ({ exclusiveMinimum }) => `more than ${exclusiveMinimum}`,
  exclusiveMaximum: ({ exclusiveMaximum }) => `less than ${exclusiveMaximum}`,
  multipleOf: ({ multipleOf }) => `a multiple of ${multipleOf}`,
  minLength: ({ minLength = 0 }) => `at least ${plural(minLength, 'character')}`,
  maxLength: ({ maxLength = 0 }) => `at most ${plural(maxLength, 'character')}`,
  pattern: ({ pattern }) => `a match for ${pattern?.source.slice(0, 120)}`,
  minItems: ({ minItems = 0 }) => `at least ${plural(minItems, 'item')}`,
  maxItems: ({ maxItems = 0 }) => `at most ${plural(maxItems, 'item')}`,
  uniqueItems: () => 'items that all differ',
  minProperties: ({ minProperties = 0 }) =>
    `at least ${plural(minProperties, 'property', 'properties')}`,
  maxProperties: ({ maxProperties = 0 }) =>
    `at most ${plural(maxProperties, 'property', 'properties')}`,
};

export const describeExpected = (keyword: Constraint, rules: Rules): string =>
  EXPECTED[keyword](rules);

export function describeFound(keyword: string, value: unknown, isSecret: boolean): string {
  if (keyword === 'uniqueItems') return 'a repeated item';
  if (keyword.endsWith('Length')) return String([...String(value)].length);
  if (/^(min|max)(Items|Properties)$/.test(keyword)) {
    return String(Object.keys(value as object).length);
  }
  if (isSecret && value !== null) return `${describeType(value)} (hidden)`;
  return keyword === 'type' && typeof value === 'string'
    ? `the string ${describeValue(value)}`
    : describeValue(value);
}
