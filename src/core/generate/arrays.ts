import { canonicalJson } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { singular } from '../../base/names.ts';
import { mixSeed, Random } from '../../base/random.ts';
import type { Schema } from '../schema/schema.ts';
import { getItemHint, ListHint } from './hints.ts';
import type { Plan } from './plan.ts';
import { compileIsUsuallyEmpty } from './realistic.ts';
import type { MakeValue, Run } from './run.ts';
import { followsSampler, sampleArrayLength } from './sampler.ts';

const MAX_UNIQUE_ATTEMPTS = 30;
const MAX_DEPTH = 32;
const MAX_CONTAINS = 1000;
const FULL_PAGE_LENGTH = 25;
/** The usual lengths of an array that is the whole body, one level down, or deeper. */
const ROOT_LENGTHS = { min: 4, max: 8 };
const TOP_LENGTHS = { min: 2, max: 5 };
const NESTED_LENGTHS = { min: 1, max: 3 };

/** Chooses a length where the schema leaves it open. Screens show the top arrays: they get more. */
function chooseUsualLength(run: Run, random: Random): number {
  const { vocabulary, shape, minItems, maxItems } = run.settings;
  if (run.variation > 1) return random.int(0, 3);
  if (run.requiredOnly) return 0;
  if (!vocabulary) return 1;

  const depth = run.objectDepth + run.arrayDepth;
  const isTop = depth <= 1;
  if (!isTop && run.objectDepth === run.depthLimit) return 1;
  if (shape === 'maximal') return isTop ? 10 : 3;
  if (shape === 'edge') {
    if (run.objectDepth > 0 && random.chance(0.4)) return 0;
    return isTop ? FULL_PAGE_LENGTH : 1;
  }

  let usual = isTop ? TOP_LENGTHS : NESTED_LENGTHS;
  if (depth === 0) usual = ROOT_LENGTHS;
  const min = Math.min(minItems ?? usual.min, maxItems ?? Infinity);
  const max = Math.max(maxItems ?? usual.max, minItems ?? 0);
  return random.int(min, max);
}

interface ArrayLayout {
  minItems: number;
  maxItems: number;
  /** This exceeds `minItems` if more items are needed to reach those that match `contains`. */
  requiredLength: number;
  /** How many leading items have a schema of their own, from `prefixItems` or `contains`. */
  fixedLength: number;
  /** Returns the schemas for the item at an index. `Infinity` stands for all remaining items. */
  getItemSchemas(index: number): Schema[];
}

function readLayout(plan: Plan): ArrayLayout {
  const contained = plan.members.flatMap(({ rules }): Schema[] => {
    if (!rules.contains) return [];
    return new Array(Math.min(rules.minContains ?? 1, MAX_CONTAINS)).fill(rules.contains);
  });
  const tupleLength = Math.max(0, ...plan.all('prefixItems').map(({ length }) => length));
  const getDeclaredSchemas = (index: number): Schema[] => {
    const own = plan.members.flatMap(
      ({ rules }) => rules.prefixItems?.[index] ?? rules.items ?? [],
    );
    const isEvaluated = own.length > 0 || index < tupleLength + contained.length;
    return isEvaluated ? own : plan.all('unevaluatedItems');
  };

  const minItems = Math.max(contained.length, ...plan.all('minItems'));
  let maxItems = Math.min(...plan.all('maxItems'));
  const isClosed = getDeclaredSchemas(Infinity).some(({ rules }) => rules.never);
  if (isClosed) {
    // Unlike `items: false`, `unevaluatedItems: false` allows the items that match `contains`.
    const room = getDeclaredSchemas(tupleLength).length > 0 ? 0 : contained.length;
    maxItems = Math.min(maxItems, tupleLength + room);
  }

  // The items that must match `contains` go after the tuple, if there is room.
  const containsStart = Math.max(0, Math.min(tupleLength, maxItems - contained.length));
  const containsEnd = containsStart + contained.length;
  return {
    minItems,
    maxItems,
    requiredLength: contained.length > 0 ? Math.max(minItems, containsEnd) : minItems,
    fixedLength: Math.max(tupleLength, containsEnd),
    getItemSchemas(index) {
      const declared = getDeclaredSchemas(index);
      const contains = contained[index - containsStart];
      return contains ? [...declared, contains] : declared;
    },
  };
}

export function compileArray(plan: Plan): MakeValue {
  const { minItems, maxItems, requiredLength, fixedLength, getItemSchemas } = readLayout(plan);
  const isUnique = plan.all('uniqueItems').includes(true);
  const hasItemSchema = fixedLength > 0 || getItemSchemas(Infinity).length > 0;
  const isUsuallyEmpty = compileIsUsuallyEmpty(plan);
  const lazyItemPlan = (index: number): (() => Plan) =>
    lazy(() => plan.child(getItemSchemas(index), singular(plan.task.name), plan.task.parent));
  const fixedPlans = Array.from({ length: fixedLength }, (_, i) => lazyItemPlan(i));
  const restPlan = lazyItemPlan(Infinity);
  const getSampleLength = lazy(() => sampleArrayLength(hasItemSchema));

  const chooseUnhintedLength = (run: Run, seed: number): number => {
    if (fixedLength > 0 && !run.requiredOnly && run.variation < 2) return fixedLength;
    if (followsSampler(plan, run) && !run.requiredOnly) return getSampleLength();
    if (!hasItemSchema && run.variation === 0 && run.objectDepth > 0) return 0;
    return chooseUsualLength(run, new Random(seed));
  };

  const chooseLength = (run: Run, seed: number, hint: unknown): number => {
    if (Array.isArray(hint)) return hint.length;
    const { shape, vocabulary } = run.settings;
    if (run.objectDepth > 0 && shape === undefined && isUsuallyEmpty(vocabulary)) return 0;
    const length = chooseUnhintedLength(run, seed);
    if (!(hint instanceof ListHint) || hint.maxItems === Infinity) return length;
    // A client that asks for a page gets a full one, so that its paging controls can be tried.
    const fillsPage = vocabulary && !run.requiredOnly;
    return Math.min(hint.maxItems, fillsPage ? Math.max(length, FULL_PAGE_LENGTH) : length);
  };

  return (run, seed, hint) => {
    const items: unknown[] = [];
    if (run.arrayDepth >= MAX_DEPTH) return minItems > 0 ? plan.fail(run, items) : items;
    const length = Math.min(maxItems, Math.max(requiredLength, chooseLength(run, seed, hint)));
    const seen = new Set<string>();
    const outerSeed = run.objectSeed;
    run.arrayDepth++;

    for (let i = 0; i < length; i++) {
      const isOptional = i >= requiredLength;
      if (run.isOverSizeLimit || (isOptional && run.isOverBudget)) break;
      const itemPlan = (fixedPlans[i] ?? restPlan)();
      const mark = run.failures.length;
      run.objectSeed = mixSeed(seed, i);
      let item = itemPlan.make(run, run.objectSeed, getItemHint(hint, i));
      // A repeated tag looks wrong even where the schema allows it.
      const isTag = run.settings.vocabulary && isOptional && typeof item === 'string';

      if (isUnique) {
        for (let retry = 0; retry < MAX_UNIQUE_ATTEMPTS && seen.has(canonicalJson(item)); retry++) {
          run.discardFailuresSince(mark);
          // Variations from the index upwards are likely to be unused. The low ones come second.
          const half = MAX_UNIQUE_ATTEMPTS / 2;
          const variation = retry < half ? i + retry : retry - half + 1;
          item = run.withVariation(variation, () =>
            itemPlan.make(run, mixSeed(run.objectSeed, retry)),
          );
        }
      }

      let isDuplicate = false;
      if (isUnique || isTag) {
        const key = canonicalJson(item);
        isDuplicate = seen.has(key);
        seen.add(key);
      }
      if (isOptional) {
        const hasFailed = run.discardFailuresSince(mark);
        if (hasFailed || isDuplicate) break;
      }
      if (isDuplicate) plan.fail(run, item);
      items.push(item);
    }

    run.arrayDepth--;
    run.objectSeed = outerSeed;
    return items.length < minItems ? plan.fail(run, items) : items;
  };
}
