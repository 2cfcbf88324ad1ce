import { Random } from '../../base/random.ts';
import type { JsonType } from '../schema/schema.ts';
import type { Plan } from './plan.ts';
import { compileRealistic } from './realistic.ts';
import type { MakeValue } from './run.ts';
import { sampleBoolean } from './sampler.ts';

function compileChoice(plan: Plan, type: JsonType, options: unknown[]): MakeValue {
  const valid = options.filter((value) => plan.accepts(value));
  if (valid.length === 0) return (run) => plan.fail(run, options[0] ?? null);
  const nonNull = valid.filter((value) => value !== null);
  const preferred = nonNull.length > 0 ? nonNull : valid;
  const usesVocabulary = plan.all('faker').length > 0 || type === 'boolean';
  const makeRealistic = usesVocabulary ? compileRealistic(plan, type) : undefined;

  return (run, seed) => {
    // Null is used only after every other value has had its turn.
    const choices = run.variation >= preferred.length ? valid : preferred;
    if (!run.settings.vocabulary) return choices[run.variation % choices.length];
    const random = new Random(seed);
    return makeRealistic?.(run, random) ?? random.pick(choices);
  };
}

/** Compiles a schema that has `const` or `enum`. */
export function compileEnum(plan: Plan): MakeValue {
  const lists = plan.members.flatMap(({ rules }) => {
    if (rules.const !== undefined) return [[rules.const]];
    return rules.enum ? [rules.enum] : [];
  });
  // A valid value is in every list, so the shortest list is enough.
  const [shortest = []] = lists.sort((a, b) => a.length - b.length);
  return compileChoice(plan, 'string', shortest);
}

export function compileBoolean(plan: Plan): MakeValue {
  // Static mode takes the first valid option.
  const sampled = sampleBoolean();
  return compileChoice(plan, 'boolean', [sampled, !sampled]);
}
