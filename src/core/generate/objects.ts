import { getOwn, type JsonObject, setOwn } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { mixSeed, Random } from '../../base/random.ts';
import { accepts } from '../schema/validator.ts';
import { allowsProperty, type Field, getPropertySchemas, listFields } from './fields.ts';
import { getFieldHints, isPartialHint } from './hints.ts';
import { compileEntries, isMap } from './maps.ts';
import type { Plan } from './plan.ts';
import type { MakeValue, Run } from './run.ts';
import { followsSampler, sampleEntryCount } from './sampler.ts';

/** A schema that is nested in itself this often gets only what it requires, as in Prism. */
const MAX_FULL_RECURSIONS = 2;
/** A schema that is nested in itself this often is taken to require itself without end. */
const MAX_RECURSIONS = 4;
const MAX_DEPTH = 64;
const MAP_SIZE = 2;

/** Chooses the value of a discriminator's property. */
function chooseTag({ tags = [], plan }: Field, hint: unknown, run: Run, seed: number): unknown {
  if (hint !== undefined && tags.includes(String(hint))) return hint;
  const tag = run.settings.vocabulary ? new Random(seed).pick(tags) : tags[0];
  // The keys of a mapping are always strings, but the property may be a number or a boolean.
  const candidates = [tag, Number(tag), tag === 'true'];
  return candidates.find((value) => plan().accepts(value));
}

function includesOptional(field: Field, run: Run, seed: number): boolean {
  if (run.isMinimal) {
    // After several retries, as for unique items, even a minimal object needs optional properties.
    if (run.variation < 4 || field.isStructured()) return false;
  } else if (run.objectDepth > run.depthLimit && field.isStructured()) {
    return false;
  }
  if (run.variation > 1) {
    // Retries use random subsets of the optional properties, and every fourth uses none.
    return run.variation % 4 !== 3 && new Random(mixSeed(seed, ~field.salt)).chance(0.5);
  }
  if (run.settings.shape !== 'edge' || run.objectDepth === 1) return true;
  return new Random(mixSeed(seed, ~field.salt)).chance(0.8);
}

/** Removes each property that lacks a dependency. One removal can make another necessary. */
function removeUnmetDependents(object: JsonObject, dependents: Field[]): void {
  const isUnmet = ({ name, dependencies }: Field): boolean =>
    Object.hasOwn(object, name) && !dependencies.every((other) => Object.hasOwn(object, other));
  let unmet = dependents.find(isUnmet);
  while (unmet) {
    delete object[unmet.name];
    unmet = dependents.find(isUnmet);
  }
}

export function compileObject(plan: Plan): MakeValue {
  const fields = listFields(plan);
  const required = fields.filter(({ isRequired }) => isRequired);
  const dependents = fields.filter(({ dependencies }) => dependencies.length > 0);
  const minSize = Math.max(0, ...plan.all('minProperties'));
  const maxSize = Math.min(...plan.all('maxProperties'));
  const isUnsatisfiable =
    required.length > maxSize || required.some(({ name }) => !allowsProperty(plan, name));
  const addEntries = compileEntries(plan);
  const isMapSchema = isMap(plan);
  const getSampleEntryCount = lazy(() => sampleEntryCount(plan));
  const declaredNames = new Set([
    ...plan.all('properties').flatMap((properties) => [...properties.keys()]),
    ...fields.map(({ name }) => name),
  ]);
  // An undeclared property of a hint is kept only if the schema expects undeclared ones.
  const expectsUndeclared =
    declaredNames.size === 0 ||
    plan.all('additionalProperties').length > 0 ||
    plan.all('patternProperties').length > 0;
  // A recursive schema is reached through several plans, so it is recognized by its members.
  const identity = plan.members
    .filter(({ rules }) => rules.properties ?? rules.additionalProperties)
    .map(({ id }) => id)
    .join();

  /** Returns the new size of the object. Required fields are counted from the start. */
  const addFields = (run: Run, seed: number, object: JsonObject, hints?: JsonObject): number => {
    let size = required.length;
    for (const field of fields) {
      const hint = hints && getOwn(hints, field.name);
      if (!field.isRequired) {
        if (size >= maxSize) continue;
        const isNeeded = hint !== undefined || size < minSize;
        if (!isNeeded && !includesOptional(field, run, seed)) continue;
      }
      const mark = run.failures.length;
      const fieldSeed = mixSeed(seed, field.salt);
      const fieldHint = field.tags ? chooseTag(field, hint, run, fieldSeed) : hint;
      run.objectSeed = seed;
      const value = field.plan().make(run, fieldSeed, fieldHint);
      if (!field.isRequired) {
        if (run.discardFailuresSince(mark)) continue;
        size++;
      }
      setOwn(object, field.name, value);
    }
    return size;
  };

  const addUndeclaredHints = (object: JsonObject, hints: JsonObject, room: number): void => {
    let added = 0;
    for (const name of Object.keys(hints)) {
      if (added >= room) break;
      const value = hints[name];
      if (declaredNames.has(name) || isPartialHint(value) || !allowsProperty(plan, name)) continue;
      const schemas = getPropertySchemas(plan, name);
      if (!schemas.every((schema) => accepts(schema, value, plan.task.side))) continue;
      setOwn(object, name, value);
      added++;
    }
  };

  /** Returns the size that the object should reach by gaining map entries. */
  const chooseSize = (run: Run, size: number, hints?: JsonObject): number => {
    if (hints || run.isMinimal || run.settings.fillsMaps === false) return minSize;
    if (followsSampler(plan, run) && getSampleEntryCount() > 0) {
      return Math.max(minSize, size + getSampleEntryCount());
    }
    return isMapSchema ? Math.max(minSize, MAP_SIZE) : minSize;
  };

  const makeObject = (run: Run, seed: number, hints?: JsonObject): JsonObject => {
    const object: JsonObject = {};
    const size = addFields(run, seed, object, hints);
    if (hints && expectsUndeclared) addUndeclaredHints(object, hints, maxSize - size);
    if (dependents.length > 0) removeUnmetDependents(object, dependents);
    const targetSize = chooseSize(run, size, hints);
    if (targetSize > 0) addEntries(run, seed, object, Math.min(maxSize, targetSize));
    const isTooSmall = minSize > 0 && Object.keys(object).length < minSize;
    if (isUnsatisfiable || isTooSmall) plan.fail(run, object);
    return object;
  };

  return (run, seed, hint) => {
    let recursions = 0;
    for (const enclosing of run.objectStack) {
      if (enclosing === identity) recursions++;
    }
    if (recursions >= MAX_RECURSIONS || run.objectDepth >= MAX_DEPTH || run.isOverSizeLimit) {
      const mayBeEmpty = required.length === 0 && minSize === 0;
      return mayBeEmpty ? {} : plan.fail(run, {});
    }

    const { isMinimal, objectSeed } = run;
    run.isMinimal = run.requiredOnly || recursions >= MAX_FULL_RECURSIONS;
    run.objectStack.push(identity);
    const object = makeObject(run, seed, getFieldHints(hint));
    run.objectStack.pop();
    run.isMinimal = isMinimal;
    run.objectSeed = objectSeed;
    return object;
  };
}
