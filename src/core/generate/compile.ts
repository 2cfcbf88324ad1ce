import { isObject } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { Random } from '../../base/random.ts';
import { INTEGER_FORMATS } from '../schema/formats.ts';
import { getOutline, impliedType } from '../schema/outline.ts';
import { type JsonType, jsonType } from '../schema/schema.ts';
import { compileArray } from './arrays.ts';
import { withConditions } from './conditions.ts';
import { isWhole, ObjectHint, overlay } from './hints.ts';
import { compileBoolean, compileChoice, emptinessOf } from './leaves.ts';
import { compileNumber } from './numbers.ts';
import { compileObject } from './objects.ts';
import type { Plan } from './plan.ts';
import type { Make, Run } from './run.ts';
import { compileString } from './strings.ts';
import { compileUnion, openUnionOf } from './unions.ts';

const COMPILERS: Record<JsonType, (plan: Plan, type: JsonType) => Make> = {
  string: compileString,
  integer: compileNumber,
  number: compileNumber,
  boolean: compileBoolean,
  object: compileObject,
  array: compileArray,
  null: () => () => null,
};
const ALL_TYPES = Object.keys(COMPILERS) as JsonType[];

/** The types that every member allows, the likeliest first. */
function typesOf(plan: Plan): JsonType[] {
  // `type: number` with `format: int64` is a common way to say integer.
  const isInteger = plan.all('format').some((format) => INTEGER_FORMATS.has(format));
  const lists = plan
    .all('type')
    .map((list) => list.map((type) => (isInteger && type === 'number' ? 'integer' : type)));
  const allows = (list: JsonType[], type: JsonType): boolean =>
    list.includes(type) || (type === 'integer' && list.includes('number'));
  const implied = plan.members.flatMap(({ rules }) => impliedType(rules) ?? []);
  const shown = plan.all('examples').flat().map(jsonType);
  const candidates = lists.length > 0 ? lists.flat() : [...implied, ...shown, ...ALL_TYPES];
  const types = [...new Set(candidates)].filter((type) =>
    lists.every((list) => allows(list, type)),
  );
  return types.sort((a, b) => Number(a === 'null') - Number(b === 'null'));
}

function compileTyped(plan: Plan): Make {
  const types = typesOf(plan);
  if (types.length === 0 || plan.all('never').includes(true)) {
    const [nearest = 'null'] = plan.all('type').flat();
    const make = COMPILERS[nearest](plan, nearest);
    return (run, seed, hint) => plan.settleFor(run, make(run, seed, hint));
  }
  const makers = types.map((type) => lazy(() => COMPILERS[type](plan, type)));
  const [first] = makers;
  if (first && makers.length === 1) return first();
  return (run, seed, hint) => {
    const mark = run.unsatisfied.length;
    // After two values of the likeliest type were refused, the fault may lie in the type.
    const start = Math.max(0, run.variation - 2);
    let value: unknown;
    for (let i = 0; i < makers.length && (i === 0 || run.forgive(mark)); i++) {
      value = makers[(start + i) % makers.length]?.()(run, seed, hint);
    }
    return value;
  };
}

/** The example or default that static mode serves, and what can be saved of those that do not fit. */
function authoredValues(plan: Plan): { whole: unknown; parts?: ObjectHint } {
  const names = new Set(plan.all('properties').flatMap((properties) => [...properties.keys()]));
  const offers = plan.members.flatMap((member) =>
    [...(member.rules.examples ?? []), member.rules.default].flatMap((value) =>
      value === undefined ? [] : [{ member, value }],
    ),
  );
  // The example of a base schema is valid for what extends it, but shows too little.
  const whole = offers.find(
    ({ member, value }) =>
      (!isObject(value) || getOutline(member).propertyNames.size >= names.size) &&
      plan.accepts(value),
  );
  const objects = offers
    .map(({ value }) => value)
    .filter(isObject)
    .reverse();
  return {
    whole: whole?.value,
    parts:
      objects.length > 0
        ? new ObjectHint(Object.fromEntries(objects.flatMap(Object.entries)))
        : undefined,
  };
}

/** Compiles a plan: a hint comes first, then what the author wrote, then what we make. */
export function compile(plan: Plan): Make {
  const union = openUnionOf(plan);
  const isListed = plan.members.some(({ rules }) => rules.const !== undefined || rules.enum);
  const build = lazy(() =>
    isListed
      ? compileChoice(plan)
      : union
        ? compileUnion(plan, union)
        : withConditions(plan, compileTyped(plan)),
  );
  const authored = lazy(() => authoredValues(plan));
  const takesNull = lazy(() => plan.task.taken.length === 0 && plan.accepts(null));
  const isStructured = plan.members.some(
    ({ rules }) => rules.properties ?? rules.oneOf ?? rules.anyOf,
  );

  const isUsuallyEmpty = emptinessOf(plan);

  const prefersNull = (run: Run, seed: number): boolean => {
    const { shape, vocabulary } = run.settings;
    if (run.open.length === 0 || run.variation > 0 || shape === 'maximal') return false;
    if (shape === 'edge') return new Random(~seed).chance(0.4) && takesNull();
    const isUnwanted = (run.wantsLittle && isStructured && !union) || isUsuallyEmpty(vocabulary);
    return isUnwanted === true && takesNull();
  };

  return (run, seed, hint) => {
    run.count++;
    if (isWhole(hint) && plan.accepts(hint)) return hint;
    const given = run.settings.vocabulary || run.variation > 0 ? undefined : authored();
    if (given?.whole !== undefined && !Array.isArray(hint))
      return overlay(given.whole, hint, (changed) => plan.accepts(changed));
    if (hint === undefined && prefersNull(run, seed)) return null;
    const mark = run.unsatisfied.length;
    const both =
      given?.parts && hint instanceof ObjectHint
        ? new ObjectHint({ ...given.parts.fields, ...hint.fields })
        : hint;
    const value = build()(run, seed, both ?? given?.parts);
    return run.unsatisfied.length > mark && takesNull() && run.forgive(mark) ? null : value;
  };
}
