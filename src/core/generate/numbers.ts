import { sample } from 'openapi-sampler';
import { decimalPlaces, scaled } from '../../base/decimal.ts';
import { exactInteger } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { Random } from '../../base/random.ts';
import { INTEGER_FORMATS } from '../schema/formats.ts';
import type { JsonType, Numeric } from '../schema/schema.ts';
import { compileInvention } from './leaves.ts';
import type { Plan } from './plan.ts';
import type { Make } from './run.ts';

const LIMITS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const;
const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The valid numbers, as `index * step / 10^places` for each index from `first` to `last`. All of it is exact. */
interface Grid {
  step: bigint;
  places: number;
  first: bigint;
  last: bigint;
}

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));
const floorDivide = (a: bigint, b: bigint): bigint => a / b - (a % b < 0n ? 1n : 0n);
const greater = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const lesser = (a: bigint, b: bigint): bigint => (a < b ? a : b);

function gridWith(plan: Plan, steps: Numeric[]): Grid {
  const places = Math.max(
    ...[...steps, ...LIMITS.flatMap((limit) => plan.all(limit))].map(decimalPlaces),
  );
  const step = steps.map((value) => scaled(value, places)).reduce((a, b) => (a * b) / gcd(a, b));
  const ranges = plan.all('format').map((format) => INTEGER_FORMATS.get(format) ?? []);
  const lows = [
    ...[...plan.all('minimum'), ...ranges.flatMap(([low]) => low ?? [])].map(
      (low) => -floorDivide(-scaled(low, places), step),
    ),
    ...plan.all('exclusiveMinimum').map((low) => floorDivide(scaled(low, places), step) + 1n),
  ];
  const highs = [
    ...[...plan.all('maximum'), ...ranges.flatMap(([, high]) => high ?? [])].map((high) =>
      floorDivide(scaled(high, places), step),
    ),
    ...plan.all('exclusiveMaximum').map((high) => -floorDivide(-scaled(high, places), step) - 1n),
  ];
  const reach = greater(scaled(2 ** 31 - 1, places) / step, 1000n);
  const last = highs.length > 0 ? highs.reduce(lesser) : lows.reduce(greater, 0n) + reach;
  return {
    step,
    places,
    first: lows.length > 0 ? lows.reduce(greater) : lesser(last, 0n) - reach,
    last,
  };
}

function gridOf(plan: Plan, type: JsonType): Grid {
  const steps = [...plan.all('multipleOf'), ...(type === 'integer' ? [1] : [])];
  if (steps.length > 0) return gridWith(plan, steps);
  const finest = Math.max(2, ...LIMITS.flatMap((limit) => plan.all(limit)).map(decimalPlaces)) + 2;
  const hundredths = gridWith(plan, [0.01]);
  return hundredths.last - hundredths.first >= 10n
    ? hundredths
    : gridWith(plan, [Number(`1e-${Math.min(finest, 300)}`)]);
}

function valueAt({ step, places }: Grid, index: bigint): Numeric {
  const digits = index * step;
  const unit = 10n ** BigInt(places);
  const isLongInteger =
    digits % unit === 0n &&
    digits / unit <= 2n ** 64n &&
    (digits / unit > SAFE || digits / unit < -SAFE);
  return isLongInteger && digits / unit >= -(2n ** 63n)
    ? exactInteger(String(digits / unit))
    : Number(`${digits}e-${places}`);
}

/** What openapi-sampler gives, which is what Prism's users know. */
function staticSample(plan: Plan, type: JsonType): unknown {
  const limits = Object.fromEntries(LIMITS.map((limit) => [limit, plan.all(limit)[0]]));
  const isExact = Object.values(limits).every((limit) => typeof limit !== 'bigint');
  return isExact ? sample({ type: type as 'number', format: plan.all('format')[0], ...limits }) : 0;
}

export function compileNumber(plan: Plan, type: JsonType): Make {
  const invent = compileInvention(plan, type);
  const plain = lazy(() => staticSample(plan, type));
  const layout = lazy(() => {
    const grid = gridOf(plan, type);
    const { step, places, first, last } = grid;
    // The usual values lie within a thousand of zero, or of the limit that is nearest to it.
    const span = greater(scaled(1000, places) / step, 20n);
    const start = last <= 0n ? greater(first, last - span) : greater(first, 0n);
    return {
      grid,
      start,
      choices: Number(lesser(lesser(last, start + span) - start + 1n, 2n ** 31n)),
    };
  });

  return (run, seed) => {
    const { vocabulary, shape } = run.settings;
    const random = new Random(seed);
    if (!vocabulary && run.variation === 0 && plan.accepts(plain())) return plain();
    const invented = shape === 'edge' ? undefined : invent(run, random);
    if (invented !== undefined) return invented;
    const { grid, start, choices } = layout();
    if (grid.first > grid.last) return plan.settleFor(run, valueAt(grid, grid.first));
    const offset = vocabulary ? random.int(0, choices - 1) : run.variation % choices;
    const usual = start + BigInt(offset);
    const preferred =
      shape === 'edge' && run.variation === 0 ? random.pick([grid.first, grid.last, start]) : usual;
    for (const index of [
      preferred,
      usual,
      usual + 1n,
      usual - 1n,
      grid.first,
      grid.last,
      grid.first + 1n,
      grid.last - 1n,
    ]) {
      const value = valueAt(grid, index);
      if (Number.isFinite(Number(value)) && plan.accepts(value)) return value;
    }
    return plan.settleFor(run, valueAt(grid, usual));
  };
}
