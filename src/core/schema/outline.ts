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
  const objectKeyword =
    rules.properties ??
    rules.additionalProperties ??
    rules.patternProperties ??
    rules.required ??
    rules.minProperties ??
    rules.propertyNames ??
    rules.dependentRequired ??
    rules.dependentSchemas;
  if (objectKeyword) return 'object';
  if (rules.items ?? rules.prefixItems ?? rules.contains ?? rules.minItems) return 'array';
  if (/^u?int\d+$/.test(rules.format ?? '')) return 'integer';
  const bound =
    rules.minimum ??
    rules.maximum ??
    rules.exclusiveMinimum ??
    rules.exclusiveMaximum ??
    rules.multipleOf;
  if (bound !== undefined || rules.format === 'float' || rules.format === 'double') return 'number';
  const stringKeyword = rules.pattern ?? rules.format ?? rules.minLength ?? rules.maxLength;
  return stringKeyword === undefined ? undefined : 'string';
}

function withBranches(schemas: readonly Schema[]): Schema[] {
  const members = new Set(schemas);
  // The loop also visits the members that it adds.
  for (const { rules } of members) {
    const conditional = [rules.then, rules.else, ...(rules.dependentSchemas?.values() ?? [])];
    const related = [
      rules.allOf,
      rules.anyOf,
      rules.oneOf,
      rules.discriminator?.subtypes,
      conditional,
    ].flat();
    for (const schema of related) {
      if (schema) members.add(schema);
    }
  }
  return [...members];
}

/**
 * A merged view of the schemas that apply at one place, with all their branches.
 * It answers "could this be a list?" or "is this property documented?"; it does not validate.
 */
export class Outline {
  readonly schemas: readonly Schema[];
  /** The schemas, and every subschema that may apply to the same value. */
  readonly members: readonly Schema[];
  /** The set is empty if any type is allowed. */
  readonly types = new Set<JsonType>();
  readonly propertyNames = new Set<string>();
  readonly #properties = new Map<string, Outline>();
  #items: Outline | undefined;

  constructor(schemas: readonly Schema[]) {
    this.schemas = schemas;
    this.members = withBranches(schemas);
    for (const { rules } of this.members) {
      const values = rules.const === undefined ? rules.enum : [rules.const];
      const types = rules.type ?? values?.map(jsonType) ?? [impliedType(rules)];
      for (const type of types) if (type) this.types.add(type);
      for (const name of rules.properties?.keys() ?? []) this.propertyNames.add(name);
    }
  }

  /** Whether the value can only be an object or a list, or else null. */
  get isStructured(): boolean {
    const types = [...this.types].filter((type) => type !== 'null');
    return types.length > 0 && types.every((type) => type === 'object' || type === 'array');
  }

  /** The first value that any member gives a keyword. */
  find<Keyword extends keyof Rules>(keyword: Keyword): Rules[Keyword] | undefined {
    return this.members.find(({ rules }) => rules[keyword] !== undefined)?.rules[keyword];
  }

  /** Whether any member requires a property. */
  requires(name: string): boolean {
    return this.members.some(({ rules }) => rules.required?.includes(name));
  }

  property(name: string): Outline {
    const known = this.#properties.get(name);
    if (known) return known;
    const isDeclared = this.propertyNames.has(name);
    const owners = isDeclared
      ? this.members.filter(({ rules }) => rules.properties?.has(name))
      : this.members;
    const outline = getCombinedOutline(owners.flatMap(({ rules }) => propertySchemas(rules, name)));
    // Only declared names are cached, because traffic can bring any number of others.
    if (isDeclared) this.#properties.set(name, outline);
    return outline;
  }

  item(index = Infinity): Outline {
    const positional = this.members.flatMap(({ rules }) => rules.prefixItems?.[index] ?? []);
    if (positional.length > 0) return getCombinedOutline(positional);
    this.#items ??= getCombinedOutline(
      this.members.flatMap(({ rules }) => rules.items ?? rules.contains ?? []),
    );
    return this.#items;
  }
}

const ANYTHING = new Outline([]);
const getSingleOutline = memoize((schema: Schema) => new Outline([schema]));
const getCombinedOutlines = memoize((_: SchemaOwner) => new Map<string, Outline>());

export const getOutline = (schema: Schema | undefined): Outline =>
  schema ? getSingleOutline(schema) : ANYTHING;

function getCombinedOutline(listed: Schema[]): Outline {
  const [first, ...others] = new Set(listed);
  if (!first || others.length === 0) return getOutline(first);
  const schemas = [first, ...others];
  const key = schemas.map(({ id }) => id).join();
  return getOrCreate(getCombinedOutlines(first.owner), key, () => new Outline(schemas));
}
