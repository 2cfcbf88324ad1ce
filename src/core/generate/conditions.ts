import { isObject } from '../../base/json.ts';
import { mixSeed } from '../../base/random.ts';
import type { Schema } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import type { Plan } from './plan.ts';
import type { MakeValue } from './run.ts';

const MAX_ATTEMPTS = 16;
/** The caller that chose a branch retries too, and the attempts of each level would multiply. */
const MAX_ATTEMPTS_IN_BRANCH = 2;

function hasConditions({ rules }: Schema): boolean {
  const keywords = [
    rules.not,
    rules.if,
    rules.dependentSchemas,
    rules.unevaluatedProperties,
    rules.unevaluatedItems,
    rules.maxContains,
  ];
  return keywords.some((keyword) => keyword !== undefined);
}

/** Returns the `then`, `else` and dependent schemas that a value triggers and the plan lacks. */
function findTriggeredSchemas(plan: Plan, value: unknown): Schema[] {
  const triggered: Schema[] = [];
  for (const { rules } of plan.members) {
    if (rules.if) {
      const branch = accepts(rules.if, value, plan.task.side) ? rules.then : rules.else;
      if (branch) triggered.push(branch);
    }
    for (const [name, schema] of rules.dependentSchemas ?? []) {
      if (isObject(value) && Object.hasOwn(value, name)) triggered.push(schema);
    }
  }
  return triggered.filter((schema) => !plan.members.includes(schema));
}

/**
 * Handles the keywords that can only be checked afterwards, such as `not` and `if`. It makes a
 * value, adapts it to the schemas that the value triggers, and tries another if that fails.
 */
export function withConditions(plan: Plan, make: MakeValue): MakeValue {
  if (!plan.members.some(hasConditions)) return make;
  const maxAttempts = plan.task.branches.length > 0 ? MAX_ATTEMPTS_IN_BRANCH : MAX_ATTEMPTS;

  const makeAndAdapt: MakeValue = (run, seed, hint) => {
    const mark = run.failures.length;
    const value = make(run, seed, hint);
    if (plan.accepts(value)) return value;
    const branches = findTriggeredSchemas(plan, value);
    if (branches.length === 0) return value;
    run.discardFailuresSince(mark);
    // The first value becomes the hint, so that its valid parts are kept.
    return plan.narrow({ branches }).make(run, seed, value);
  };

  return (run, seed, hint) => {
    if (run.isProbe) return make(run, seed, hint);
    const mark = run.failures.length;
    let nearest: unknown;
    for (let attempt = 0; attempt < maxAttempts; attempt++) {
      const attemptSeed = attempt === 0 ? seed : mixSeed(seed, attempt);
      // After two failures, the hint itself may be the cause.
      const attemptHint = attempt < 2 ? hint : undefined;
      const value = run.withVariation(attempt, () => makeAndAdapt(run, attemptSeed, attemptHint));
      run.discardFailuresSince(mark);
      if (plan.accepts(value)) return value;
      if (attempt === 0) nearest = value;
      if (run.isOverBudget) break;
    }
    return plan.fail(run, nearest);
  };
}
