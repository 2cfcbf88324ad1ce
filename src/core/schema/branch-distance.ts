import { isObject } from '../../base/json.ts';
import { getOutline } from './outline.ts';
import type { Schema } from './schema.ts';
import type { SchemaError } from './schema-error.ts';
import type { ValueAtPath } from './value-at-path.ts';

export const WRONG_TYPE_DISTANCE = 1000;
const WRONG_TAG_DISTANCE = 100;
const SHALLOW_ERROR_DISTANCE = 1;
const DEEP_ERROR_DISTANCE = 0.1;

/** A property that allows only one value usually says which branch is meant. */
function isWrongTag({ rule, expected }: SchemaError): boolean {
  if (rule === 'enum') return !expected.includes(' or ');
  return rule === 'const' || rule === 'discriminator';
}

function weighError(error: SchemaError, depth: number): number {
  if (depth === 0) return error.rule === 'type' ? WRONG_TYPE_DISTANCE : SHALLOW_ERROR_DISTANCE;
  if (depth === 1) return isWrongTag(error) ? WRONG_TAG_DISTANCE : SHALLOW_ERROR_DISTANCE;
  return DEEP_ERROR_DISTANCE;
}

/** Scores a failed branch of a union. The sender most likely meant the lowest-scoring one. */
export function branchDistance(
  branch: Schema,
  errors: SchemaError[],
  { value, path }: ValueAtPath,
): number {
  const { propertyNames } = getOutline(branch);
  const keys = isObject(value) ? Object.keys(value) : [];
  const unknownKeys = keys.filter((name) => !propertyNames.has(name));
  let distance = unknownKeys.length;
  for (const error of errors) distance += weighError(error, error.path.length - path.length);
  return distance;
}
