import { Explainer } from './explainer.ts';
import { getOutline } from './outline.ts';
import type { Schema, Side } from './schema.ts';
import type { Path, SchemaError } from './schema-error.ts';
import { accepts, getValidator } from './validator.ts';
import { locateValue } from './value-at-path.ts';

export { type Path, SCHEMA_RULES, type SchemaError, type SchemaRule } from './schema-error.ts';

const NO_ERRORS: readonly SchemaError[] = [];

/** Several members of an `allOf` may report the same error. */
function removeDuplicates(errors: SchemaError[]): SchemaError[] {
  const unique = new Map<string, SchemaError>();
  for (const error of errors) unique.set(`${error.rule} ${error.path} ${error.expected}`, error);
  return [...unique.values()];
}

/** Returns the errors of a value that is at `path`. Their messages never show a secret. */
export function findSchemaErrors(
  schema: Schema,
  value: unknown,
  side: Side,
  path: Path,
  isSecret = false,
): readonly SchemaError[] {
  if (accepts(schema, value, side)) return NO_ERRORS;
  const validator = getValidator(schema.owner);
  const errors = validator.bigInts.withDoubles(value, (readable) => {
    const root = locateValue(readable, path, getOutline(schema), isSecret);
    return new Explainer(validator).explain(schema, { side, exempt: [] }, root);
  });
  return removeDuplicates(errors);
}
