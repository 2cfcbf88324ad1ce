import { isObject } from './json.ts';

export const TIME_UNITS = { '': 1, ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
export const SIZE_UNITS = { '': 1, b: 1, k: 2 ** 10, kb: 2 ** 10, m: 2 ** 20, mb: 2 ** 20 };

/** Parses `1.5s` or `10mb` into a number of the smallest unit. Returns NaN for invalid text. */
export function parseQuantity(text: string, units: Record<string, number>): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  if (!Object.hasOwn(units, unit)) return NaN;
  return Math.round(Number(amount) * (units[unit] as number));
}

function splitRange(value: unknown): string[] {
  if (isObject(value)) return [String(value.min), String(value.max)];
  if (Array.isArray(value)) return value.map(String);
  return String(value).split(/-|\.\./);
}

/**
 * Parses a duration or a range of durations into milliseconds: `200`, `100-500`, `1-2s`,
 * `[100, 500]` or `{min, max}`. Returns undefined if it is invalid or goes above `limit`.
 */
export function parseRange(value: unknown, limit: number): [number, number] | undefined {
  const ends = splitRange(value);
  if (ends.length > 2) return undefined;
  const [first = '', last = first] = ends;
  // In `1-2s`, the unit applies to both ends.
  const lastUnit = /[a-z]+$/i.exec(last)?.[0] ?? '';
  const firstWithUnit = /\d$/.test(first) ? first + lastUnit : first;
  const min = parseQuantity(firstWithUnit, TIME_UNITS);
  const max = parseQuantity(last, TIME_UNITS);
  return min <= max && max <= limit ? [min, max] : undefined;
}
