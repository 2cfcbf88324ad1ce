import { isObject } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { mixSeed, Random } from '../../base/random.ts';
import { getOutline } from '../schema/outline.ts';
import { type Schema, withAllOf } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { isNullSchema } from '../schema/visibility.ts';
import { getFieldHints, isPartialHint } from './hints.ts';
import type { Plan } from './plan.ts';
import type { MakeValue, Run } from './run.ts';

const MAX_ROUNDS = 8;
/** A hint that names a branch through the discriminator outweighs its other properties. */
const DISCRIMINATOR_SCORE = 100;
/** Ranks branches by the likely size of their values. */
const SIZE = { scalar: 0, null: 1, array: 2, object: 3 };

type Union = readonly Schema[];

interface Branch {
  schema: Schema;
  size: number;
  plan(): Plan;
  /** This plan leaves out what other branches require, so that only this branch matches. */
  exclusivePlan(): Plan;
}

/** Returns the first union of a plan whose branch has not been chosen yet. */
export function findUnresolvedUnion({ members, task }: Plan): Union | undefined {
  const unions = members.flatMap(({ rules }) => [
    rules.oneOf,
    rules.anyOf,
    rules.discriminator?.subtypes,
  ]);
  return unions.find((union) => {
    if (!union?.length || task.resolvedUnions.includes(union)) return false;
    // A subtype that extends its parent through `allOf` is itself the choice.
    return !union.some((branch) => members.includes(branch));
  });
}

const listRequired = (schema: Schema): string[] =>
  withAllOf([schema]).flatMap(({ rules }) => rules.required ?? []);

function estimateSize(schema: Schema): number {
  if (isNullSchema(schema)) return SIZE.null;
  const { types } = getOutline(schema);
  if (types.has('object')) return SIZE.object;
  return types.has('array') ? SIZE.array : SIZE.scalar;
}

function createBranch(plan: Plan, union: Union, schema: Schema): Branch {
  const choices = { branches: [schema], resolvedUnions: [union] };
  return {
    schema,
    size: estimateSize(schema),
    plan: lazy(() => plan.narrow(choices)),
    exclusivePlan: lazy(() => {
      const ownRequired = new Set(listRequired(schema));
      const omittedNames = union.flatMap(listRequired).filter((name) => !ownRequired.has(name));
      return plan.narrow({ ...choices, omittedNames });
    }),
  };
}

/** Null, an error or a deleted record is valid, but is of little use for building a screen. */
const isLastResort = ({ schema }: Branch): boolean =>
  isNullSchema(schema) || /^(deleted|empty)|error$/i.test(schema.name ?? '');

/** Scores a branch by how much of a hint it can keep. */
function scoreBranch(plan: Plan, branch: Schema, hint: unknown): number {
  const outline = getOutline(branch);
  const discriminators = plan.all('discriminator');
  let isNamed = false;
  let score = 0;
  for (const [name, value] of Object.entries(getFieldHints(hint) ?? {})) {
    isNamed ||= discriminators.some(
      ({ mapping }) => mapping.get(String(value)) === branch || value === branch.name,
    );
    if (!outline.propertyNames.has(name)) continue;
    const isKept =
      isPartialHint(value) ||
      outline.property(name).schemas.every((schema) => accepts(schema, value, plan.task.side));
    score += isKept ? 1 : -1;
  }
  return isNamed ? score + DISCRIMINATOR_SCORE : score;
}

/**
 * Branches that require nothing and allow anything all match the same objects, which `oneOf`
 * forbids. This adds a property of each other branch, with a value that this other branch rejects.
 */
function excludeOtherBranches(plan: Plan, union: Union, chosen: Schema, value: unknown): unknown {
  if (!isObject(value)) return value;
  const { side } = plan.task;
  let object = value;
  for (const other of union) {
    if (other === chosen || !accepts(other, object, side)) continue;
    const candidates = [...getOutline(other).propertyNames]
      .filter((name) => !Object.hasOwn(object, name))
      .flatMap((name) => [null, false, ''].map((wrong) => ({ ...object, [name]: wrong })));
    const exclusive = candidates.find(
      (candidate) => !accepts(other, candidate, side) && accepts(chosen, candidate, side),
    );
    object = exclusive ?? object;
  }
  return object;
}

/** The first round tries a branch with all its properties, before it leaves any out. */
function listPlansToTry(branch: Branch, round: number): (() => Plan)[] {
  return round === 0 ? [branch.plan, branch.exclusivePlan] : [branch.exclusivePlan];
}

export function compileUnion(plan: Plan, union: Union): MakeValue {
  const branches = union.map((schema) => createBranch(plan, union, schema));
  const preferred = branches.filter((branch) => !isLastResort(branch));
  const lastResorts = branches.filter(isLastResort);
  const smallestFirst = branches.toSorted((a, b) => a.size - b.size);
  // Given the choice of an id or its object, an API sends the id unless asked to expand it.
  const isExpandable =
    branches[0]?.size === SIZE.scalar &&
    branches.slice(1).every(({ schema, size }) => size === SIZE.object && schema.name);
  // The caller that chose an outer branch retries too, and the rounds would multiply.
  const rounds = plan.task.branches.length > 0 ? 1 : MAX_ROUNDS;

  const orderBranches = (run: Run, seed: number, hint: unknown): Branch[] => {
    const prefersSmall = run.requiredOnly || (isExpandable && run.settings.shape !== 'maximal');
    if (prefersSmall && run.objectDepth > 0 && hint === undefined && run.variation === 0) {
      return smallestFirst;
    }
    const rotation = run.settings.vocabulary ? new Random(seed).int(0, 1000) : run.variation;
    const start = rotation % (preferred.length || 1);
    const order = [...preferred.slice(start), ...preferred.slice(0, start), ...lastResorts];
    if (!getFieldHints(hint)) return order;
    const scores = new Map(order.map((branch) => [branch, scoreBranch(plan, branch.schema, hint)]));
    return order.sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
  };

  return (run, seed, hint) => {
    const order = orderBranches(run, seed, hint);
    const mark = run.failures.length;
    const rejected: { schema: Schema; value: unknown }[] = [];

    for (let round = 0; round < rounds; round++) {
      const roundSeed = round === 0 ? seed : mixSeed(seed, round);
      // After two rounds, the hint itself may be the cause.
      const roundHint = round < 2 ? hint : undefined;
      for (const branch of order) {
        let previousPlan: Plan | undefined;
        for (const getPlan of listPlansToTry(branch, round)) {
          if (rejected.length > 0 && run.isOverBudget) break;
          const branchPlan = getPlan();
          if (branchPlan === previousPlan) continue;
          previousPlan = branchPlan;
          const value = run.withVariation(round, () => branchPlan.make(run, roundSeed, roundHint));
          if (run.isProbe) return value;
          run.discardFailuresSince(mark);
          if (plan.accepts(value)) return value;
          rejected.push({ schema: branch.schema, value });
        }
      }
    }

    for (const { schema, value } of rejected.slice(0, 2 * order.length)) {
      const exclusive = excludeOtherBranches(plan, union, schema, value);
      if (exclusive !== value && plan.accepts(exclusive)) return exclusive;
    }
    return plan.fail(run, rejected[0]?.value);
  };
}
