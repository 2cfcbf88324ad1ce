import { isObject, type JsonObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { childSource, type Source } from '../../base/source.ts';
import { formatList, plural } from '../../base/wording.ts';
import { CONSTRAINTS } from './constraints.ts';
import { selectBranches, tagTable } from './discriminator.ts';
import { describeExpected, describeFound, describeType, describeTypes } from './messages.ts';
import { getOutline, type Outline } from './outline.ts';
import { jsonType, propertySchemas, type Schema, type Side } from './schema.ts';
import { looksSecret, marksSecret } from './secrets.ts';
import { accepts, getValidator, type Use, useWithin, type Validator } from './validator.ts';
import { isNullSchema } from './visibility.ts';

export type Path = readonly (string | number)[];

/** The keywords that a fault can name. */
export const SCHEMA_RULES = [
  ...CONSTRAINTS,
  ...([
    'required',
    'dependentRequired',
    'propertyNames',
    'additionalProperties',
    'unevaluatedProperties',
  ] as const),
  ...([
    'writeOnly',
    'contains',
    'unevaluatedItems',
    'oneOf',
    'anyOf',
    'not',
    'discriminator',
  ] as const),
];
export type SchemaRule = (typeof SCHEMA_RULES)[number];

/** One way in which a value breaks a schema. */
export interface SchemaError {
  rule: SchemaRule;
  path: Path;
  expected: string;
  found: string;
  /** The kind of value that was found, such as `null`. A baseline accepts only the kinds that it has seen. */
  foundKind?: string;
  source: Source;
  /** Faults that explain this one, such as the `oneOf` whose closest branch it comes from. */
  related?: SchemaError[];
}

/** A value and where it stands. The outline knows what all schemas say of the place, such as that it is secret. */
interface Spot {
  value: unknown;
  path: Path;
  outline: Outline;
  isSecret: boolean;
}

/** Enough to act on, and a bound on the work for a long list in which every item is wrong. */
const MAX_FAULTS = 100;

function spotAt(value: unknown, path: Path, outline: Outline, isWithinSecret: boolean): Spot {
  const isSecret =
    isWithinSecret || looksSecret(path.at(-1) ?? '') || outline.members.some(marksSecret);
  return { value, path, outline, isSecret };
}

function childSpot(parent: Spot, key: string | number, value: unknown): Spot {
  const outline = typeof key === 'number' ? parent.outline.item(key) : parent.outline.property(key);
  return spotAt(value, [...parent.path, key], outline, parent.isSecret);
}

/** A field that holds 1.5 today may hold 2 tomorrow, and is no other kind for that. */
const kindOfValue = (value: unknown): string => jsonType(value).replace('integer', 'number');

function faultOf(
  schema: Schema,
  rule: SchemaRule,
  path: Path,
  expected: string,
  found: string,
): SchemaError {
  return { rule, path, expected, found, source: childSource(schema.source, rule) };
}

/** The lower, the likelier it is that the sender meant this branch. */
function distance(branch: Schema, faults: SchemaError[], { value, path }: Spot): number {
  const weight = ({ rule, path: { length }, expected }: SchemaError): number => {
    if (length === path.length) return rule === 'type' ? 1000 : 1;
    const isTag =
      rule === 'const' ||
      rule === 'discriminator' ||
      (rule === 'enum' && !expected.includes(' or '));
    return length === path.length + 1 ? (isTag ? 100 : 1) : 0.1;
  };
  const { propertyNames } = getOutline(branch);
  const strangers = isObject(value)
    ? Object.keys(value).filter((name) => !propertyNames.has(name)).length
    : 0;
  return faults.reduce((sum, fault) => sum + weight(fault), strangers);
}

/** Walks down the parts of a schema that ajv refuses, to say where and why. */
class Explainer {
  readonly #validator: Validator;
  /** Branches share parts, and without this the work would double with each nested union. */
  readonly #known = new Map<object, Map<Schema, SchemaError[]>>();

  constructor(validator: Validator) {
    this.#validator = validator;
  }

  explain(schema: Schema, use: Use, spot: Spot): SchemaError[] {
    if (this.#validator.testOf(schema, use)(spot.value)) return [];
    if (typeof spot.value !== 'object' || spot.value === null)
      return this.#explainRefused(schema, use, spot);
    const known = getOrCreate(this.#known, spot.value, () => new Map());
    return getOrCreate(known, schema, () => this.#explainRefused(schema, use, spot));
  }

  #found(keyword: string, { value, isSecret }: Spot): string {
    return describeFound(keyword, this.#validator.standIns.original(value), isSecret);
  }

  #explainRefused(schema: Schema, use: Use, spot: Spot): SchemaError[] {
    const { rules } = schema;
    const { value, path } = spot;
    if (rules.never)
      return [
        {
          ...faultOf(schema, 'not', path, 'nothing here', describeType(value)),
          source: schema.source,
        },
      ];
    const broken = CONSTRAINTS.filter(
      (k) => rules[k] !== undefined && !this.#validator.meets(rules, k, value),
    );
    const faults = broken.map((k): SchemaError => {
      const fault = faultOf(schema, k, path, describeExpected(k, rules), this.#found(k, spot));
      return k === 'type' || k === 'enum' || k === 'const'
        ? { ...fault, foundKind: kindOfValue(value) }
        : fault;
    });
    if (broken[0] === 'type') return faults.slice(0, 1);
    const within = useWithin(schema, use);
    if (isObject(value)) faults.push(...this.#inObject(schema, within, spot, value));
    if (Array.isArray(value)) faults.push(...this.#inArray(schema, use.side, spot, value));
    faults.push(...this.#inPlace(schema, within, spot));
    return faults.length > 0 ? faults.slice(0, MAX_FAULTS) : this.#unevaluated(schema, use, spot);
  }

  #inObject(schema: Schema, { side, exempt }: Use, spot: Spot, object: JsonObject): SchemaError[] {
    const { rules } = schema;
    const faults: SchemaError[] = [];
    const add = (rule: SchemaRule, name: string, expected: string, found: string): number =>
      faults.push(faultOf(schema, rule, [...spot.path, name], expected, found));
    const lacks = (name: string): boolean => !Object.hasOwn(object, name) && !exempt.includes(name);
    for (const name of rules.required?.filter(lacks) ?? [])
      add('required', name, 'a required property', 'none');
    for (const [present, names] of rules.dependentRequired ?? []) {
      if (!Object.hasOwn(object, present)) continue;
      for (const name of names.filter(lacks))
        add('dependentRequired', name, `a property that "${present}" needs`, 'none');
    }
    for (const [name, value] of Object.entries(object)) {
      if (faults.length >= MAX_FAULTS) break;
      if (
        rules.propertyNames &&
        !this.#validator.testOf(rules.propertyNames, { side, exempt: [] })(name)
      ) {
        add('propertyNames', name, 'a name that propertyNames allows', JSON.stringify(name));
      }
      for (const child of propertySchemas(rules, name)) {
        if (side === 'response' && exempt.includes(name) && rules.properties?.has(name)) {
          faults.push(
            faultOf(
              child,
              'writeOnly',
              [...spot.path, name],
              'no writeOnly property in a response',
              'one',
            ),
          );
        } else if (child === rules.additionalProperties && child.rules.never) {
          add('additionalProperties', name, 'only the documented properties', 'this extra one');
        } else
          faults.push(...this.explain(child, { side, exempt: [] }, childSpot(spot, name, value)));
      }
    }
    return faults;
  }

  #inArray(schema: Schema, side: Side, spot: Spot, items: unknown[]): SchemaError[] {
    const {
      prefixItems,
      items: rest,
      contains,
      minContains = 1,
      maxContains = Infinity,
    } = schema.rules;
    const use = { side, exempt: [] };
    const faults: SchemaError[] = [];
    for (let i = 0; i < items.length && faults.length < MAX_FAULTS; i++) {
      const child = prefixItems?.[i] ?? rest;
      if (child) faults.push(...this.explain(child, use, childSpot(spot, i, items[i])));
    }
    if (!contains) return faults;
    const matches = items.filter(this.#validator.testOf(contains, use)).length;
    if (matches >= minContains && matches <= maxContains) return faults;
    const bound =
      matches < minContains
        ? `at least ${plural(minContains, 'item')}`
        : `at most ${plural(maxContains, 'item')}`;
    const misses = matches < minContains ? items.slice(0, MAX_FAULTS) : [];
    const related = misses.flatMap((item, i) =>
      this.explain(contains, use, childSpot(spot, i, item)),
    );
    return [
      ...faults,
      {
        ...faultOf(schema, 'contains', spot.path, `${bound} matching "contains"`, String(matches)),
        related,
      },
    ];
  }

  #inPlace(schema: Schema, use: Use, spot: Spot): SchemaError[] {
    const { rules } = schema;
    const { value, path } = spot;
    const holds = (condition: Schema): boolean =>
      this.#validator.testOf(condition, { side: use.side, exempt: [] })(value);
    const dependent = [...(rules.dependentSchemas ?? [])].filter(
      ([name]) => isObject(value) && Object.hasOwn(value, name),
    );
    const applied = [
      rules.allOf,
      rules.if && (holds(rules.if) ? rules.then : rules.else),
      dependent.map(([, needed]) => needed),
    ].flat();
    const faults = applied.flatMap((member) => (member ? this.explain(member, use, spot) : []));
    if (rules.not && holds(rules.not))
      faults.push(
        faultOf(
          schema,
          'not',
          path,
          'a value that "not" does not rule out',
          this.#found('not', spot),
        ),
      );
    const selected = selectBranches(schema, value);
    if (selected)
      faults.push(...this.#inUnion(schema, rules.oneOf ? 'oneOf' : 'anyOf', selected, use, spot));
    if (rules.oneOf && rules.anyOf)
      faults.push(...this.#inUnion(schema, 'anyOf', rules.anyOf, use, spot));
    return faults;
  }

  #inUnion(
    schema: Schema,
    keyword: 'oneOf' | 'anyOf',
    branches: Schema[],
    use: Use,
    spot: Spot,
  ): SchemaError[] {
    const { discriminator } = schema.rules;
    if (discriminator && branches.length === 0) {
      const tag = childSpot(
        spot,
        discriminator.propertyName,
        (spot.value as JsonObject)[discriminator.propertyName],
      );
      const tags = [...tagTable(schema).tagged.keys()].map((known) => JSON.stringify(known));
      return [
        faultOf(schema, 'discriminator', tag.path, formatList(tags), this.#found('enum', tag)),
      ];
    }
    const matches = branches.filter((branch) =>
      this.#validator.testOf(branch, use)(spot.value),
    ).length;
    const expected = `a match for ${keyword === 'oneOf' ? 'exactly' : 'at least'} one of ${plural(branches.length, 'schema')}`;
    const summary = faultOf(
      schema,
      keyword,
      spot.path,
      expected,
      plural(matches, 'match', 'matches'),
    );
    if (matches > 0) return matches > 1 && keyword === 'oneOf' && !discriminator ? [summary] : [];
    const attempts = branches.map((branch) => {
      const faults = this.explain(branch, use, spot);
      return { faults, distance: distance(branch, faults, spot) };
    });
    const closest = attempts.reduce((best, attempt) =>
      attempt.distance < best.distance ? attempt : best,
    );
    const { types } = getOutline(schema);
    if (closest.distance >= 1000 && branches.length > 1 && !types.has(jsonType(spot.value))) {
      const found = this.#found('type', spot);
      return [
        {
          ...summary,
          rule: 'type',
          expected: describeTypes(types),
          found,
          foundKind: kindOfValue(spot.value),
        },
      ];
    }
    if (branches.filter((branch) => !isNullSchema(branch)).length < 2) return closest.faults;
    return closest.faults.map((fault) => ({
      ...fault,
      related: [...(fault.related ?? []), summary],
    }));
  }

  #unevaluated(schema: Schema, use: Use, spot: Spot): SchemaError[] {
    const { unevaluatedProperties: allowed, unevaluatedItems } = schema.rules;
    if (!allowed || !isObject(spot.value)) {
      const rule = unevaluatedItems ? 'unevaluatedItems' : 'not';
      return [
        faultOf(schema, rule, spot.path, 'only what the schema describes', this.#found(rule, spot)),
      ];
    }
    const faults: SchemaError[] = [];
    const rest = { ...spot.value };
    while (faults.length < MAX_FAULTS) {
      const error = this.#validator.firstError(schema, use, rest);
      const name =
        error?.params.unevaluatedProperty ??
        error?.instancePath.slice(1).replaceAll('~1', '/').replaceAll('~0', '~');
      if (!Object.hasOwn(rest, name)) break;
      const extra = faultOf(
        schema,
        'unevaluatedProperties',
        [...spot.path, name],
        'only the documented properties',
        'this extra one',
      );
      faults.push(
        ...(allowed.rules.never
          ? [extra]
          : this.explain(
              allowed,
              { side: use.side, exempt: [] },
              childSpot(spot, name, rest[name]),
            )),
      );
      delete rest[name];
    }
    return faults.length > 0
      ? faults
      : [
          faultOf(
            schema,
            'unevaluatedProperties',
            spot.path,
            'only the documented properties',
            'others',
          ),
        ];
  }
}

const NO_FAULTS: readonly SchemaError[] = [];

/** Every fault of a value that stands at `path`, each once. The values of secrets are left out of them. */
export function findSchemaErrors(
  schema: Schema,
  value: unknown,
  side: Side,
  path: Path,
  isSecret = false,
): readonly SchemaError[] {
  if (accepts(schema, value, side)) return NO_FAULTS;
  const validator = getValidator(schema.owner);
  const faults = validator.standIns.during(value, (readable) =>
    new Explainer(validator).explain(
      schema,
      { side, exempt: [] },
      spotAt(readable, path, getOutline(schema), isSecret),
    ),
  );
  return [
    ...new Map(
      faults.map((fault) => [`${fault.rule} ${fault.path} ${fault.expected}`, fault]),
    ).values(),
  ];
}
