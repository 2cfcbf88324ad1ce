import type { ErrorObject, SchemaObject, ValidateFunction } from 'ajv';
import { _, Ajv2020 } from 'ajv/dist/2020.js';
import { isObject, stringifyJson } from '../../base/json.ts';
import { getOrCreate, memoize } from '../../base/memo.ts';
import { CONSTRAINTS, type Constraint, constraintToAjv } from './constraints.ts';
import { selectBranches, unionBranches } from './discriminator.ts';
import { STRING_FORMATS } from './formats.ts';
import { getOutline } from './outline.ts';
import { compilePattern } from './pattern.ts';
import type { Rules, Schema, SchemaOwner, Side } from './schema.ts';
import { StandIns } from './stand-ins.ts';
import { hiddenProperties } from './visibility.ts';

type Test = (value: unknown) => boolean;

/** How a schema is applied. `exempt` names properties that an enclosing schema has freed from `required`. */
export interface Use {
  side: Side;
  exempt: readonly string[];
}

const CHILD_KEYWORDS = [
  'items',
  'contains',
  'unevaluatedItems',
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
] as const;
const OTHER_KEYWORDS = [
  'never',
  'prefixItems',
  'properties',
  'patternProperties',
  'required',
  'dependentRequired',
  'dependentSchemas',
  'allOf',
  'anyOf',
  'oneOf',
  'not',
  'if',
  'discriminator',
] as const;
const isLeaf = (rules: Rules): boolean =>
  !CHILD_KEYWORDS.some((k) => rules[k]) && !OTHER_KEYWORDS.some((k) => rules[k]);

/** A value whose match was given up passes, and is reported as not checked. ajv tells patterns apart by `toString`. */
function compileForAjv(source: string): { test(text: string): boolean; toString(): string } {
  const regex = compilePattern(source)?.regex;
  return { test: (text) => regex?.test(text) ?? true, toString: () => source };
}

function createAjv(): Ajv2020 {
  const regExp = Object.assign(compileForAjv, { code: 'compilePattern' });
  const ajv = new Ajv2020({
    strict: false,
    meta: false,
    validateSchema: false,
    addUsedSchema: false,
    messages: false,
    logger: false,
    ownProperties: true,
    loopRequired: 4,
    formats: STRING_FORMATS,
    code: { optimize: false, regExp },
  });
  return ajv.addKeyword({
    keyword: 'passes',
    code: (context) =>
      context.pass(_`${context.gen.scopeValue('func', { ref: context.schema })}(${context.data})`),
  });
}

/** What the schemas applied to the same value inherit from this one. */
export function useWithin(schema: Schema, { side, exempt }: Use): Use {
  const hidden = hiddenProperties(schema, side);
  return { side, exempt: hidden.size === 0 ? exempt : [...new Set([...exempt, ...hidden])] };
}

/**
 * Compiles schemas with ajv, one node at a time. A node calls its children through `passes`, and each child is
 * compiled when a value first reaches it: a response that links to a thousand schemas pays for those that it shows.
 */
export class Validator {
  readonly standIns = new StandIns();
  readonly #ajv = createAjv();
  readonly #tests = new Map<string, Test>();
  readonly #compiled = new Map<string, ValidateFunction>();

  /** The test takes values with stand-ins. */
  testOf(schema: Schema, use: Use): Test {
    return getOrCreate(this.#tests, keyOf(schema, use), () => {
      let validate: Test | undefined;
      return (value) => {
        validate ??= this.#compile(schema, use);
        return validate(value);
      };
    });
  }

  meets(rules: Rules, keyword: Constraint, value: unknown): boolean {
    const compile = () => this.#ajv.compile(constraintToAjv(keyword, rules, this.standIns));
    return getOrCreate(
      this.#compiled,
      stringifyJson({ [keyword]: rules[keyword] }),
      compile,
    )(value);
  }

  /** Only ajv knows which property or item no keyword has evaluated. */
  firstError(schema: Schema, use: Use, value: unknown): ErrorObject | undefined {
    const validate = this.#compile(schema, use);
    return validate(value) ? undefined : validate.errors?.[0];
  }

  #compile(schema: Schema, use: Use): ValidateFunction {
    const { rules } = schema;
    // Most schemas are one of a few leaves, such as `type: string`. Those share a function.
    const key = isLeaf(rules)
      ? stringifyJson([
          rules.nullable,
          ...CONSTRAINTS.map((k) => [rules[k]].filter((v) => v !== undefined)),
        ])
      : keyOf(schema, use);
    return getOrCreate(this.#compiled, key, () => this.#ajv.compile(this.#toAjv(schema, use, [])));
  }

  /** `inlining` holds the enclosing schemas that have an `unevaluated` keyword, which must see through `allOf`. */
  #toAjv(schema: Schema, use: Use, inlining: Schema[]): SchemaObject | boolean {
    const { rules } = schema;
    if (rules.never) return false;
    const within = useWithin(schema, use);
    const allOf = CONSTRAINTS.filter((k) => rules[k] !== undefined).map((k) =>
      constraintToAjv(k, rules, this.standIns),
    );
    const json: SchemaObject = {
      ...this.#childKeywords(schema, within),
      ...this.#inPlaceKeywords(schema, within, inlining),
    };
    if (rules.properties) allOf.push({ passes: this.#propertiesTest(rules.properties, within) });
    if (allOf.length > 0) json.allOf = [...allOf, ...(json.allOf ?? [])];
    return rules.nullable ? { if: { type: 'null' }, else: json } : json;
  }

  /** ajv would write code for each property, and compiling that is most of a first request to a large schema. */
  #propertiesTest(properties: Map<string, Schema>, { side, exempt }: Use): Test {
    const tests = new Map<string, Test>();
    for (const [name, target] of properties) {
      tests.set(
        name,
        side === 'response' && exempt.includes(name)
          ? () => false
          : this.testOf(target, { side, exempt: [] }),
      );
    }
    return (value) => {
      if (isObject(value))
        for (const name in value) if (tests.get(name)?.(value[name]) === false) return false;
      return true;
    };
  }

  #childKeywords(schema: Schema, { side, exempt }: Use): SchemaObject {
    const { rules } = schema;
    const child = (target: Schema) =>
      target.rules.never ? false : { passes: this.testOf(target, { side, exempt: [] }) };
    const json: SchemaObject = {
      minContains: rules.minContains,
      maxContains: rules.maxContains,
      prefixItems: rules.prefixItems?.map(child),
      required: rules.required?.filter((name) => !exempt.includes(name)),
      dependentRequired: mapToObject(rules.dependentRequired, (names) =>
        names.filter((name) => !exempt.includes(name)),
      ),
      properties: mapToObject(rules.properties, () => true),
      patternProperties:
        rules.patternProperties &&
        Object.fromEntries(
          rules.patternProperties.map(([{ source }, target]) => [source, child(target)]),
        ),
    };
    for (const keyword of CHILD_KEYWORDS) json[keyword] = rules[keyword] && child(rules[keyword]);
    // ajv passes over a property of this name, though not over a pattern for it.
    if (rules.properties?.has('__proto__')) {
      json.patternProperties = { '^__proto__$': true, ...json.patternProperties };
    }
    return json;
  }

  #inPlaceKeywords(schema: Schema, within: Use, inlining: Schema[]): SchemaObject {
    const { rules } = schema;
    const inlines = inlining.length > 0 || rules.unevaluatedProperties || rules.unevaluatedItems;
    const apply = (target: Schema, use = within) =>
      inlines && !inlining.includes(target)
        ? this.#toAjv(target, use, [...inlining, schema])
        : { passes: this.testOf(target, use) };
    const applyAll = (targets?: Schema[]) => targets?.map((target) => apply(target));
    const condition: Use = { side: within.side, exempt: [] };
    const json: SchemaObject = {
      allOf: applyAll(rules.allOf),
      anyOf: applyAll(rules.anyOf),
      oneOf: applyAll(rules.oneOf),
      not: rules.not && { passes: this.testOf(rules.not, condition) },
      if: rules.if && apply(rules.if, condition),
      // ajv forgets what an `if` has evaluated unless there is a `then` that it cannot see through.
      then: rules.if && (rules.then ? apply(rules.then) : { passes: () => true }),
      else: rules.if && rules.else && apply(rules.else),
      dependentSchemas: mapToObject(rules.dependentSchemas, (target) => apply(target)),
    };
    if (!rules.discriminator || unionBranches(schema).length === 0) return json;
    // The tag picks the branch, so branches may overlap. The `anyOf` is there only to mark properties as evaluated.
    if (inlines)
      json.allOf = [
        ...(json.allOf ?? []),
        { anyOf: [...(applyAll(unionBranches(schema)) ?? []), true] },
      ];
    json[rules.oneOf ? 'oneOf' : 'anyOf'] = undefined;
    json.passes = (value: unknown) => {
      const branches = selectBranches(schema, value);
      return !branches || branches.some((branch) => this.testOf(branch, within)(value));
    };
    return json;
  }
}

function keyOf(schema: Schema, { side, exempt }: Use): string {
  if (exempt.length === 0) return `${schema.id} ${side}`;
  const { members, propertyNames } = getOutline(schema);
  const matters = (name: string): boolean =>
    propertyNames.has(name) ||
    members.some(({ rules }) => rules.dependentRequired || rules.required?.includes(name));
  return `${schema.id} ${side}${exempt.filter(matters).map((name) => JSON.stringify(name))}`;
}

function mapToObject<Value>(
  map: Map<string, Value> | undefined,
  convert: (value: Value, name: string) => unknown,
) {
  return map && Object.fromEntries([...map].map(([name, value]) => [name, convert(value, name)]));
}

export const getValidator = memoize((_: SchemaOwner) => new Validator());

function acceptorFor(schema: Schema, side: Side): Test {
  const validator = getValidator(schema.owner);
  const test = validator.testOf(schema, { side, exempt: [] });
  return (value) => {
    try {
      return validator.standIns.during(value, test);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      schema.owner.warn(
        schema.source,
        'This schema includes itself without end, so it is not checked.',
      );
      return true;
    }
  };
}

const ACCEPTORS = {
  request: memoize((schema: Schema) => acceptorFor(schema, 'request')),
  response: memoize((schema: Schema) => acceptorFor(schema, 'response')),
};

export const getAcceptor = (schema: Schema, side: Side): Test => ACCEPTORS[side](schema);
export const accepts = (schema: Schema, value: unknown, side: Side): boolean =>
  ACCEPTORS[side](schema)(value);
