type Numeric = number | bigint;

/** A number as it is written: `digits` times ten to the power of `exponent`. */
function decimalOf(value: Numeric): { digits: bigint; exponent: number } {
  const [mantissa = '', power = '0'] = String(value).split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

export const decimalPlaces = (value: Numeric): number => Math.max(0, -decimalOf(value).exponent);

/** Divides in decimal, where 19.99 is a multiple of 0.01. In binary it is not. */
export function isMultipleOf(value: Numeric, step: Numeric): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step))
    return Number(value) % Number(step) === 0;
  if (typeof value === 'number' && !Number.isFinite(value)) return false;
  const [a, b] = [decimalOf(value), decimalOf(step)];
  const exponent = Math.min(a.exponent, b.exponent);
  return (
    (a.digits * 10n ** BigInt(a.exponent - exponent)) %
      (b.digits * 10n ** BigInt(b.exponent - exponent)) ===
    0n
  );
}

/** The number times ten to the power of `places`, which must be at least its own decimal places. */
export function scaled(value: Numeric, places: number): bigint {
  const { digits, exponent } = decimalOf(value);
  return digits * 10n ** BigInt(exponent + places);
}
