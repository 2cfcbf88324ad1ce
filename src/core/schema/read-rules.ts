import { getSpelling } from '../../base/documents/spellings.ts';
import { asArray, isObject, type JsonObject, stringifyJson } from '../../base/json.ts';
import { compilePattern } from './pattern.ts';
import type { JsonType, Numeric, Pattern, Rules, Schema } from './schema.ts';

/** Swagger 2.0 and OpenAPI 3.0 have their own dialect. Later versions use JSON Schema 2020-12. */
export type Dialect = 'openapi-3.0' | 'json-schema';

export interface RuleContext {
  dialect: Dialect;
  child(raw: unknown, ...keys: (string | number)[]): Schema;
  /** Returns the example at `keys` with its `$ref`s replaced, or undefined if it is unusable. */
  example(raw: unknown, ...keys: string[]): unknown;
  /** Reports that the keyword at `keys` is ignored, and why. */
  drop(reason: string, ...keys: string[]): void;
}

const TYPES = new Set(['null', 'boolean', 'integer', 'number', 'string', 'array', 'object']);
const isNumeric = (value: unknown): value is Numeric =>
  typeof value === 'bigint' || Number.isFinite(value);
const isSchema = (value: unknown): boolean => isObject(value) || typeof value === 'boolean';
const isName = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number';
const isNameList = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.every(isName);

/**
 * `read` returns a keyword's value for `Rules`, or undefined if it is malformed. `needs` then
 * completes the warning "… must be …".
 */
type Reader = [
  needs: string,
  read: (value: unknown, keyword: string, context: RuleContext) => unknown,
];

const count: Reader = [
  'a whole number',
  (value) => (isNumeric(value) && value >= 0 ? Number(value) : undefined),
];
const limit: Reader = ['a number', (value) => (isNumeric(value) ? value : undefined)];
const flag: Reader = ['true or false', (value) => (typeof value === 'boolean' ? value : undefined)];
const schema: Reader = [
  'a schema',
  (value, key, { child }) => (isSchema(value) ? child(value, key) : undefined),
];
const schemaList: Reader = [
  'a list of schemas',
  (value, key, { child }) =>
    Array.isArray(value) && value.length > 0
      ? value.map((item, i) => child(item, key, i))
      : undefined,
];

function readSchemaMap(
  value: unknown,
  key: string,
  { child }: RuleContext,
): Map<string, Schema> | undefined {
  if (!isObject(value)) return undefined;
  return new Map(Object.entries(value).map(([name, item]) => [name, child(item, key, name)]));
}

function readType(value: unknown): JsonType[] | undefined {
  // YAML reads the `null` of `[string, null]` as a value, not as a name.
  const types = [value].flat().map((name) => (name === 'file' ? 'string' : String(name)));
  return types.length > 0 && types.every((name) => TYPES.has(name))
    ? ([...new Set(types)] as JsonType[])
    : undefined;
}

function readPatternProperties(
  value: unknown,
  key: string,
  context: RuleContext,
): [Pattern, Schema][] | undefined {
  const schemas = readSchemaMap(value, key, context);
  if (!schemas) return undefined;
  return [...schemas].map(([source, child]) => {
    const pattern = compilePattern(source);
    if (pattern) return [pattern, child];
    context.drop(`${stringifyJson(source)} is not a valid regular expression`, key, source);
    // Any key might have matched, so none can be called an additional property.
    return [compilePattern('') as Pattern, context.child(true, key, source)];
  });
}

function readDependentRequired(value: unknown): Map<string, string[]> | undefined {
  if (!isObject(value) || !Object.values(value).every(isNameList)) return undefined;
  return new Map(
    Object.entries(value).map(([name, names]) => [name, (names as unknown[]).map(String)]),
  );
}

const READERS = new Map<string, Reader>(
  Object.entries({
    type: ['a JSON type', readType],
    enum: [
      'a list of values',
      (value, _, { dialect }) =>
        Array.isArray(value) && (value.length > 0 || dialect === 'json-schema') ? value : undefined,
    ],
    format: ['a string', (value) => (typeof value === 'string' ? value : undefined)],
    minimum: limit,
    maximum: limit,
    exclusiveMinimum: limit,
    exclusiveMaximum: limit,
    multipleOf: [
      'a number above 0',
      (value) => (isNumeric(value) && value > 0 ? value : undefined),
    ],
    minLength: count,
    maxLength: count,
    pattern: [
      'a valid regular expression',
      (value) => (isName(value) ? compilePattern(String(value)) : undefined),
    ],
    prefixItems: schemaList,
    items: schema,
    unevaluatedItems: schema,
    contains: schema,
    minContains: count,
    maxContains: count,
    minItems: count,
    maxItems: count,
    uniqueItems: flag,
    properties: ['a map of schemas', readSchemaMap],
    patternProperties: ['a map of schemas', readPatternProperties],
    additionalProperties: schema,
    unevaluatedProperties: schema,
    propertyNames: schema,
    contentSchema: schema,
    required: [
      'a list of names',
      (value) => (isNameList(value) ? [...new Set(value.map(String))] : undefined),
    ],
    dependentRequired: ['a map of name lists', readDependentRequired],
    dependentSchemas: ['a map of schemas', readSchemaMap],
    minProperties: count,
    maxProperties: count,
    allOf: schemaList,
    anyOf: schemaList,
    oneOf: schemaList,
    not: schema,
    if: schema,
    then: schema,
    else: schema,
    readOnly: flag,
    writeOnly: flag,
    deprecated: flag,
  } satisfies Partial<Record<keyof Rules, Reader>>),
);

export const isKeyword = (name: string): boolean => READERS.has(name) || name === 'const';

/** Whether a keyword has its form from before draft 2020-12, which `readOlderForms` reads. */
function isOlderForm(keyword: string, value: unknown): boolean {
  if (keyword === 'items') return Array.isArray(value);
  return keyword.startsWith('exclusive') && typeof value === 'boolean';
}

/** Later drafts split `dependencies` into `dependentRequired` and `dependentSchemas`. */
function readDependencies(dependencies: JsonObject, rules: Rules, context: RuleContext): void {
  for (const [name, dependency] of Object.entries(dependencies)) {
    if (isNameList(dependency)) {
      rules.dependentRequired ??= new Map();
      rules.dependentRequired.set(name, dependency.map(String));
    } else {
      rules.dependentSchemas ??= new Map();
      rules.dependentSchemas.set(name, context.child(dependency, 'dependencies', name));
    }
  }
}

function readOlderForms(raw: JsonObject, rules: Rules, context: RuleContext): void {
  if (raw.exclusiveMinimum === true) {
    rules.exclusiveMinimum = rules.minimum;
    rules.minimum = undefined;
  }
  if (raw.exclusiveMaximum === true) {
    rules.exclusiveMaximum = rules.maximum;
    rules.maximum = undefined;
  }
  if (Array.isArray(raw.items) && raw.items.length > 0) {
    rules.prefixItems = raw.items.map((item, i) => context.child(item, 'items', i));
    if (isSchema(raw.additionalItems)) {
      rules.items = context.child(raw.additionalItems, 'additionalItems');
    }
  }
  if (isObject(raw.dependencies)) readDependencies(raw.dependencies, rules, context);
  if (raw.type === 'file') rules.format = 'binary';
  if (context.dialect === 'openapi-3.0') {
    rules.nullable = raw.nullable === true || raw['x-nullable'] === true;
  }
}

function readExamples(raw: JsonObject, rules: Rules, context: RuleContext): void {
  const list = asArray(raw.examples);
  const written = [
    ...['example', 'x-example'].map((key) => ({
      keys: [key],
      value: raw[key],
      spelling: getSpelling(raw, key),
    })),
    ...list.map((value, i) => ({
      keys: ['examples', String(i)],
      value,
      spelling: getSpelling(list, String(i)),
    })),
  ];
  const examples = written
    .filter(({ value }) => value !== undefined)
    .map((example) => ({ ...example, value: context.example(example.value, ...example.keys) }))
    .filter(({ value }) => value !== undefined);
  if (examples.length === 0) return;
  rules.examples = examples.map(({ value }) => value);
  rules.exampleKeys = examples.map(({ keys }) => keys);
  rules.exampleSpellings = examples.map(({ spelling }) => spelling);
}

function readAnnotations(raw: JsonObject, rules: Rules): void {
  if (typeof raw.contentMediaType === 'string') rules.contentMediaType = raw.contentMediaType;
  if (typeof raw.description === 'string') rules.description = raw.description;
  if (isObject(raw.xml)) rules.xml = raw.xml;
  if (raw.contentEncoding === 'base64') rules.isBase64 = true;
  rules.default = raw.default;
  rules.faker = raw['x-faker'];
}

/** Reads the keywords of a schema. A malformed one is ignored, and the others still apply. */
export function readRules(raw: JsonObject, context: RuleContext): Rules {
  const rules: Rules & JsonObject = {};
  for (const [keyword, value] of Object.entries(raw)) {
    const reader = READERS.get(keyword);
    if (!reader || value === undefined || isOlderForm(keyword, value)) continue;
    const [needs, read] = reader;
    rules[keyword] = read(value, keyword, context);
    if (rules[keyword] !== undefined) continue;
    const shown = isObject(value) ? 'an object' : stringifyJson(value).slice(0, 80);
    context.drop(`${keyword} must be ${needs}, not ${shown}`, keyword);
  }
  rules.const = raw.const;
  readOlderForms(raw, rules, context);
  readExamples(raw, rules, context);
  readAnnotations(raw, rules);
  return rules;
}
