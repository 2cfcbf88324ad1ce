import type { Fields } from '../../base/fields.ts';
import { MAX_DELAY_MS } from '../../core/exchange/pause.ts';

export type Delay = () => number;

function compileDistribution(fields: Fields): Delay {
  const time = (key: string): number =>
    fields.number(key, 0, MAX_DELAY_MS) ?? fields.fail(key, `"${key}" is missing`);
  const type = fields.text('type');
  if (type === 'fixed' || type === 'uniform') {
    const [lower, upper] =
      type === 'fixed'
        ? [time('milliseconds'), time('milliseconds')]
        : [time('lower'), time('upper')];
    return () => lower + Math.random() * (upper - lower);
  }
  if (type !== 'lognormal')
    fields.fail('type', 'The type of a delay must be fixed, uniform or lognormal');
  const [median, sigma, most] = [
    time('median'),
    time('sigma'),
    fields.number('maxValue', 0) ?? Infinity,
  ];
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  return () => Math.min(median * Math.exp(normal() * sigma), most, MAX_DELAY_MS);
}

/** A fixed delay and a random one add up. Undefined if there is neither. */
export function compileDelay(
  fields: Fields,
  fixedKey: string,
  distributionKey: string,
): Delay | undefined {
  const fixed = fields.number(fixedKey, 0, MAX_DELAY_MS);
  const distribution = fields.object(distributionKey);
  const random = distribution && compileDistribution(distribution);
  return fixed === undefined && !random
    ? undefined
    : () => Math.ceil((fixed ?? 0) + (random?.() ?? 0));
}
