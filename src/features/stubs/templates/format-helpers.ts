import { type Call, type Helper, print, toNumber } from './values.ts';

/** Matches the common specifiers of Java's `String.format`, such as `%s`, `%05d` and `%-8.2f`. */
const SPECIFIER = /%(-?)(0?)(\d{0,3})(?:\.(\d\d?))?([sdfb%n])/g;

function stringFormat({ args: [format, ...values] }: Call): string {
  function convert(conversion: string, precision = '6'): string {
    if (conversion === '%') return '%';
    if (conversion === 'n') return '\n';
    const value = values.shift();
    return conversion === 'f' ? toNumber(value).toFixed(Number(precision)) : print(value);
  }

  return print(format).replace(SPECIFIER, (_, alignsLeft, zero, width, precision, conversion) => {
    const text = convert(conversion, precision);
    return alignsLeft ? text.padEnd(width) : text.padStart(width, zero || ' ');
  });
}

/** Java takes the currency from the locale, but Intl has to be told. */
function guessCurrency(locale: string): string {
  if (locale.includes('GB')) return 'GBP';
  return /^(de|fr|es|it|nl)/.test(locale) ? 'EUR' : 'USD';
}

/** A style is a name, or a pattern of Java's DecimalFormat such as `#,##0.00`. */
function parseNumberStyle(style: string, locale: string): Intl.NumberFormatOptions {
  if (style === 'integer') return { maximumFractionDigits: 0 };
  if (style === 'percent') return { style: 'percent' };
  if (style === 'currency') return { style: 'currency', currency: guessCurrency(locale) };
  const [, whole, fraction = ''] = /^([#0,]+)(?:\.([#0]+))?$/.exec(style) ?? [];
  if (!whole) return {};
  return {
    useGrouping: whole.includes(','),
    minimumFractionDigits: fraction.replaceAll('#', '').length,
    maximumFractionDigits: fraction.length,
  };
}

function numberFormat({ args: [value, style, javaLocale], hash }: Call): string {
  const locale = print(javaLocale).replace('_', '-') || 'en-US';
  // The other named arguments, such as `maximumFractionDigits`, have the same names in Intl.
  const { groupingUsed, ...overrides } = hash;
  if (groupingUsed !== undefined) overrides.useGrouping = groupingUsed;
  const options = { ...parseNumberStyle(print(style), locale), ...overrides };
  return new Intl.NumberFormat(locale, options).format(toNumber(value));
}

export const FORMAT_HELPERS: Record<string, Helper> = { stringFormat, numberFormat };
