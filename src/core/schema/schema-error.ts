import { childSource, type Source } from '../../base/source.ts';
import { CONSTRAINTS } from './constraints.ts';
import type { Schema } from './schema.ts';

export type Path = readonly (string | number)[];

/** The keywords that an error can name. */
export const SCHEMA_RULES = [
  ...CONSTRAINTS,
  'required',
  'dependentRequired',
  'propertyNames',
  'additionalProperties',
  'unevaluatedProperties',
  'writeOnly',
  'contains',
  'unevaluatedItems',
  'oneOf',
  'anyOf',
  'not',
  'discriminator',
] as const;

export type SchemaRule = (typeof SCHEMA_RULES)[number];

/** One way in which a value breaks a schema. */
export interface SchemaError {
  rule: SchemaRule;
  path: Path;
  expected: string;
  found: string;
  /** The kind of value found, such as `null`. A baseline accepts only kinds that it has seen. */
  foundKind?: string;
  source: Source;
  /** Errors that explain this one, such as the `oneOf` from whose closest branch it comes. */
  related?: SchemaError[];
}

export function createError(
  schema: Schema,
  rule: SchemaRule,
  path: Path,
  expected: string,
  found: string,
): SchemaError {
  return { rule, path, expected, found, source: childSource(schema.source, rule) };
}
