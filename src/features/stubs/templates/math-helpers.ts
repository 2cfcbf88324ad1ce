import { decimalPlaces, scaleToInteger } from '../../../base/decimal.ts';
import { type Call, type Helper, print, toNumber } from './values.ts';

/** An exact number, like Java's BigDecimal: 1.50 has the digits 150 and 2 places. */
interface Decimal {
  digits: bigint;
  places: number;
}

function parseDecimal(value: unknown): Decimal {
  const text = print(value).trim();
  if (/^[+-]?\d+(\.\d*)?$/.test(text)) {
    const [whole = '', fraction = ''] = text.split('.');
    return { digits: BigInt(whole + fraction), places: fraction.length };
  }
  // Other notations, such as `1e3` or `.5`, go through a floating-point number.
  const number = Number(text);
  // WireMock counts what is not a number as 0, and stubs rely on that for optional fields.
  if (!Number.isFinite(number)) return { digits: 0n, places: 0 };
  const places = decimalPlaces(number);
  return { digits: scaleToInteger(number, places), places };
}

function formatDecimal({ digits, places }: Decimal): string {
  const sign = digits < 0n ? '-' : '';
  const magnitude = digits < 0n ? -digits : digits;
  const text = String(magnitude).padStart(places + 1, '0');
  if (places === 0) return sign + text;
  // Java prints a decimal with no trailing zeros, but with at least one place.
  const fraction = text.slice(-places).replace(/(?<!0)0+$/, '') || '0';
  return `${sign}${text.slice(0, -places)}.${fraction}`;
}

/** A half is rounded away from zero, as with Java's `RoundingMode.HALF_UP`. */
function divideAndRound(dividend: bigint, divisor: bigint): bigint {
  const doubled = (2n * dividend) / divisor;
  const half = doubled < 0n ? -1n : 1n;
  return (doubled + half) / 2n;
}

const powerOfTen = (exponent: number): bigint => 10n ** BigInt(exponent);

function calculate(left: Decimal, operator: string, right: Decimal): Decimal {
  // `a` and `b` are the operands' digits, scaled to the same number of places.
  const places = Math.max(left.places, right.places);
  const a = left.digits * powerOfTen(places - left.places);
  const b = right.digits * powerOfTen(places - right.places);
  switch (operator) {
    case '+':
      return { digits: a + b, places };
    case '-':
      return { digits: a - b, places };
    case '%':
      return { digits: a % b, places };
    case '*':
    case 'x':
      return { digits: left.digits * right.digits, places: left.places + right.places };
    case '/':
      // As with BigDecimal, a quotient has as many places as its dividend.
      return { digits: divideAndRound(a * powerOfTen(left.places), b), places: left.places };
    default:
      throw new Error(`${operator} is not one of + - * x / %`);
  }
}

function math({ args: [left, operator, right] }: Call): string {
  return formatDecimal(calculate(parseDecimal(left), print(operator), parseDecimal(right)));
}

const isEven = (value: unknown): boolean => toNumber(value) % 2 === 0;

export const MATH_HELPERS: Record<string, Helper> = {
  math,
  isEven: ({ args: [number, text = 'even'] }) => (isEven(number) ? text : undefined),
  isOdd: ({ args: [number, text = 'odd'] }) => (isEven(number) ? undefined : text),
  stripes: ({ args: [number, even = 'even', odd = 'odd'] }) => (isEven(number) ? even : odd),
};
