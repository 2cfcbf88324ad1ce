import { decimalPlaces, scaleToInteger } from '../../base/decimal.ts';
import { parseExactInteger } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { Random } from '../../base/random.ts';
import { INTEGER_FORMATS } from '../schema/formats.ts';
import type { JsonType, Numeric } from '../schema/schema.ts';
import type { Plan } from './plan.ts';
import { compileRealistic } from './realistic.ts';
import type { MakeValue } from './run.ts';
import { sampleNumber } from './sampler.ts';

const BOUNDS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const;
const MAX_SAFE_INTEGER = BigInt(Number.MAX_SAFE_INTEGER);
/** A double cannot hold a step much finer than this. */
const MAX_DECIMAL_PLACES = 300;

/**
 * The valid numbers are `index * step / 10^places`, for each index from `first` to `last`.
 * Bigints keep that exact, where floats would miss the multiples of a step such as 0.01.
 */
interface Grid {
  step: bigint;
  places: number;
  first: bigint;
  last: bigint;
}

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));
const lcm = (a: bigint, b: bigint): bigint => (a * b) / gcd(a, b);
const floorDivide = (a: bigint, b: bigint): bigint => a / b - (a % b < 0n ? 1n : 0n);
const bigMax = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const bigMin = (a: bigint, b: bigint): bigint => (a < b ? a : b);

const listBounds = (plan: Plan): Numeric[] => BOUNDS.flatMap((keyword) => plan.all(keyword));

/** Returns the grid of the numbers within the bounds that are multiples of all `divisors`. */
function createGrid(plan: Plan, divisors: Numeric[]): Grid {
  const places = Math.max(...[...divisors, ...listBounds(plan)].map(decimalPlaces));
  const step = divisors.map((divisor) => scaleToInteger(divisor, places)).reduce(lcm);
  const floorIndex = (bound: Numeric): bigint => floorDivide(scaleToInteger(bound, places), step);
  const ceilIndex = (bound: Numeric): bigint => -floorDivide(-scaleToInteger(bound, places), step);

  const formatRanges = plan.all('format').map((format) => INTEGER_FORMATS.get(format) ?? []);
  const lowerIndexes = [
    ...plan.all('minimum').map(ceilIndex),
    ...formatRanges.flatMap(([min]) => min ?? []).map(ceilIndex),
    ...plan.all('exclusiveMinimum').map((bound) => floorIndex(bound) + 1n),
  ];
  const upperIndexes = [
    ...plan.all('maximum').map(floorIndex),
    ...formatRanges.flatMap(([, max]) => max ?? []).map(floorIndex),
    ...plan.all('exclusiveMaximum').map((bound) => ceilIndex(bound) - 1n),
  ];

  // A side without a bound reaches as far as a 32-bit integer, which every client can hold.
  const openSpan = bigMax(floorIndex(2 ** 31 - 1), 1000n);
  const last =
    upperIndexes.length > 0
      ? upperIndexes.reduce(bigMin)
      : lowerIndexes.reduce(bigMax, 0n) + openSpan;
  const first = lowerIndexes.length > 0 ? lowerIndexes.reduce(bigMax) : bigMin(last, 0n) - openSpan;
  return { step, places, first, last };
}

function chooseGrid(plan: Plan, type: JsonType): Grid {
  const divisors = plan.all('multipleOf');
  if (type === 'integer') divisors.push(1);
  if (divisors.length > 0) return createGrid(plan, divisors);

  // Two decimal places look natural, but a narrow range needs more.
  const hundredths = createGrid(plan, [0.01]);
  if (hundredths.last - hundredths.first >= 10n) return hundredths;
  const places = Math.max(2, ...listBounds(plan).map(decimalPlaces)) + 2;
  return createGrid(plan, [Number(`1e-${Math.min(places, MAX_DECIMAL_PLACES)}`)]);
}

/** The usual values lie within a thousand of zero, or of the bound that is nearest to zero. */
function findUsualRange({ step, places, first, last }: Grid): { start: bigint; count: number } {
  const span = bigMax(scaleToInteger(1000, places) / step, 20n);
  const start = bigMax(first, last <= 0n ? last - span : 0n);
  const end = bigMin(last, start + span);
  return { start, count: Number(bigMin(end - start + 1n, 2n ** 31n)) };
}

function toNumber({ step, places }: Grid, index: bigint): Numeric {
  const digits = index * step;
  const unit = 10n ** BigInt(places);
  if (digits % unit === 0n) {
    // A 64-bit integer keeps all its digits, even where a double would round it.
    const integer = digits / unit;
    const isUnsafe = integer > MAX_SAFE_INTEGER || integer < -MAX_SAFE_INTEGER;
    const fits64Bits = integer >= -(2n ** 63n) && integer <= 2n ** 64n;
    if (isUnsafe && fits64Bits) return parseExactInteger(String(integer));
  }
  return Number(`${digits}e-${places}`);
}

export function compileNumber(plan: Plan, type: JsonType): MakeValue {
  const makeRealistic = compileRealistic(plan, type);
  const getSample = lazy(() => sampleNumber(plan, type));
  const getGrid = lazy(() => chooseGrid(plan, type));
  const getUsualRange = lazy(() => findUsualRange(getGrid()));

  return (run, seed) => {
    const { vocabulary, shape } = run.settings;
    if (!vocabulary && run.variation === 0 && plan.accepts(getSample())) return getSample();
    const random = new Random(seed);
    const realistic = shape === 'edge' ? undefined : makeRealistic(run, random);
    if (realistic !== undefined) return realistic;

    const grid = getGrid();
    const { first, last } = grid;
    if (first > last) return plan.fail(run, toNumber(grid, first));
    const { start, count } = getUsualRange();
    const offset = vocabulary ? random.int(0, count - 1) : run.variation % count;
    const usual = start + BigInt(offset);
    const wantsEdge = shape === 'edge' && run.variation === 0;
    const preferred = wantsEdge ? random.pick([first, last, start]) : usual;

    // Rounding or a keyword such as `not` can rule out a point of the grid, so others follow.
    const indexes = [preferred, usual, usual + 1n, usual - 1n, first, last, first + 1n, last - 1n];
    for (const index of indexes) {
      const value = toNumber(grid, index);
      if (Number.isFinite(Number(value)) && plan.accepts(value)) return value;
    }
    return plan.fail(run, toNumber(grid, usual));
  };
}
