import { isObject } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { mix, Random } from '../../base/random.ts';
import { getOutline } from '../schema/outline.ts';
import { type Schema, withAllOf } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { isNullSchema } from '../schema/visibility.ts';
import { hintedFields, isPartial } from './hints.ts';
import type { Plan } from './plan.ts';
import type { Make, Run } from './run.ts';

const ROUNDS = 8;

/** The first union of a plan that has no branch yet. */
export function openUnionOf({ members, task }: Plan): readonly Schema[] | undefined {
  const unions = members.flatMap(({ rules }) => [
    rules.oneOf,
    rules.anyOf,
    rules.discriminator?.subtypes,
  ]);
  return unions.find(
    (union) =>
      union?.length &&
      !task.settled.includes(union) &&
      !union.some((branch) => members.includes(branch)),
  );
}

const requiredBy = (branch: Schema): string[] =>
  withAllOf([branch]).flatMap(({ rules }) => rules.required ?? []);

/** How much of a hint a branch can keep. */
function affinity(plan: Plan, branch: Schema, hint: unknown): number {
  const outline = getOutline(branch);
  const fields = Object.entries(hintedFields(hint) ?? {}).filter(([name]) =>
    outline.propertyNames.has(name),
  );
  const keeps = ([name, value]: [string, unknown]): boolean =>
    isPartial(value) ||
    outline.property(name).schemas.every((schema) => accepts(schema, value, plan.task.side));
  const isNamed = Object.values(hintedFields(hint) ?? {}).some((value) =>
    plan
      .all('discriminator')
      .some(({ mapping }) => mapping.get(String(value)) === branch || value === branch.name),
  );
  return fields.reduce((sum, field) => sum + (keeps(field) ? 1 : -1), isNamed ? 100 : 0);
}

/**
 * Branches that require nothing and allow anything all match the same objects.
 * The only way out is a property of the rival, with a value that the rival refuses.
 */
function spoilRivals(plan: Plan, union: readonly Schema[], own: Schema, value: unknown): unknown {
  if (!isObject(value)) return value;
  const { side } = plan.task;
  let object = value;
  for (const rival of union) {
    if (rival === own || !accepts(rival, object, side)) continue;
    const names = [...getOutline(rival).propertyNames].filter(
      (name) => !Object.hasOwn(object, name),
    );
    const spoilt = names.flatMap((name) =>
      [null, false, ''].map((spoiler) => ({ ...object, [name]: spoiler })),
    );
    object =
      spoilt.find(
        (candidate) => !accepts(rival, candidate, side) && accepts(own, candidate, side),
      ) ?? object;
  }
  return object;
}

export function compileUnion(plan: Plan, union: readonly Schema[]): Make {
  const branches = union.map((schema) => {
    const own = new Set(requiredBy(schema));
    const avoided = lazy(() =>
      union
        .flatMap((rival) => (rival === schema ? [] : requiredBy(rival)))
        .filter((name) => !own.has(name)),
    );
    const { types } = getOutline(schema);
    return {
      schema,
      weight: isNullSchema(schema) ? 1 : types.has('object') ? 3 : types.has('array') ? 2 : 0,
      plain: lazy(() => plan.narrow({ taken: [schema], settled: [union] })),
      distinct: lazy(() => plan.narrow({ taken: [schema], settled: [union], avoided: avoided() })),
    };
  });
  // Null, an error or a tombstone is valid, but not what anyone builds a screen on.
  const isMeagre = ({ schema }: { schema: Schema }): boolean =>
    isNullSchema(schema) || /^(deleted|empty)|error$/i.test(schema.name ?? '');
  const substantial = branches.filter((branch) => !isMeagre(branch));
  const meagre = branches.filter(isMeagre);
  // An id or the object that it names: APIs send the id unless they are asked to expand it.
  const isExpandable =
    branches[0]?.weight === 0 &&
    branches.slice(1).every(({ schema, weight }) => weight === 3 && schema.name);
  const lightestFirst = branches.toSorted((a, b) => a.weight - b.weight);

  const orderFor = (run: Run, seed: number, hint: unknown): typeof branches => {
    const wantsLight = run.wantsLittle || (isExpandable && run.settings.shape !== 'maximal');
    if (wantsLight && run.open.length > 0 && hint === undefined && run.variation === 0)
      return lightestFirst;
    const start =
      (run.settings.vocabulary ? new Random(seed).int(0, 1000) : run.variation) %
      (substantial.length || 1);
    const order = [...substantial.slice(start), ...substantial.slice(0, start), ...meagre];
    if (!hintedFields(hint)) return order;
    const scores = new Map(order.map((branch) => [branch, affinity(plan, branch.schema, hint)]));
    return order.sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
  };

  return (run, seed, hint) => {
    const order = orderFor(run, seed, hint);
    const mark = run.unsatisfied.length;
    const refused: [Schema, unknown][] = [];
    const rounds = plan.task.taken.length > 0 ? 1 : ROUNDS;
    for (let round = 0; round < rounds; round++) {
      for (const { schema, plain, distinct } of order) {
        for (const narrowed of round > 0 ? [distinct] : [plain, distinct]) {
          if (
            refused.length > 0 &&
            (run.isTired || (round === 0 && narrowed === distinct && distinct() === plain()))
          )
            continue;
          const value = run.vary(round, () =>
            narrowed().make(
              run,
              round === 0 ? seed : mix(seed, round),
              round < 2 ? hint : undefined,
            ),
          );
          if (run.isProbe) return value;
          run.forgive(mark);
          if (plan.accepts(value)) return value;
          refused.push([schema, value]);
        }
      }
    }
    for (const [schema, value] of refused.slice(0, 2 * order.length)) {
      const spoilt = spoilRivals(plan, union, schema, value);
      if (spoilt !== value && plan.accepts(spoilt)) return spoilt;
    }
    return plan.settleFor(run, refused[0]?.[1]);
  };
}
