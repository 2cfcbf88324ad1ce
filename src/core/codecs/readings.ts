import type { Outline } from '../schema/outline.ts';
import type { Side } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { coerce, coerceToFit, keepText } from './coerce.ts';
import type { Reading, Structure } from './styles.ts';

/**
 * Lists the ways to read a parameter, best first. Text does not say what type it has, so a schema
 * that allows several types gives several readings.
 */
export function possibleReadings(base: Omit<Reading, 'structure' | 'coercion'>): Reading[] {
  const { types } = base.outline;
  const structures: Structure[] = (['array', 'object'] as const).filter((type) => types.has(type));
  const scalars = [...types].filter((type) => type !== 'array' && type !== 'object');
  if (scalars.length > 0 || types.size === 0) structures.push('scalar');
  const isAmbiguous = structures[0] !== 'scalar' || (types.has('string') && types.size > 1);
  const coercions = isAmbiguous ? [coerce, keepText, coerceToFit] : [coerce];
  const readings = coercions.flatMap((coercion) =>
    structures.map((structure) => ({ ...base, structure, coercion })),
  );
  // In a delimited list, `%2C` may be a delimiter or part of an item, so both are tried.
  const lists = readings.filter(
    ({ structure, explode, style }) => structure === 'array' && (!explode || style === 'simple'),
  );
  return [...readings, ...lists.map((reading) => ({ ...reading, keepsEncodedCommas: true }))];
}

const fits = ({ schemas }: Outline, value: unknown, side: Side): boolean =>
  schemas.some((schema) => accepts(schema, value, side));

/** Returns the first value that its schema accepts, or else the first value that was found. */
export function readBest<Input>(
  readings: readonly Reading[],
  input: Input,
  read: (input: Input, reading: Reading) => unknown,
  side: Side,
): unknown {
  if (readings.length === 1) return read(input, readings[0] as Reading);
  let first: unknown;
  for (const reading of readings) {
    const value = read(input, reading);
    if (value !== undefined && fits(reading.outline, value, side)) return value;
    if (first === undefined) first = value;
  }
  return first;
}
