import { isObject, type JsonObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { formatList, plural } from '../../base/wording.ts';
import { branchDistance, WRONG_TYPE_DISTANCE } from './branch-distance.ts';
import { CONSTRAINTS } from './constraints.ts';
import { selectBranches, tagTable } from './discriminator.ts';
import { describeExpected, describeFound, describeType, describeTypes } from './messages.ts';
import { getOutline } from './outline.ts';
import { jsonType, propertySchemas, type Schema, type Side } from './schema.ts';
import { createError, type SchemaError, type SchemaRule } from './schema-error.ts';
import { innerScope, type Scope, type Validator } from './validator.ts';
import { locateChild, type ValueAtPath } from './value-at-path.ts';
import { isNullSchema } from './visibility.ts';

/** This is enough to act on, and bounds the work for a long list in which every item is wrong. */
export const MAX_ERRORS = 100;

const ONLY_DOCUMENTED = 'only the documented properties';
const EXTRA_PROPERTY = 'this extra one';

/** Integers count as numbers, because a field that holds 1.5 today may hold 2 tomorrow. */
const valueKind = (value: unknown): string => jsonType(value).replace('integer', 'number');

/** Walks down the parts of a schema that ajv rejects, to say where and why the value fails. */
export class Explainer {
  readonly #validator: Validator;
  /** Branches share parts, so without a cache the work would double with each nested union. */
  readonly #cache = new Map<object, Map<Schema, SchemaError[]>>();

  constructor(validator: Validator) {
    this.#validator = validator;
  }

  explain(schema: Schema, scope: Scope, at: ValueAtPath): SchemaError[] {
    if (this.#passes(schema, scope, at.value)) return [];
    if (typeof at.value !== 'object' || at.value === null) {
      return this.#explainFailure(schema, scope, at);
    }
    const bySchema = getOrCreate(this.#cache, at.value, () => new Map());
    return getOrCreate(bySchema, schema, () => this.#explainFailure(schema, scope, at));
  }

  #passes(schema: Schema, scope: Scope, value: unknown): boolean {
    return this.#validator.getTest(schema, scope)(value);
  }

  #describeFound(keyword: string, { value, isSecret }: ValueAtPath): string {
    return describeFound(keyword, this.#validator.bigInts.restore(value), isSecret);
  }

  #explainFailure(schema: Schema, scope: Scope, at: ValueAtPath): SchemaError[] {
    const { value, path } = at;
    if (schema.rules.never) {
      const found = describeType(value);
      return [{ rule: 'not', path, expected: 'nothing here', found, source: schema.source }];
    }
    const errors = this.#explainConstraints(schema, at);
    // If the type is wrong, any further error is noise.
    if (errors[0]?.rule === 'type') return errors.slice(0, 1);
    const inner = innerScope(schema, scope);
    if (isObject(value)) errors.push(...this.#explainObject(schema, inner, at, value));
    if (Array.isArray(value)) errors.push(...this.#explainArray(schema, scope.side, at, value));
    errors.push(...this.#explainInPlace(schema, inner, at));
    if (errors.length > 0) return errors.slice(0, MAX_ERRORS);
    return this.#explainUnevaluated(schema, inner, at);
  }

  #explainConstraints(schema: Schema, at: ValueAtPath): SchemaError[] {
    const { rules } = schema;
    const errors: SchemaError[] = [];
    for (const keyword of CONSTRAINTS) {
      if (rules[keyword] === undefined || this.#validator.meets(rules, keyword, at.value)) continue;
      const expected = describeExpected(keyword, rules);
      const found = this.#describeFound(keyword, at);
      const error = createError(schema, keyword, at.path, expected, found);
      if (keyword === 'type' || keyword === 'enum' || keyword === 'const') {
        error.foundKind = valueKind(at.value);
      }
      errors.push(error);
    }
    return errors;
  }

  #explainObject(schema: Schema, scope: Scope, at: ValueAtPath, object: JsonObject): SchemaError[] {
    const { rules } = schema;
    const { side, exempt } = scope;
    const childScope = { side, exempt: [] };
    const errors: SchemaError[] = [];
    const add = (rule: SchemaRule, name: string, expected: string, found: string): void => {
      errors.push(createError(schema, rule, [...at.path, name], expected, found));
    };
    const isMissing = (name: string) => !Object.hasOwn(object, name) && !exempt.includes(name);

    for (const name of rules.required ?? []) {
      if (isMissing(name)) add('required', name, 'a required property', 'none');
    }
    for (const [present, names] of rules.dependentRequired ?? []) {
      if (!Object.hasOwn(object, present)) continue;
      for (const name of names.filter(isMissing)) {
        add('dependentRequired', name, `a property that "${present}" needs`, 'none');
      }
    }
    for (const [name, value] of Object.entries(object)) {
      if (errors.length >= MAX_ERRORS) break;
      if (rules.propertyNames && !this.#passes(rules.propertyNames, childScope, name)) {
        add('propertyNames', name, 'a name that propertyNames allows', JSON.stringify(name));
      }
      const isWriteOnly =
        side === 'response' && exempt.includes(name) && rules.properties?.has(name);
      for (const child of propertySchemas(rules, name)) {
        if (isWriteOnly) {
          const expected = 'no writeOnly property in a response';
          errors.push(createError(child, 'writeOnly', [...at.path, name], expected, 'one'));
        } else if (child === rules.additionalProperties && child.rules.never) {
          add('additionalProperties', name, ONLY_DOCUMENTED, EXTRA_PROPERTY);
        } else {
          errors.push(...this.explain(child, childScope, locateChild(at, name, value)));
        }
      }
    }
    return errors;
  }

  #explainArray(schema: Schema, side: Side, at: ValueAtPath, items: unknown[]): SchemaError[] {
    const { rules } = schema;
    const scope = { side, exempt: [] };
    const errors: SchemaError[] = [];
    for (let i = 0; i < items.length && errors.length < MAX_ERRORS; i++) {
      const child = rules.prefixItems?.[i] ?? rules.items;
      if (child) errors.push(...this.explain(child, scope, locateChild(at, i, items[i])));
    }

    const { contains, minContains = 1, maxContains = Infinity } = rules;
    if (!contains) return errors;
    const matches = items.filter(this.#validator.getTest(contains, scope)).length;
    if (matches >= minContains && matches <= maxContains) return errors;
    const hasTooFew = matches < minContains;
    const bound = hasTooFew
      ? `at least ${plural(minContains, 'item')}`
      : `at most ${plural(maxContains, 'item')}`;
    const expected = `${bound} matching "contains"`;
    const error = createError(schema, 'contains', at.path, expected, String(matches));
    const candidates = hasTooFew ? items.slice(0, MAX_ERRORS) : [];
    error.related = candidates.flatMap((item, i) =>
      this.explain(contains, scope, locateChild(at, i, item)),
    );
    return [...errors, error];
  }

  /** Explains the keywords that apply other schemas to the same value, such as `allOf`. */
  #explainInPlace(schema: Schema, scope: Scope, at: ValueAtPath): SchemaError[] {
    const { rules } = schema;
    const { value, path } = at;
    const conditionScope = { side: scope.side, exempt: [] };
    const applied = [...(rules.allOf ?? [])];
    if (rules.if) {
      const branch = this.#passes(rules.if, conditionScope, value) ? rules.then : rules.else;
      if (branch) applied.push(branch);
    }
    for (const [name, dependent] of rules.dependentSchemas ?? []) {
      if (isObject(value) && Object.hasOwn(value, name)) applied.push(dependent);
    }
    const errors = applied.flatMap((member) => this.explain(member, scope, at));

    if (rules.not && this.#passes(rules.not, conditionScope, value)) {
      const expected = 'a value that "not" does not rule out';
      errors.push(createError(schema, 'not', path, expected, this.#describeFound('not', at)));
    }
    const selected = selectBranches(schema, value);
    if (selected) {
      const keyword = rules.oneOf ? 'oneOf' : 'anyOf';
      errors.push(...this.#explainUnion(schema, keyword, selected, scope, at));
    }
    // Where a schema has both keywords, `selectBranches` covers only `oneOf`.
    if (rules.oneOf && rules.anyOf) {
      errors.push(...this.#explainUnion(schema, 'anyOf', rules.anyOf, scope, at));
    }
    return errors;
  }

  #explainUnknownTag(schema: Schema, propertyName: string, at: ValueAtPath): SchemaError {
    const tag = locateChild(at, propertyName, (at.value as JsonObject)[propertyName]);
    const knownTags = [...tagTable(schema).tagged.keys()].map((known) => JSON.stringify(known));
    const found = this.#describeFound('enum', tag);
    return createError(schema, 'discriminator', tag.path, formatList(knownTags), found);
  }

  /** Reports only the branch that comes closest, because the errors of all would bury the cause. */
  #explainUnion(
    schema: Schema,
    keyword: 'oneOf' | 'anyOf',
    branches: Schema[],
    scope: Scope,
    at: ValueAtPath,
  ): SchemaError[] {
    const { discriminator } = schema.rules;
    if (discriminator && branches.length === 0) {
      return [this.#explainUnknownTag(schema, discriminator.propertyName, at)];
    }
    const matches = branches.filter((branch) => this.#passes(branch, scope, at.value)).length;
    const quantity = keyword === 'oneOf' ? 'exactly one' : 'at least one';
    const expected = `a match for ${quantity} of ${plural(branches.length, 'schema')}`;
    const found = plural(matches, 'match', 'matches');
    const summary = createError(schema, keyword, at.path, expected, found);
    if (matches > 1 && keyword === 'oneOf' && !discriminator) return [summary];
    if (matches > 0) return [];

    const attempts = branches.map((branch) => {
      const errors = this.explain(branch, scope, at);
      return { errors, distance: branchDistance(branch, errors, at) };
    });
    const closest = attempts.reduce((best, attempt) =>
      attempt.distance < best.distance ? attempt : best,
    );
    const { types } = getOutline(schema);
    const fitsNoType = closest.distance >= WRONG_TYPE_DISTANCE && !types.has(jsonType(at.value));
    if (fitsNoType && branches.length > 1) {
      const typeError: SchemaError = {
        ...summary,
        rule: 'type',
        expected: describeTypes(types),
        found: this.#describeFound('type', at),
        foundKind: valueKind(at.value),
      };
      return [typeError];
    }
    // A union of one schema and null only makes that schema nullable, and needs no summary.
    if (branches.filter((branch) => !isNullSchema(branch)).length < 2) return closest.errors;
    return closest.errors.map((error) => ({
      ...error,
      related: [...(error.related ?? []), summary],
    }));
  }

  #explainUnevaluated(schema: Schema, scope: Scope, at: ValueAtPath): SchemaError[] {
    const failures = this.#validator.findUnevaluatedFailures(schema, scope, at.value);
    if (failures.length === 0 || Array.isArray(at.value)) {
      const rule = failures.length > 0 ? 'unevaluatedItems' : 'not';
      const found = this.#describeFound(rule, at);
      return [createError(schema, rule, at.path, 'only what the schema describes', found)];
    }
    return failures.slice(0, MAX_ERRORS).flatMap(({ key, value, schema: applied }) => {
      const child = locateChild(at, key, value);
      if (!applied.rules.never)
        return this.explain(applied, { side: scope.side, exempt: [] }, child);
      return createError(
        schema,
        'unevaluatedProperties',
        child.path,
        ONLY_DOCUMENTED,
        EXTRA_PROPERTY,
      );
    });
  }
}
