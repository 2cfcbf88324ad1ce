// Compares the keywords that apply a subschema to items, to keys, or under a condition.
import { getOutline } from '../../../core/schema/outline.ts';
import type { Rules, Schema } from '../../../core/schema/schema.ts';
import { type ChangeRule, mapPair, type Pair } from '../change.ts';
import { locateKeyword } from './constraints.ts';
import { type Findings, type Step, toEffect } from './difference.ts';
import type { Fingerprints } from './fingerprints.ts';
import { collect, type Variant } from './variants.ts';

const FULL_DEPTH = 12;

export function compareItems(variants: Pair<Variant>, found: Findings): void {
  const getRest = ({ items, unevaluatedItems }: Rules): Schema | undefined =>
    items ?? unevaluatedItems;
  const descend = (index: number | undefined): void => {
    const schemas = mapPair(variants, ({ members }) =>
      members.flatMap(
        ({ rules }) => rules.prefixItems?.[index ?? Infinity] ?? getRest(rules) ?? [],
      ),
    );
    const { holder } = locateKeyword(variants, 'items', 'prefixItems');
    found.descents.push({ ...schemas, step: { kind: 'item', index }, holder, variants });
  };
  const tuples = [...collect(variants.old, 'prefixItems'), ...collect(variants.new, 'prefixItems')];
  const tupleLength = Math.max(0, ...tuples.map(({ length }) => length));
  for (let i = 0; i < tupleLength; i++) descend(i);
  descend(undefined);
}

/**
 * A keyword whose subschemas only ever add demands. Each has a key, by which the sides are paired.
 */
interface Demand {
  keyword: ChangeRule & keyof Rules;
  step: Step;
  list(rules: Rules): [key: string, schema: Schema | undefined][];
}

const DEMANDS: Demand[] = [
  { keyword: 'contains', step: { kind: 'item' }, list: ({ contains }) => [['', contains]] },
  {
    keyword: 'propertyNames',
    step: { kind: 'key' },
    list: ({ propertyNames }) => [['', propertyNames]],
  },
  {
    keyword: 'patternProperties',
    step: { kind: 'otherProperty' },
    list: ({ patternProperties = [] }) =>
      patternProperties.map(([{ source }, schema]) => [source, schema]),
  },
  {
    keyword: 'dependentSchemas',
    step: { kind: 'same' },
    list: (rules) => [...(rules.dependentSchemas ?? [])],
  },
];

/** Every key is a string, so saying that demands nothing. */
function demandsNothing(schema: Schema, { keyword }: Demand): boolean {
  if (keyword !== 'propertyNames') return false;
  const keywords = getOutline(schema).members.flatMap(({ rules }) =>
    Object.entries(rules).filter(
      ([name, value]) => value && name !== 'type' && name !== 'description',
    ),
  );
  return keywords.length === 0;
}

function compareDemand(variants: Pair<Variant>, demand: Demand, found: Findings): void {
  const { keyword, step } = demand;
  const lists = mapPair(variants, ({ members }) =>
    members
      .flatMap(({ rules }) => demand.list(rules))
      .filter(([, schema]) => schema && !demandsNothing(schema, demand)),
  );
  for (const key of new Set([...lists.old, ...lists.new].map(([name]) => name))) {
    const schemas = mapPair(lists, (list) =>
      list.flatMap(([name, schema]) => (name === key && schema ? schema : [])),
    );
    const place = locateKeyword(variants, keyword);
    if (schemas.old.length > 0 && schemas.new.length > 0) {
      found.descents.push({ ...schemas, step, holder: place.holder, variants });
      continue;
    }
    const isAdded = schemas.new.length > 0;
    // In a closed object, a pattern is what lets a property in.
    const without = isAdded ? variants.old : variants.new;
    const admits =
      keyword === 'patternProperties' &&
      collect(without, 'additionalProperties').some(({ rules }) => rules.never);
    const effect = isAdded === admits ? 'widens' : 'narrows';
    const phrase = `${isAdded ? 'has a new' : 'lost its'} "${keyword}"${key && ` for ${key}`}`;
    found.differences.push({ ...place, rule: keyword, effect, phrase, detail: [isAdded, key] });
  }
}

function compareContainsCounts(variants: Pair<Variant>, found: Findings): void {
  if (collect(variants.old, 'contains').length * collect(variants.new, 'contains').length === 0)
    return;
  const ranges = mapPair(variants, (variant) => ({
    min: collect(variant, 'minContains')[0] ?? 1,
    max: collect(variant, 'maxContains')[0] ?? Infinity,
  }));
  const isTighter = (one: typeof ranges.old, other: typeof ranges.old): boolean =>
    one.min > other.min || one.max < other.max;
  const effect = toEffect(isTighter(ranges.new, ranges.old), isTighter(ranges.old, ranges.new));
  if (effect === 'none') return;
  const texts = mapPair(ranges, ({ min, max }) =>
    max === Infinity ? `${min} or more` : `${min} to ${max}`,
  );
  const phrase = `must have ${texts.new} items that match "contains", where it was ${texts.old}`;
  found.differences.push({
    ...locateKeyword(variants, 'contains'),
    rule: 'contains',
    effect,
    phrase,
    detail: texts,
  });
}

/** A narrower `not` or `if` can make a schema wider, so these two are only checked for equality. */
function compareCondition(
  variants: Pair<Variant>,
  keyword: 'not' | 'if',
  fingerprints: Fingerprints,
  found: Findings,
): void {
  const holders = mapPair(variants, ({ members }) => {
    const inForce = members.filter(
      ({ rules }) => rules[keyword] && (keyword === 'not' || (rules.then ?? rules.else)),
    );
    return new Map(
      inForce.map((member) => [
        fingerprints.get(member.rules[keyword] as Schema, FULL_DEPTH),
        member,
      ]),
    );
  });
  for (const [key, holder] of keyword === 'if' ? holders.new : []) {
    const old = holders.old.get(key);
    for (const outcome of old ? (['then', 'else'] as const) : []) {
      const schemas = mapPair({ old, new: holder }, (member) =>
        [member?.rules[outcome] ?? []].flat(),
      );
      found.descents.push({ ...schemas, step: { kind: 'same' }, holder, variants });
    }
  }
  const hasMore = (one: Map<number, Schema>, other: Map<number, Schema>): boolean =>
    [...one.keys()].some((key) => !other.has(key));
  const effect = toEffect(hasMore(holders.new, holders.old), hasMore(holders.old, holders.new));
  if (effect === 'none') return;
  const verb = { narrows: 'has a new', widens: 'lost its', both: 'changed its' }[effect];
  found.differences.push({
    ...locateKeyword(variants, keyword),
    rule: keyword,
    effect,
    weight: effect === 'both' ? 'doubtful' : 'breaking',
    phrase: `${verb} "${keyword}"`,
    detail: effect,
  });
}

export function compareSubschemas(
  variants: Pair<Variant>,
  fingerprints: Fingerprints,
  found: Findings,
): void {
  const { kind } = variants.new;
  for (const demand of DEMANDS) {
    if (kind === (demand.keyword === 'contains' ? 'array' : 'object'))
      compareDemand(variants, demand, found);
  }
  if (kind === 'array') compareContainsCounts(variants, found);
  compareCondition(variants, 'not', fingerprints, found);
  compareCondition(variants, 'if', fingerprints, found);
}
