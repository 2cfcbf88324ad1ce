import { isObject } from './json.ts';

export const TIME_UNITS = { '': 1, ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
export const SIZE_UNITS = { '': 1, b: 1, k: 2 ** 10, kb: 2 ** 10, m: 2 ** 20, mb: 2 ** 20 };

/** `1.5s` or `10mb` as a number of the smallest unit. NaN if it is no such thing. */
export function parseQuantity(text: string, units: Record<string, number>): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  return Math.round(Number(amount) * (Object.hasOwn(units, unit) ? (units[unit] as number) : NaN));
}

/** A time or a range of times, in milliseconds: `200`, `100-500`, `1-2s`, `[100, 500]` or `{min, max}`. */
export function parseRange(value: unknown, most: number): [number, number] | undefined {
  const ends = (
    isObject(value)
      ? [value.min, value.max]
      : Array.isArray(value)
        ? value
        : String(value).split(/-|\.\./)
  ).map(String);
  const [first = '', last = first] = ends;
  const unit = /\d$/.test(first) ? (/[a-z]+$/i.exec(last)?.[0] ?? '') : '';
  const [min, max] = [parseQuantity(first + unit, TIME_UNITS), parseQuantity(last, TIME_UNITS)];
  return ends.length <= 2 && min <= max && max <= most ? [min, max] : undefined;
}
