import { getOrCreate, memoize } from '../../base/memo.ts';
import {
  type JsonType,
  jsonType,
  propertySchemas,
  type Rules,
  type Schema,
  type SchemaOwner,
} from './schema.ts';

/** The type that a schema's keywords suggest, where it names none. */
export function impliedType(rules: Rules): JsonType | undefined {
  if (rules.properties ?? rules.additionalProperties ?? rules.patternProperties ?? rules.required)
    return 'object';
  if (
    rules.minProperties ??
    rules.propertyNames ??
    rules.dependentRequired ??
    rules.dependentSchemas
  )
    return 'object';
  if (rules.items ?? rules.prefixItems ?? rules.contains ?? rules.minItems) return 'array';
  if (/^u?int\d+$/.test(rules.format ?? '')) return 'integer';
  const bound =
    rules.minimum ??
    rules.maximum ??
    rules.exclusiveMinimum ??
    rules.exclusiveMaximum ??
    rules.multipleOf;
  if (bound !== undefined || rules.format === 'float' || rules.format === 'double') return 'number';
  return (rules.pattern ?? rules.format ?? rules.minLength ?? rules.maxLength) === undefined
    ? undefined
    : 'string';
}

function withBranches(schemas: readonly Schema[]): Schema[] {
  const members = new Set(schemas);
  for (const { rules } of members) {
    const conditional = [rules.then, rules.else, ...(rules.dependentSchemas?.values() ?? [])];
    const related = [
      rules.allOf,
      rules.anyOf,
      rules.oneOf,
      rules.discriminator?.subtypes,
      conditional,
    ].flat();
    for (const schema of related) if (schema) members.add(schema);
  }
  return [...members];
}

/**
 * Everything that schemas say may be at one place, with all their branches laid over each other.
 * It answers "could this be a list?" or "is this property documented?"; it does not validate.
 */
export class Outline {
  readonly schemas: readonly Schema[];
  readonly members: readonly Schema[];
  /** Empty if any type will do. */
  readonly types = new Set<JsonType>();
  readonly propertyNames = new Set<string>();
  readonly #properties = new Map<string, Outline>();
  #items: Outline | undefined;

  constructor(schemas: readonly Schema[]) {
    this.schemas = schemas;
    this.members = withBranches(schemas);
    for (const { rules } of this.members) {
      const values = rules.const === undefined ? rules.enum : [rules.const];
      for (const type of rules.type ?? values?.map(jsonType) ?? [impliedType(rules)])
        if (type) this.types.add(type);
      for (const name of rules.properties?.keys() ?? []) this.propertyNames.add(name);
    }
  }

  /** The first value that any member gives a keyword. */
  find<Keyword extends keyof Rules>(keyword: Keyword): Rules[Keyword] | undefined {
    return this.members.find(({ rules }) => rules[keyword] !== undefined)?.rules[keyword];
  }

  property(name: string): Outline {
    const known = this.#properties.get(name);
    if (known) return known;
    const isDeclared = this.propertyNames.has(name);
    const owners = isDeclared
      ? this.members.filter(({ rules }) => rules.properties?.has(name))
      : this.members;
    const outline = outlineOfAll(owners.flatMap(({ rules }) => propertySchemas(rules, name)));
    // Only declared names are kept: the others come from traffic and have no bound.
    if (isDeclared) this.#properties.set(name, outline);
    return outline;
  }

  item(index = Infinity): Outline {
    const positional = this.members.flatMap(({ rules }) => rules.prefixItems?.[index] ?? []);
    if (positional.length > 0) return outlineOfAll(positional);
    this.#items ??= outlineOfAll(
      this.members.flatMap(({ rules }) => rules.items ?? rules.contains ?? []),
    );
    return this.#items;
  }
}

const ANYTHING = new Outline([]);
const outlineOfOne = memoize((schema: Schema) => new Outline([schema]));
const combinations = memoize((_: SchemaOwner) => new Map<string, Outline>());

export const getOutline = (schema: Schema | undefined): Outline =>
  schema ? outlineOfOne(schema) : ANYTHING;

function outlineOfAll(listed: Schema[]): Outline {
  const [first, ...others] = new Set(listed);
  if (!first || others.length === 0) return getOutline(first);
  const schemas = [first, ...others];
  return getOrCreate(
    combinations(first.owner),
    schemas.map(({ id }) => id).join(),
    () => new Outline(schemas),
  );
}
