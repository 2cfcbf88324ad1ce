type Numeric = number | bigint;

/** Splits a number, as it is written, into `digits` times ten to the power of `exponent`. */
function toDecimal(value: Numeric): { digits: bigint; exponent: number } {
  const [mantissa = '', power = '0'] = String(value).split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

export const decimalPlaces = (value: Numeric): number => Math.max(0, -toDecimal(value).exponent);

/** Divides in decimal, where 19.99 is a multiple of 0.01. In binary it is not. */
export function isMultipleOf(value: Numeric, step: Numeric): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step)) {
    return Number(value) % Number(step) === 0;
  }
  if (typeof value === 'number' && !Number.isFinite(value)) return false;
  const dividend = toDecimal(value);
  const divisor = toDecimal(step);
  const exponent = Math.min(dividend.exponent, divisor.exponent);
  const wholeDividend = dividend.digits * 10n ** BigInt(dividend.exponent - exponent);
  const wholeDivisor = divisor.digits * 10n ** BigInt(divisor.exponent - exponent);
  return wholeDividend % wholeDivisor === 0n;
}

/** Shifts the decimal point right by `places`, which must be enough to leave an integer. */
export function scaleToInteger(value: Numeric, places: number): bigint {
  const { digits, exponent } = toDecimal(value);
  return digits * 10n ** BigInt(exponent + places);
}
