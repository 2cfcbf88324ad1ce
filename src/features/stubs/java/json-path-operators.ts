import { canonicalJson, isObject } from '../../../base/json.ts';
import type { JavaRegex } from './regex.ts';

const isNumeric = (value: unknown): boolean =>
  typeof value === 'number' || typeof value === 'bigint';
const listOrNone = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const sizeOf = (value: unknown): number | undefined =>
  isObject(value)
    ? Object.keys(value).length
    : typeof value === 'string' || Array.isArray(value)
      ? value.length
      : undefined;

/** A number equals the text that spells it. */
function equal(a: unknown, b: unknown): boolean {
  const isMixed =
    (isNumeric(a) && typeof b === 'string') || (isNumeric(b) && typeof a === 'string');
  return isMixed
    ? a !== '' && b !== '' && Number(a) === Number(b)
    : a !== undefined && canonicalJson(a) === canonicalJson(b);
}

const has = (list: unknown, value: unknown): boolean =>
  listOrNone(list).some((item) => equal(item, value));
const ordered =
  (test: (a: number, b: number) => boolean) =>
  (a: unknown, b: unknown): boolean =>
    ((isNumeric(a) && isNumeric(b)) || (typeof a === 'string' && typeof b === 'string')) &&
    test(a as number, b as number);

/** The operators of a filter, longer spellings before those that they start with. */
export const OPERATORS: Record<string, (left: unknown, right: unknown) => boolean> = {
  '===': (a, b) => typeof a === typeof b && equal(a, b),
  '!==': (a, b) => typeof a !== typeof b || !equal(a, b),
  '==': equal,
  '!=': (a, b) => !equal(a, b),
  '=~': (a, b) =>
    [a ?? []]
      .flat()
      .some(
        (item) =>
          typeof item !== 'object' && (b as Partial<JavaRegex>)?.matches?.(String(item)) === true,
      ),
  '<=': ordered((a, b) => a <= b),
  '>=': ordered((a, b) => a >= b),
  '<': ordered((a, b) => a < b),
  '>': ordered((a, b) => a > b),
  in: (a, b) => has(b, a),
  nin: (a, b) => !has(b, a),
  subsetof: (a, b) => Array.isArray(a) && a.every((item) => has(b, item)),
  anyof: (a, b) => listOrNone(a).some((item) => has(b, item)),
  noneof: (a, b) => Array.isArray(a) && !a.some((item) => has(b, item)),
  all: (a, b) => Array.isArray(a) && listOrNone(b).every((item) => has(a, item)),
  contains: (a, b) => (typeof a === 'string' ? a.includes(String(b)) : has(a, b)),
  size: (a, b) => sizeOf(a) === b,
  empty: (a, b) => sizeOf(a) !== undefined && (sizeOf(a) === 0) === b,
};

const numbersIn = (value: unknown): number[] => listOrNone(value).filter(isNumeric).map(Number);
const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
const ofNumbers = (compute: (numbers: number[]) => number) => (value: unknown) =>
  numbersIn(value).length > 0 ? compute(numbersIn(value)) : undefined;

export const FUNCTIONS: Record<string, (value: unknown) => unknown> = {
  length: sizeOf,
  size: sizeOf,
  keys: (value) => (isObject(value) ? Object.keys(value) : undefined),
  first: (value) => listOrNone(value)[0],
  last: (value) => listOrNone(value).at(-1),
  sum: ofNumbers(sum),
  min: ofNumbers((numbers) => numbers.reduce((a, b) => Math.min(a, b))),
  max: ofNumbers((numbers) => numbers.reduce((a, b) => Math.max(a, b))),
  avg: ofNumbers((numbers) => sum(numbers) / numbers.length),
  stddev: ofNumbers((numbers) =>
    Math.sqrt(
      sum(numbers.map((n) => n * n)) / numbers.length - (sum(numbers) / numbers.length) ** 2,
    ),
  ),
};
