import { isObject } from '../../base/json.ts';
import { mix } from '../../base/random.ts';
import type { Schema } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import type { Plan } from './plan.ts';
import type { Make } from './run.ts';

const ATTEMPTS = 16;

/** The `then`, `else` and dependent schemas that a value has called upon itself, and that the plan has not taken. */
function consequences(plan: Plan, value: unknown): Schema[] {
  const applied = plan.members.flatMap(({ rules }) => {
    const dependent = [...(rules.dependentSchemas ?? [])].filter(
      ([name]) => isObject(value) && Object.hasOwn(value, name),
    );
    const branch = rules.if && (accepts(rules.if, value, plan.task.side) ? rules.then : rules.else);
    return [...(branch ? [branch] : []), ...dependent.map(([, schema]) => schema)];
  });
  return applied.filter((schema) => !plan.members.includes(schema));
}

/**
 * Handles the keywords that cannot be built towards, such as `not` and `if`: makes a value, sees what follows
 * from it, mends it to fit, and failing that tries another.
 */
export function withConditions(plan: Plan, make: Make): Make {
  const isConditional = plan.members.some(
    ({ rules }) =>
      (rules.not ??
        rules.if ??
        rules.dependentSchemas ??
        rules.unevaluatedProperties ??
        rules.unevaluatedItems) ||
      rules.maxContains !== undefined,
  );
  if (!isConditional) return make;

  const attempt: Make = (run, seed, hint) => {
    const mark = run.unsatisfied.length;
    const value = make(run, seed, hint);
    const taken = plan.accepts(value) ? [] : consequences(plan, value);
    if (taken.length === 0) return value;
    run.forgive(mark);
    return plan.narrow({ taken }).make(run, seed, value);
  };

  return (run, seed, hint) => {
    if (run.isProbe) return make(run, seed, hint);
    const mark = run.unsatisfied.length;
    // Whoever narrowed the plan will try again too, and the attempts would multiply.
    const attempts = plan.task.taken.length > 0 ? 2 : ATTEMPTS;
    let nearest: unknown;
    for (let i = 0; i < attempts && (i === 0 || !run.isTired); i++) {
      const value = run.vary(i, () =>
        attempt(run, i === 0 ? seed : mix(seed, i), i < 2 ? hint : undefined),
      );
      run.forgive(mark);
      if (plan.accepts(value)) return value;
      if (i === 0) nearest = value;
    }
    return plan.settleFor(run, nearest);
  };
}
