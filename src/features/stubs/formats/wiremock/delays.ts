import { Fields } from '../../../../base/fields.ts';
import { memoize } from '../../../../base/memo.ts';
import { MAX_DELAY_MS } from '../../../../core/exchange/pause.ts';
import type { Delay } from '../../definition.ts';

/** Draws from the standard normal distribution, by the Box-Muller transform. */
function randomNormal(): number {
  return Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
}

function compileDistribution(fields: Fields): Delay {
  const requireNumber = (key: string): number =>
    fields.number(key, 0, MAX_DELAY_MS) ?? fields.fail(key, `"${key}" is missing`);

  switch (fields.text('type')) {
    case 'fixed': {
      const milliseconds = requireNumber('milliseconds');
      return () => milliseconds;
    }
    case 'uniform': {
      const lower = requireNumber('lower');
      const upper = requireNumber('upper');
      return () => lower + Math.random() * (upper - lower);
    }
    case 'lognormal': {
      const median = requireNumber('median');
      const sigma = requireNumber('sigma');
      const max = fields.number('maxValue', 0) ?? Infinity;
      return () => Math.min(median * Math.exp(randomNormal() * sigma), max, MAX_DELAY_MS);
    }
    default:
      return fields.fail('type', 'The type of a delay must be fixed, uniform or lognormal');
  }
}

/** A fixed delay and a random one add up. Returns undefined if there is neither. */
export function compileDelay(
  fields: Fields,
  fixedKey: string,
  distributionKey: string,
): Delay | undefined {
  const fixed = fields.number(fixedKey, 0, MAX_DELAY_MS);
  const distribution = fields.object(distributionKey);
  const random = distribution && compileDistribution(distribution);
  if (fixed === undefined && !random) return undefined;
  return () => Math.ceil((fixed ?? 0) + (random?.() ?? 0));
}

/** Compiles the delay of `/__admin/settings`, which applies to responses that have none. */
export const compileGlobalDelay = memoize(
  (settings: object): Delay =>
    compileDelay(new Fields(settings), 'fixedDelay', 'delayDistribution') ?? (() => 0),
);
