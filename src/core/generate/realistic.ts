// Connects plans to the vocabulary, which supplies the realistic values of dynamic mode.
import { Random } from '../../base/random.ts';
import { getOutline } from '../schema/outline.ts';
import type { JsonType } from '../schema/schema.ts';
import type { Plan } from './plan.ts';
import type { Run, ValueContext, ValueSource, Vocabulary } from './run.ts';

const ATTEMPTS_PER_SOURCE = 4;
/** After this many retries, the vocabulary has probably run out of different values. */
const MAX_VARIATION = 8;

function describeValue(plan: Plan, type: JsonType): ValueContext {
  const { name, parent, resolvedUnions } = plan.task;
  const examples = [...plan.all('examples').flat(), ...plan.all('default')];
  const isReference = resolvedUnions
    .flat()
    .some((branch) => branch.name !== undefined && getOutline(branch).propertyNames.has('id'));
  return {
    name,
    parent,
    type,
    format: plan.formats[0],
    faker: plan.all('faker')[0],
    isReference,
    example: examples.find((value) => plan.accepts(value)),
  };
}

/** Tries each of the vocabulary's sources up front, and keeps those that can give a valid value. */
function findUsableSources(plan: Plan, type: JsonType, vocabulary: Vocabulary): ValueSource[] {
  const { schemas, owner } = plan.task;
  const schema = plan.members.find(({ rules }) => rules.faker !== undefined) ?? schemas[0];
  const warn = (message: string): void => {
    if (schema) owner.warn(schema.source, message);
  };
  const isUsable = (source: ValueSource): boolean => {
    for (let i = 0; i < ATTEMPTS_PER_SOURCE; i++) {
      if (plan.accepts(source(new Random(i), i))) return true;
    }
    return false;
  };
  return vocabulary.findSources(describeValue(plan, type), warn).filter(isUsable);
}

/** The result makes a valid, realistic value, or returns undefined if the vocabulary has none. */
export function compileRealistic(
  plan: Plan,
  type: JsonType,
): (run: Run, random: Random) => unknown {
  let sources: ValueSource[] | undefined;
  return (run, random) => {
    const { vocabulary } = run.settings;
    if (!vocabulary || run.variation > MAX_VARIATION) return undefined;
    sources ??= findUsableSources(plan, type, vocabulary);
    for (const source of sources) {
      for (let i = 0; i < ATTEMPTS_PER_SOURCE; i++) {
        const value = source(random, run.objectSeed + run.variation + i, run.settings.origin);
        if (run.isProbe || plan.accepts(value)) return value;
      }
    }
    return undefined;
  };
}

/** The result asks the vocabulary once and remembers its answer. It is false in static mode. */
export function compileIsUsuallyEmpty({ task }: Plan): (vocabulary?: Vocabulary) => boolean {
  let isEmpty: boolean | undefined;
  return (vocabulary) => {
    if (!vocabulary) return false;
    isEmpty ??= vocabulary.isUsuallyEmpty(task.name, task.parent);
    return isEmpty;
  };
}
