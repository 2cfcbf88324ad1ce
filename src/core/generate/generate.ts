import { getOrCreate, memoize } from '../../base/memo.ts';
import type { Schema, Side } from '../schema/schema.ts';
import { compile } from './compile.ts';
import { Plan } from './plan.ts';
import { type GenerateSettings, Run } from './run.ts';

/** About how many values a body may have before its deeper objects are cut down to what they require. */
const USEFUL_SIZE = 1800;
const USUAL_DEPTH = 8;

/** Heavily linked schemas grow by a large factor with each level, so the depth is found by trying. */
function findDepthLimit(plan: Plan, settings: GenerateSettings): number {
  const fits = (depth: number): boolean => {
    const probe = new Run(settings, depth, true);
    plan.make(probe, 0);
    return probe.count <= USEFUL_SIZE;
  };
  if (settings.shape === 'minimal' || fits(USUAL_DEPTH)) return USUAL_DEPTH;
  let depth = 1;
  while (depth < USUAL_DEPTH - 1 && fits(depth + 1)) depth++;
  return depth;
}

/** The same seed and hint always give the same value. */
export type Generator = (settings: GenerateSettings, seed: number, hint?: unknown) => unknown;

function createGenerator(schema: Schema, side: Side, name: string): Generator {
  const { owner } = schema;
  const plan = Plan.of(
    { side, owner, schemas: [schema], taken: [], settled: [], avoided: [], name, parent: '' },
    compile,
  );
  const depthLimits = new Map<string, number>();
  return (settings, seed, hint) => {
    const mode = settings.vocabulary ? (settings.shape ?? 'dynamic') : `static ${settings.shape}`;
    const run = new Run(
      settings,
      getOrCreate(depthLimits, mode, () => findDepthLimit(plan, settings)),
    );
    run.scene = seed;
    const value = plan.make(run, seed, hint);
    const [culprit] = run.unsatisfied;
    if (culprit)
      owner.warn(
        culprit.source,
        'No value was found that satisfies this schema, so the nearest one is used.',
      );
    return value;
  };
}

const generatorsOf = memoize((_: Schema) => new Map<string, Generator>());

/** `name` says what the value is, where the schema does not: the name of a header, or `books` for `/books`. */
export function getGenerator(schema: Schema, side: Side, name = ''): Generator {
  return getOrCreate(generatorsOf(schema), `${side} ${name}`, () =>
    createGenerator(schema, side, name),
  );
}
