import { canonicalJson, isObject } from '../../../base/json.ts';
import type { JavaRegex } from './regex.ts';

type Operator = (left: unknown, right: unknown) => boolean;
type PathFunction = (value: unknown) => unknown;

const isNumeric = (value: unknown): boolean =>
  typeof value === 'number' || typeof value === 'bigint';

const asArray = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function getSize(value: unknown): number | undefined {
  if (isObject(value)) return Object.keys(value).length;
  if (typeof value === 'string' || Array.isArray(value)) return value.length;
  return undefined;
}

/** Compares loosely: the number 1 equals the string "1". */
function isEqual(a: unknown, b: unknown): boolean {
  const isNumberAndString =
    (isNumeric(a) && typeof b === 'string') || (isNumeric(b) && typeof a === 'string');
  if (isNumberAndString) return a !== '' && b !== '' && Number(a) === Number(b);
  return a !== undefined && canonicalJson(a) === canonicalJson(b);
}

const includes = (list: unknown, value: unknown): boolean =>
  asArray(list).some((item) => isEqual(item, value));

/** Only two numbers or two strings have an order. Any other pair compares as false. */
function ordering(compare: (a: number, b: number) => boolean): Operator {
  return (a, b) => {
    const areNumbers = isNumeric(a) && isNumeric(b);
    const areStrings = typeof a === 'string' && typeof b === 'string';
    return (areNumbers || areStrings) && compare(a as number, b as number);
  };
}

/** An array matches if any of its items does. */
function matchesRegex(value: unknown, operand: unknown): boolean {
  const regex = operand as Partial<JavaRegex> | undefined;
  if (value === undefined || !regex?.matches) return false;
  const items = Array.isArray(value) ? value : [value];
  return items.some((item) => typeof item !== 'object' && regex.matches?.(String(item)));
}

/** The parser tries these in order, so `===` must come before `==`, and `<=` before `<`. */
export const OPERATORS: Record<string, Operator> = {
  '===': (a, b) => typeof a === typeof b && isEqual(a, b),
  '!==': (a, b) => typeof a !== typeof b || !isEqual(a, b),
  '==': isEqual,
  '!=': (a, b) => !isEqual(a, b),
  '=~': matchesRegex,
  '<=': ordering((a, b) => a <= b),
  '>=': ordering((a, b) => a >= b),
  '<': ordering((a, b) => a < b),
  '>': ordering((a, b) => a > b),
  in: (a, b) => includes(b, a),
  nin: (a, b) => !includes(b, a),
  subsetof: (a, b) => Array.isArray(a) && a.every((item) => includes(b, item)),
  anyof: (a, b) => asArray(a).some((item) => includes(b, item)),
  noneof: (a, b) => Array.isArray(a) && !a.some((item) => includes(b, item)),
  all: (a, b) => Array.isArray(a) && asArray(b).every((item) => includes(a, item)),
  contains: (a, b) => (typeof a === 'string' ? a.includes(String(b)) : includes(a, b)),
  size: (a, b) => getSize(a) === b,
  empty(value, expected) {
    const size = getSize(value);
    const isEmpty = size === 0;
    return size !== undefined && isEmpty === expected;
  },
};

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
const mean = (numbers: number[]): number => sum(numbers) / numbers.length;

function standardDeviation(numbers: number[]): number {
  const squares = numbers.map((number) => number * number);
  return Math.sqrt(mean(squares) - mean(numbers) ** 2);
}

/** Computes over the numbers in an array, and skips its other items. */
function aggregate(compute: (numbers: number[]) => number): PathFunction {
  return (value) => {
    const numbers = asArray(value).filter(isNumeric).map(Number);
    return numbers.length > 0 ? compute(numbers) : undefined;
  };
}

/** A path may end with one of these, as in `$.books.length()`. */
export const FUNCTIONS: Record<string, PathFunction> = {
  length: getSize,
  size: getSize,
  keys: (value) => (isObject(value) ? Object.keys(value) : undefined),
  first: (value) => asArray(value)[0],
  last: (value) => asArray(value).at(-1),
  sum: aggregate(sum),
  min: aggregate((numbers) => numbers.reduce((a, b) => Math.min(a, b))),
  max: aggregate((numbers) => numbers.reduce((a, b) => Math.max(a, b))),
  avg: aggregate(mean),
  stddev: aggregate(standardDeviation),
};
