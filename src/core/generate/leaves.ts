import { Random } from '../../base/random.ts';
import { getOutline } from '../schema/outline.ts';
import type { JsonType } from '../schema/schema.ts';
import type { Plan } from './plan.ts';
import type { Invent, Make, Run, Vocabulary } from './run.ts';

const TRIALS = 4;

export const formatsOf = (plan: Plan): string[] => [
  ...plan.all('format'),
  ...plan.all('isBase64').map(() => 'byte'),
];

/** Finds the vocabulary's ways to invent a value for a plan, and keeps those whose values can pass. */
function workingSources(plan: Plan, type: JsonType, vocabulary: Vocabulary): Invent[] {
  const { name, parent, schemas, owner } = plan.task;
  const place = {
    name,
    parent,
    type,
    format: formatsOf(plan)[0],
    faker: plan.all('faker')[0],
    isReference: plan.task.settled
      .flat()
      .some((branch) => branch.name !== undefined && getOutline(branch).propertyNames.has('id')),
    example: [...plan.all('examples').flat(), ...plan.all('default')].find((value) =>
      plan.accepts(value),
    ),
  };
  const source =
    plan.members.find(({ rules }) => rules.faker !== undefined)?.source ?? schemas[0]?.source;
  const canPass = (invent: Invent): boolean =>
    Array.from({ length: TRIALS }).some((_, i) => plan.accepts(invent(new Random(i), i)));
  return vocabulary
    .sourcesFor(place, (message) => source && owner.warn(source, message))
    .filter(canPass);
}

/** Gives a valid, believable value, or undefined where the vocabulary has none. */
export function compileInvention(
  plan: Plan,
  type: JsonType,
): (run: Run, random: Random) => unknown {
  let sources: Invent[] | undefined;
  return (run, random) => {
    const { vocabulary } = run.settings;
    if (!vocabulary || run.variation > 8) return undefined;
    sources ??= workingSources(plan, type, vocabulary);
    for (const invent of sources) {
      for (let i = 0; i < TRIALS; i++) {
        const value = invent(random, run.scene + run.variation + i);
        if (run.isProbe || plan.accepts(value)) return value;
      }
    }
    return undefined;
  };
}

export function emptinessOf({ task }: Plan): (vocabulary: Vocabulary | undefined) => boolean {
  let isEmpty: boolean | undefined;
  return (vocabulary) => {
    isEmpty ??= vocabulary?.isUsuallyEmpty(task.name, task.parent);
    return vocabulary !== undefined && isEmpty === true;
  };
}

function compileAmong(plan: Plan, type: JsonType, listed: unknown[]): Make {
  const valid = listed.filter((value) => plan.accepts(value));
  const values = valid.some((value) => value !== null)
    ? valid.filter((value) => value !== null)
    : valid;
  if (values.length === 0) return (run) => plan.settleFor(run, listed[0] ?? null);
  const invent =
    plan.all('faker').length > 0 || type === 'boolean' ? compileInvention(plan, type) : undefined;
  return (run, seed) => {
    const choices = run.variation >= values.length ? valid : values;
    if (!run.settings.vocabulary) return choices[run.variation % choices.length];
    const random = new Random(seed);
    return invent?.(run, random) ?? random.pick(choices);
  };
}

/** For a schema with `const` or `enum`. */
export function compileChoice(plan: Plan): Make {
  const lists = plan.members.flatMap(({ rules }) =>
    rules.const !== undefined ? [[rules.const]] : rules.enum ? [rules.enum] : [],
  );
  return compileAmong(plan, 'string', lists.sort((a, b) => a.length - b.length)[0] ?? []);
}

export const compileBoolean = (plan: Plan): Make => compileAmong(plan, 'boolean', [true, false]);
