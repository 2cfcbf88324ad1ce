// `unevaluatedProperties` and `unevaluatedItems` apply to what no other keyword has looked at, in
// the schema or in a subschema that the value passes (JSON Schema 2020-12, section 11). ajv works
// that out only within one compiled function, and gets `contains` and `if` wrong.
import { isObject } from '../../base/json.ts';
import { selectBranches } from './discriminator.ts';
import { propertySchemas, type Schema } from './schema.ts';

/**
 * Tells whether a value passes a schema. `isInPlace` means that it is the same value, not a child.
 */
export type Passes = (schema: Schema, value: unknown, isInPlace: boolean) => boolean;

/** Lists a schema and all the subschemas that count for this value. */
function listApplied(root: Schema, value: unknown, passes: Passes): Schema[] {
  const applied = new Set([root]);
  // The loop also visits the schemas that it adds.
  for (const schema of applied) {
    const { allOf = [], oneOf, anyOf = [], if: condition, dependentSchemas = [] } = schema.rules;
    const branches = [...(selectBranches(schema, value) ?? []), ...(oneOf ? anyOf : [])];
    const members = [...allOf, ...branches.filter((branch) => passes(branch, value, true))];
    const holds = condition && passes(condition, value, false);
    const conditional = holds ? [condition, schema.rules.then] : [condition && schema.rules.else];
    for (const [name, dependent] of dependentSchemas) {
      if (isObject(value) && Object.hasOwn(value, name)) members.push(dependent);
    }
    for (const member of [...members, ...conditional]) {
      if (member) applied.add(member);
    }
  }
  return [...applied];
}

export interface Unevaluated {
  key: string | number;
  value: unknown;
  /** The schema of the `unevaluated…` keyword, which this value must pass. */
  schema: Schema;
}

/** Lists the properties or items to which a schema's `unevaluated…` keyword applies. */
export function listUnevaluated(root: Schema, value: unknown, passes: Passes): Unevaluated[] {
  const { unevaluatedProperties, unevaluatedItems } = root.rules;
  if (unevaluatedProperties && isObject(value)) {
    const applied = listApplied(root, value, passes);
    if (applied.slice(1).some(({ rules }) => rules.unevaluatedProperties)) return [];
    return Object.entries(value)
      .filter(([key]) => applied.every(({ rules }) => propertySchemas(rules, key).length === 0))
      .map(([key, child]) => ({ key, value: child, schema: unevaluatedProperties }));
  }
  if (unevaluatedItems && Array.isArray(value)) {
    const applied = listApplied(root, value, passes);
    if (applied.slice(1).some(({ rules }) => rules.unevaluatedItems)) return [];
    const isEvaluated = (item: unknown, index: number): boolean =>
      applied.some(
        ({ rules: { items, prefixItems, contains } }) =>
          items ?? prefixItems?.[index] ?? (contains && passes(contains, item, false)),
      );
    return value.flatMap((item, key) =>
      isEvaluated(item, key) ? [] : [{ key, value: item, schema: unevaluatedItems }],
    );
  }
  return [];
}
