import { getOrCreate, memoize } from '../../base/memo.ts';
import type { Schema, Side } from '../schema/schema.ts';
import { compile } from './compile.ts';
import { NO_CHOICES, Plan } from './plan.ts';
import { type GenerateSettings, Run } from './run.ts';

/** A body with more values than this has its deeper objects cut down to what they require. */
const TARGET_VALUE_COUNT = 1800;
const DEFAULT_DEPTH_LIMIT = 8;
const NO_VALID_VALUE = 'No value was found that satisfies this schema, so the nearest one is used.';

/** Heavily linked schemas multiply in size with each level, so the depth is found by trial. */
function findDepthLimit(plan: Plan, settings: GenerateSettings): number {
  const fits = (depth: number): boolean => {
    const probe = new Run(settings, depth, true);
    plan.make(probe, 0);
    return probe.valueCount <= TARGET_VALUE_COUNT;
  };
  if (settings.shape === 'minimal' || fits(DEFAULT_DEPTH_LIMIT)) return DEFAULT_DEPTH_LIMIT;
  let depth = 1;
  while (depth < DEFAULT_DEPTH_LIMIT - 1 && fits(depth + 1)) depth++;
  return depth;
}

/** The same settings, seed and hint always give the same value. */
export type Generator = (settings: GenerateSettings, seed: number, hint?: unknown) => unknown;

function createGenerator(schema: Schema, side: Side, name: string): Generator {
  const { owner } = schema;
  const task = { ...NO_CHOICES, side, owner, schemas: [schema], name, parent: '' };
  const plan = Plan.get(task, compile);
  const depthLimits = new Map<string, number>();

  return (settings, seed, hint) => {
    const mode = settings.vocabulary ? (settings.shape ?? 'dynamic') : `static ${settings.shape}`;
    const depthLimit = getOrCreate(depthLimits, mode, () => findDepthLimit(plan, settings));
    const run = new Run(settings, depthLimit);
    run.objectSeed = seed;
    const value = plan.make(run, seed, hint);
    const [failedSchema] = run.failures;
    if (failedSchema) owner.warn(failedSchema.source, NO_VALID_VALUE);
    return value;
  };
}

const getGeneratorCache = memoize((_: Schema) => new Map<string, Generator>());

/**
 * Returns the generator for a schema. `name` says what the value is, in case the schema does not:
 * it may be the name of a header, or `books` for `/books`.
 *
 * @example
 * const generate = getGenerator(schema, 'response', 'books');
 * generate({}, 0); // [{ id: 0, title: 'string' }]
 */
export function getGenerator(schema: Schema, side: Side, name = ''): Generator {
  return getOrCreate(getGeneratorCache(schema), `${side} ${name}`, () =>
    createGenerator(schema, side, name),
  );
}
