import { getOwn, type JsonObject, setOwn } from '../../base/json.ts';
import { mix, Random } from '../../base/random.ts';
import { accepts } from '../schema/validator.ts';
import { allowsName, type Field, fieldsOf, schemasFor } from './fields.ts';
import { hintedFields, isPartial } from './hints.ts';
import { compileEntries, isMap } from './maps.ts';
import type { Plan } from './plan.ts';
import type { Make, Run } from './run.ts';

/** A schema that is inside itself this often gets only what it requires. */
const FULL_REPEATS = 2;
/** Inside itself this often, it requires itself without end. */
const MAX_REPEATS = 4;
const DEEPEST = 64;

function tagFor({ tags = [], plan }: Field, hinted: unknown, run: Run, seed: number): unknown {
  if (hinted !== undefined && tags.includes(String(hinted))) return hinted;
  const tag = run.settings.vocabulary ? new Random(seed).pick(tags) : tags[0];
  // A tag is a key of the mapping, and so always text, but its property may be a number or a boolean.
  return [tag, Number(tag), tag === 'true'].find((value) => plan().accepts(value));
}

function isWanted(field: Field, run: Run, seed: number): boolean {
  // Where the least is not valid, as when items must differ, even a lean object needs optional properties.
  if (
    run.isLean
      ? run.variation < 4 || field.isStructured()
      : run.open.length > run.depthLimit && field.isStructured()
  )
    return false;
  if (run.variation > 1)
    return run.variation % 4 !== 3 && new Random(mix(seed, ~field.salt)).chance(0.5);
  return (
    run.settings.shape !== 'edge' ||
    run.open.length === 1 ||
    new Random(mix(seed, ~field.salt)).chance(0.8)
  );
}

export function compileObject(plan: Plan): Make {
  const { fields, isImpossible } = fieldsOf(plan);
  const min = Math.max(0, ...plan.all('minProperties'));
  const max = Math.min(...plan.all('maxProperties'));
  const requiredCount = fields.filter(({ isRequired }) => isRequired).length;
  const dependent = fields.filter(({ needs }) => needs.length > 0);
  const addEntries = compileEntries(plan);
  const hasEntries = isMap(plan);
  const declared = new Set([
    ...plan.all('properties').flatMap((properties) => [...properties.keys()]),
    ...fields.map(({ name }) => name),
  ]);
  // A key that the schema does not list is kept from a hint only where the schema invites others.
  const takesHintedKeys =
    declared.size === 0 ||
    plan.all('additionalProperties').length + plan.all('patternProperties').length > 0;
  const identity = plan.members
    .filter(({ rules }) => rules.properties ?? rules.additionalProperties)
    .map(({ id }) => id)
    .join();

  const fill = (run: Run, seed: number, hinted: JsonObject | undefined): JsonObject => {
    const object: JsonObject = {};
    let size = requiredCount;
    for (const field of fields) {
      const hint = hinted && getOwn(hinted, field.name);
      if (
        !field.isRequired &&
        (size >= max || !(hint !== undefined || size < min || isWanted(field, run, seed)))
      )
        continue;
      const mark = run.unsatisfied.length;
      const fieldSeed = mix(seed, field.salt);
      run.scene = seed;
      const value = field
        .plan()
        .make(run, fieldSeed, field.tags ? tagFor(field, hint, run, fieldSeed) : hint);
      if (!field.isRequired && run.forgive(mark)) continue;
      setOwn(object, field.name, value);
      if (!field.isRequired) size++;
    }
    for (const name of takesHintedKeys && hinted ? Object.keys(hinted) : []) {
      const isNew = !declared.has(name) && size < max && allowsName(plan, name);
      if (
        isNew &&
        !isPartial(hinted?.[name]) &&
        schemasFor(plan, name).every((schema) => accepts(schema, hinted?.[name], plan.task.side))
      ) {
        setOwn(object, name, hinted?.[name]);
        size++;
      }
    }
    const isStranded = ({ name, needs }: Field): boolean =>
      Object.hasOwn(object, name) && !needs.every((needed) => Object.hasOwn(object, needed));
    for (let field = dependent.find(isStranded); field; field = dependent.find(isStranded))
      delete object[field.name];
    const wantsEntries = hasEntries && !hinted && !run.isLean && run.settings.fillsMaps !== false;
    if (min > 0 || wantsEntries)
      addEntries(run, seed, object, Math.min(max, Math.max(min, wantsEntries ? 2 : 0)));
    const isWrongSize = requiredCount > max || (min > 0 && Object.keys(object).length < min);
    if (isImpossible || isWrongSize) plan.settleFor(run, object);
    return object;
  };

  return (run, seed, hint) => {
    let repeats = 0;
    for (const open of run.open) if (open === identity) repeats++;
    if (repeats >= MAX_REPEATS || run.open.length >= DEEPEST || run.isFull)
      return requiredCount + min > 0 ? plan.settleFor(run, {}) : {};
    const { isLean, scene } = run;
    run.isLean = run.wantsLittle || repeats >= FULL_REPEATS;
    run.open.push(identity);
    const object = fill(run, seed, hintedFields(hint));
    run.open.pop();
    run.isLean = isLean;
    run.scene = scene;
    return object;
  };
}
