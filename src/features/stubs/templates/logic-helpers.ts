import { Problem } from '../../../core/http/problem.ts';
import { compileJavaRegex } from '../java/regex.ts';
import { MATH_HELPERS } from './math-helpers.ts';
import {
  assignOrReturn,
  Composite,
  type Helper,
  isTruthy,
  listEntries,
  listItems,
  lookUp,
  MAX_GENERATED_LENGTH,
  print,
  spreadArguments,
  toNumber,
} from './values.ts';

/**
 * As a block, a condition renders one of its branches. Inline, it returns true or false, or the
 * values of its `yes` and `no` arguments.
 */
function condition(test: (args: unknown[]) => boolean): Helper {
  return ({ args, hash, block, inverse }) => {
    const isTrue = test(args);
    if (block) return isTrue ? block() : inverse();
    return isTrue ? (hash.yes ?? true) : (hash.no ?? false);
  };
}

/** Compares two values as numbers if both look like numbers, and otherwise as strings. */
function compare(args: unknown[]): number {
  const left = print(args[0]);
  const right = print(args[1]);
  const difference = Number(left) - Number(right);
  const areNumbers = left !== '' && right !== '' && !Number.isNaN(difference);
  if (areNumbers) return difference;
  if (left === right) return 0;
  return left < right ? -1 : 1;
}

function contains([container, part]: unknown[]): boolean {
  const text = print(part);
  if (listItems(container).some((item) => print(item) === text)) return true;
  const isText = typeof container === 'string' || container instanceof Composite;
  return isText && print(container).includes(text);
}

/** A `position` argument is `start`, `end` (the default) or an index. */
function resolvePosition(position: unknown, length: number, endIndex: number): number {
  if (position === undefined || position === 'end') return endIndex;
  if (position === 'start') return 0;
  return Math.min(Number(position), length);
}

/** The helpers for control flow, variables, conditions, arithmetic and lists. */
export const LOGIC_HELPERS: Record<string, Helper> = {
  if({ args: [value, whenTrue, whenFalse], block, inverse }) {
    if (block) return isTruthy(value) ? block() : inverse();
    return isTruthy(value) ? whenTrue : whenFalse;
  },
  unless: ({ args: [value], block, inverse }) => (isTruthy(value) ? inverse() : block?.()),
  with: ({ args: [value], block, inverse }) =>
    isTruthy(value) ? block?.(value, {}, [value]) : inverse(),
  each({ args: [value], block, inverse, hash }) {
    const entries = listEntries(value);
    if (entries.length === 0) return inverse();
    const rendered = entries.map(([key, item], i) => {
      // The block reads these as `@key`, `@index` and so on.
      const data = {
        key,
        index: i + Number(hash.base ?? 0),
        index_1: i + 1,
        // Handlebars.java gives each of these its own name if it holds, and otherwise no text.
        first: i === 0 ? 'first' : '',
        last: i === entries.length - 1 ? 'last' : '',
        odd: i % 2 === 1 ? 'odd' : '',
        even: i % 2 === 0 ? 'even' : '',
      };
      return block?.(item, data, [item, key]);
    });
    return rendered.join('');
  },
  lookup: ({ args: [container, key] }) => lookUp(container, print(key)),
  assign(call) {
    const [name, value] = call.args;
    return assignOrReturn(call, name, call.block ? call.block().trim() : value);
  },
  val(call) {
    const { args, hash } = call;
    return assignOrReturn(call, hash.assign, args[0] ?? hash.or ?? hash.default);
  },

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
  contains: condition(contains),

  ...MATH_HELPERS,

  size({ args: [value] }) {
    if (value === undefined) return undefined;
    return typeof value === 'string' ? value.length : listEntries(value).length;
  },
  range({ args }) {
    const [from = 0, to = 0] = args.map(toNumber);
    if (Number.isNaN(to - from)) throw new Error('a range needs two numbers');
    if (to - from >= MAX_GENERATED_LENGTH) {
      const message = `A range can have at most ${MAX_GENERATED_LENGTH} numbers.`;
      throw new Problem('TEMPLATE_ERROR', message);
    }
    return Array.from({ length: to - from + 1 }, (_, i) => from + i);
  },
  array: ({ args }) => args,
  arrayAdd({ args: [list, item], hash }) {
    const items = listItems(list);
    const index = resolvePosition(hash.position, items.length, items.length);
    return items.toSpliced(index, 0, item);
  },
  arrayRemove({ args: [list], hash }) {
    const items = listItems(list);
    const index = resolvePosition(hash.position, items.length, -1);
    return items.toSpliced(index, 1);
  },
  arrayJoin({ args: [separator, ...rest], hash, block }) {
    const items = spreadArguments(rest);
    const texts = items.map((item) => (block ? block(item, {}, [item]) : print(item)));
    return print(hash.prefix) + texts.join(print(separator)) + print(hash.suffix);
  },
};
