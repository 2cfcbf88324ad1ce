import { decimalPlaces, scaled } from '../../../base/decimal.ts';
import { Problem } from '../../../core/http/problem.ts';
import { compileJavaRegex } from '../java/regex.ts';
import {
  type Call,
  Composite,
  entriesOf,
  giveOrAssign,
  type Helper,
  isTruthy,
  itemsOf,
  lookUp,
  print,
} from './values.ts';

export const LONGEST_RANGE = 100_000;

/** As a block it picks a branch; inline it gives true or false, or what `yes` and `no` say. */
const condition =
  (test: (args: unknown[]) => boolean): Helper =>
  ({ args, hash, block, inverse }) =>
    block
      ? test(args)
        ? block()
        : inverse()
      : test(args)
        ? (hash.yes ?? true)
        : (hash.no ?? false);

function compare([a, b]: unknown[]): number {
  const [x, y] = [print(a), print(b)];
  return Number.isNaN(Number(x || NaN) - Number(y || NaN))
    ? Number(x > y) - Number(x < y)
    : Number(x) - Number(y);
}

function decimalOf(value: unknown): { digits: bigint; places: number } {
  const text = print(value).trim();
  if (/^[+-]?\d+(\.\d*)?$/.test(text))
    return { digits: BigInt(text.replace('.', '')), places: text.split('.')[1]?.length ?? 0 };
  if (!Number.isFinite(Number(text || NaN))) throw new Error(`"${text}" is not a number`);
  return {
    digits: scaled(Number(text), decimalPlaces(Number(text))),
    places: decimalPlaces(Number(text)),
  };
}

/** As Java's BigDecimal: exact, and a quotient is rounded half up to the places of the dividend. */
function math({ args: [left, operator, right] }: Call): string {
  const [a, b] = [decimalOf(left), decimalOf(right)];
  const common = Math.max(a.places, b.places);
  const [x, y] = [a, b].map(({ digits, places }) => digits * 10n ** BigInt(common - places)) as [
    bigint,
    bigint,
  ];
  const quotient = (): bigint => {
    const doubled = (2n * x * 10n ** BigInt(a.places)) / y;
    return (doubled + (doubled < 0n ? -1n : 1n)) / 2n;
  };
  const product = (): [bigint, number] => [a.digits * b.digits, a.places + b.places];
  const operations = new Map<string, () => [bigint, number]>([
    ['+', () => [x + y, common]],
    ['-', () => [x - y, common]],
    ['%', () => [x % y, common]],
    ['*', product],
    ['x', product],
    ['/', () => [quotient(), a.places]],
  ]);
  const [digits, places] = operations.get(print(operator))?.() ?? [];
  if (digits === undefined || places === undefined)
    throw new Error(`${print(operator)} is not one of + - * x / %`);
  const plain = String(digits < 0n ? -digits : digits).padStart(places + 1, '0');
  return `${digits < 0n ? '-' : ''}${places > 0 ? `${plain.slice(0, -places)}.${plain.slice(-places)}` : plain}`;
}

const positionIn = (items: unknown[], position: unknown, last: number): number =>
  position === undefined || position === 'end'
    ? last
    : position === 'start'
      ? 0
      : Math.min(Number(position), items.length);

export const LOGIC_HELPERS: Record<string, Helper> = {
  if: ({ args, block, inverse }) =>
    isTruthy(args[0]) ? (block?.() ?? args[1]) : block ? inverse() : args[2],
  unless: ({ args, block, inverse }) => (isTruthy(args[0]) ? inverse() : block?.()),
  with: ({ args: [value], block, inverse }) =>
    isTruthy(value) ? block?.(value, {}, [value]) : inverse(),
  each({ args: [value], block, inverse, hash }) {
    const entries = entriesOf(value);
    const dataAt = (key: unknown, i: number) => ({
      key,
      index: i + Number(hash.base ?? 0),
      index_1: i + 1,
      first: i === 0,
      last: i === entries.length - 1,
      odd: i % 2 === 1,
      even: i % 2 === 0,
    });
    return entries.length === 0
      ? inverse()
      : entries.map(([key, item], i) => block?.(item, dataAt(key, i), [item, key])).join('');
  },
  lookup: ({ args: [holder, key] }) => lookUp(holder, print(key)),
  assign: (call) => giveOrAssign(call, call.args[0], call.block ? call.block() : call.args[1]),
  val: (call) =>
    giveOrAssign(call, call.hash.assign, call.args[0] ?? call.hash.or ?? call.hash.default),

  eq: condition(([a, b]) => print(a) === print(b)),
  neq: condition(([a, b]) => print(a) !== print(b)),
  gt: condition((args) => compare(args) > 0),
  gte: condition((args) => compare(args) >= 0),
  lt: condition((args) => compare(args) < 0),
  lte: condition((args) => compare(args) <= 0),
  and: condition((args) => args.every(isTruthy)),
  or: condition((args) => args.some(isTruthy)),
  not: condition(([value]) => !isTruthy(value)),
  matches: condition(([text, pattern]) =>
    compileJavaRegex(print(pattern), '').matches(print(text)),
  ),
  contains: condition(
    ([holder, part]) =>
      itemsOf(holder).some((item) => print(item) === print(part)) ||
      ((typeof holder === 'string' || holder instanceof Composite) &&
        print(holder).includes(print(part))),
  ),

  math,
  isEven: ({ args: [number, text = 'even'] }) =>
    Number(print(number)) % 2 === 0 ? text : undefined,
  isOdd: ({ args: [number, text = 'odd'] }) => (Number(print(number)) % 2 === 0 ? undefined : text),
  stripes: ({ args: [number, even = 'even', odd = 'odd'] }) =>
    Number(print(number)) % 2 === 0 ? even : odd,

  size: ({ args: [value] }) =>
    typeof value === 'string'
      ? value.length
      : value === undefined
        ? undefined
        : entriesOf(value).length,
  range({ args }) {
    const [from = 0, to = 0] = args.map((value) => Number(print(value)));
    if (Number.isNaN(to - from)) throw new Error('a range needs two numbers');
    if (to - from >= LONGEST_RANGE)
      throw new Problem('TEMPLATE_ERROR', `A range may have ${LONGEST_RANGE} numbers.`);
    return Array.from({ length: to - from + 1 }, (_, i) => from + i);
  },
  array: ({ args }) => args,
  arrayAdd: ({ args: [list, item], hash }) =>
    itemsOf(list).toSpliced(
      positionIn(itemsOf(list), hash.position, itemsOf(list).length),
      0,
      item,
    ),
  arrayRemove: ({ args: [list], hash }) =>
    itemsOf(list).toSpliced(positionIn(itemsOf(list), hash.position, -1), 1),
  arrayJoin({ args: [separator, ...rest], hash, block }) {
    const items = rest.length === 1 && typeof rest[0] === 'object' ? itemsOf(rest[0]) : rest;
    return (
      print(hash.prefix) +
      items.map((item) => (block ? block(item, {}, [item]) : print(item))).join(print(separator)) +
      print(hash.suffix)
    );
  },
};
