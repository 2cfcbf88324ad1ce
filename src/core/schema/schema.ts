import type { JsonObject } from '../../base/json.ts';
import type { Source } from '../../base/source.ts';
import type { GuardedRegex } from './regex/guarded-regex.ts';

export type JsonType = 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object';
export type Numeric = number | bigint;

/**
 * The side matters because a request need not have readOnly properties, and a response must not
 * have writeOnly ones.
 */
export type Side = 'request' | 'response';

export interface Pattern {
  source: string;
  regex: GuardedRegex;
}

export interface Discriminator {
  propertyName: string;
  mapping: Map<string, Schema>;
  defaultMapping?: Schema;
  /** The schemas that extend this one through `allOf`, if it has no `oneOf` or `anyOf`. */
  subtypes?: Schema[];
  /** Whether a tag that names no schema passes, as if there were no discriminator. */
  allowsUnknownTag: boolean;
}

/** The keywords of one schema, in any dialect, normalized to JSON Schema 2020-12. */
export interface Rules {
  /** The schema `false`. */
  never?: boolean;
  /** Null passes, whatever the other keywords say. */
  nullable?: boolean;
  type?: JsonType[];
  enum?: unknown[];
  const?: unknown;
  format?: string;

  minimum?: Numeric;
  maximum?: Numeric;
  exclusiveMinimum?: Numeric;
  exclusiveMaximum?: Numeric;
  multipleOf?: Numeric;

  minLength?: number;
  maxLength?: number;
  pattern?: Pattern;

  prefixItems?: Schema[];
  items?: Schema;
  unevaluatedItems?: Schema;
  contains?: Schema;
  minContains?: number;
  maxContains?: number;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;

  properties?: Map<string, Schema>;
  patternProperties?: [Pattern, Schema][];
  additionalProperties?: Schema;
  unevaluatedProperties?: Schema;
  propertyNames?: Schema;
  required?: string[];
  dependentRequired?: Map<string, string[]>;
  dependentSchemas?: Map<string, Schema>;
  minProperties?: number;
  maxProperties?: number;

  /** Includes the target of a `$ref` that has siblings. */
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  not?: Schema;
  if?: Schema;
  then?: Schema;
  else?: Schema;
  discriminator?: Discriminator;

  description?: string;
  examples?: unknown[];
  /** Where in the schema each example is written. */
  exampleKeys?: string[][];
  /** How each example is written, if it is a number that `String` would not give back. */
  exampleSpellings?: (string | undefined)[];
  default?: unknown;
  /** From `contentEncoding`, which describes a value and does not check it. */
  isBase64?: true;
  /** In OpenAPI 3.1, this marks a string as the content of a file. */
  contentMediaType?: string;
  /** Describes JSON inside a string. It is checked only in the data of an event. */
  contentSchema?: Schema;
  readOnly?: boolean;
  writeOnly?: boolean;
  deprecated?: boolean;
  xml?: JsonObject;
  faker?: unknown;
}

/** What the schemas of one contract share. */
export interface SchemaOwner {
  warn(source: Source, message: string): void;
}

/**
 * One node of the schema graph. It is read on first use, so cycles are safe and unused schemas cost
 * nothing.
 */
export class Schema {
  readonly id: number;
  readonly owner: SchemaOwner;
  readonly source: Source;
  /** The name under which it is declared for reuse, such as `Pet`. */
  readonly name: string | undefined;
  /** Its name, and any others that it has through `$ref`s or from its file. */
  readonly names: readonly string[];
  readonly #read: (self: Schema) => Rules;
  #rules: Rules | undefined;

  constructor(
    id: number,
    owner: SchemaOwner,
    source: Source,
    read: (self: Schema) => Rules,
    names: readonly string[],
  ) {
    this.id = id;
    this.owner = owner;
    this.source = source;
    this.name = names[0];
    this.names = names;
    this.#read = read;
  }

  get rules(): Rules {
    this.#rules ??= this.#read(this);
    return this.#rules;
  }
}

/** Returns the schemas and all that they include through `allOf`, each once, outermost first. */
export function withAllOf(schemas: readonly Schema[]): Schema[] {
  const members = new Set<Schema>();
  const add = (schema: Schema): void => {
    if (members.has(schema)) return;
    members.add(schema);
    schema.rules.allOf?.forEach(add);
  };
  schemas.forEach(add);
  return [...members];
}

/** The schemas that one schema's own keywords apply to a property. */
export function propertySchemas(rules: Rules, name: string): Schema[] {
  const declared = rules.properties?.get(name);
  const schemas = declared ? [declared] : [];
  for (const [pattern, schema] of rules.patternProperties ?? []) {
    if (pattern.regex.test(name)) schemas.push(schema);
  }
  return schemas.length === 0 && rules.additionalProperties
    ? [rules.additionalProperties]
    : schemas;
}

export function jsonType(value: unknown): JsonType {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  if (typeof value === 'bigint' || Number.isInteger(value)) return 'integer';
  return typeof value as JsonType;
}
