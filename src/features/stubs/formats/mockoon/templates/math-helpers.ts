import type { MockoonHelpers } from './helper.ts';

type Helper = MockoonHelpers[string];

/** Combines the arguments from the left. After the first, one that is no number is left out. */
const fold =
  (combine: (a: number, b: number) => number): Helper =>
  (args) => {
    if (args.length === 0) return '';
    const [first, ...rest] = args;
    const numbers = rest.map(Number).filter((number) => !Number.isNaN(number));
    return numbers.reduce(combine, Number(first));
  };

const apply =
  (compute: (value: number) => number): Helper =>
  (args) =>
    args.length === 0 ? '' : compute(Number(args[0]));

export const MATH_HELPERS: MockoonHelpers = {
  add: fold((a, b) => a + b),
  subtract: fold((a, b) => a - b),
  multiply: fold((a, b) => a * b),
  divide: fold((a, b) => (b === 0 ? a : a / b)),
  modulo: ([a, b]) => (b === undefined || Number(b) === 0 ? '' : Number(a) % Number(b)),
  ceil: apply(Math.ceil),
  floor: apply(Math.floor),
  round: apply(Math.round),
  toFixed: ([value, digits]) => (Number(value) || 0).toFixed(Number(digits) || 0),
  parseInt([text]) {
    const number = Number.parseInt(String(text), 10);
    return Number.isNaN(number) ? '' : number;
  },
  eq: (args) => args.length > 1 && args[0] === args[1],
  gt: ([a, b]) => Number(a) > Number(b),
  gte: ([a, b]) => Number(a) >= Number(b),
  lt: ([a, b]) => Number(a) < Number(b),
  lte: ([a, b]) => Number(a) <= Number(b),
};
