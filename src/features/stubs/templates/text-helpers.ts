import { textFromBase64, textToBase64 } from '../../../base/bytes.ts';
import { ALPHANUMERIC, DIGITS, HEX, LOWER_CASE, Random } from '../../../base/random.ts';
import { formDecode, parseForm } from '../../../core/http/url-encoding.ts';
import { getPlatform } from '../../../core/platform/platform.ts';
import { formatDate, parseDate, shiftDate, truncateDate } from '../java/dates.ts';
import { compileJavaRegex } from '../java/regex.ts';
import { LONGEST_RANGE } from './logic-helpers.ts';
import {
  type Call,
  giveOrAssign,
  type Helper,
  itemsOf,
  Moment,
  print,
  several,
  subjectOf,
} from './values.ts';

const ALPHABETS: Record<string, string> = {
  ALPHANUMERIC: LOWER_CASE + DIGITS,
  ALPHABETIC: LOWER_CASE,
  NUMERIC: DIGITS,
  HEXADECIMAL: HEX,
  ALPHANUMERIC_AND_SYMBOLS: `${ALPHANUMERIC}!#$%&()*+,-./:;<=>?@[]^_{|}~`,
};
const DATE_STYLES: Record<string, string> = {
  full: 'EEEE, MMMM d, yyyy',
  long: 'MMMM d, yyyy',
  medium: 'MMM d, yyyy',
  short: 'M/d/yy',
};

const random = (): Random => new Random((Math.random() * 2 ** 32) | 0);
const optional = (value: unknown): string | undefined =>
  value === undefined ? undefined : print(value);
const numberOr = (value: unknown, usual: number): number =>
  value === undefined ? usual : Number(print(value));
const sizeIn = (value: unknown, usual = 0): number =>
  Math.min(numberOr(value, usual), LONGEST_RANGE);
const ofText =
  (change: (text: string, call: Call) => unknown): Helper =>
  (call) =>
    change(subjectOf(call), call);

function moment(time: number, { offset, format, timezone }: Call['hash']): Moment {
  if (Number.isNaN(time)) throw new Error('that is not a date');
  const shifted = offset === undefined ? time : shiftDate(time, print(offset));
  return new Moment(shifted, formatDate(shifted, optional(format), optional(timezone)));
}

const timeOf = (value: unknown): number =>
  value === undefined ? Date.now() : value instanceof Moment ? value.time : parseDate(print(value));

function stringFormat({ args: [format, ...values] }: Call): string {
  return print(format).replace(
    /%(-?)(0?)(\d{0,3})(?:\.(\d\d?))?([sdfb%n])/g,
    (_, left, zero, width, places, kind) => {
      const value = /[%n]/.test(kind) ? undefined : values.shift();
      const text =
        kind === '%'
          ? '%'
          : kind === 'n'
            ? '\n'
            : kind === 'f'
              ? Number(print(value)).toFixed(places ?? 6)
              : print(value);
      return left ? text.padEnd(width) : text.padStart(width, zero || ' ');
    },
  );
}

function numberFormat({ args: [value, style, locale], hash }: Call): string {
  const [, whole = '', fraction = ''] = /^([#0,]+)(?:\.([#0]+))?$/.exec(print(style)) ?? [];
  const presets: Record<string, Intl.NumberFormatOptions> = {
    integer: { maximumFractionDigits: 0 },
    percent: { style: 'percent' },
    currency: {
      style: 'currency',
      currency: /GB/.test(print(locale))
        ? 'GBP'
        : /^(de|fr|es|it|nl)/.test(print(locale))
          ? 'EUR'
          : 'USD',
    },
  };
  const pattern = whole
    ? {
        useGrouping: whole.includes(','),
        minimumFractionDigits: fraction.replaceAll('#', '').length,
        maximumFractionDigits: fraction.length,
      }
    : presets[print(style)];
  const { groupingUsed: useGrouping, ...digits } = hash;
  const options = {
    ...pattern,
    ...digits,
    ...(useGrouping !== undefined && { useGrouping }),
  } as Intl.NumberFormatOptions;
  return new Intl.NumberFormat(print(locale).replace('_', '-') || 'en-US', options).format(
    Number(print(value)),
  );
}

export const TEXT_HELPERS: Record<string, Helper> = {
  now: ({ hash }) => moment(Date.now(), hash),
  date: ({ args, hash }) => moment(timeOf(args[0]), hash),
  parseDate: ({ args, hash }) => moment(parseDate(print(args[0]), optional(hash.format)), {}),
  truncateDate: ({ args }) => moment(truncateDate(timeOf(args[0]), print(args[1])), {}),
  dateFormat: ({ args: [value, style], hash }) =>
    formatDate(
      timeOf(value),
      DATE_STYLES[print(style ?? hash.format ?? 'medium')] ?? print(style ?? hash.format),
      optional(hash.tz),
    ),

  randomValue({ hash: { type = 'ALPHANUMERIC', length, uppercase } }) {
    const alphabet = ALPHABETS[print(type)];
    if (!alphabet && type !== 'UUID') throw new Error(`there is no type ${type}`);
    const text = alphabet ? random().chars(alphabet, sizeIn(length, 36)) : crypto.randomUUID();
    return uppercase ? text.toUpperCase() : text;
  },
  randomInt: ({ hash }) =>
    random().int(numberOr(hash.lower, -(2 ** 31)), numberOr(hash.upper, 2 ** 31) - 1),
  randomDecimal: ({ hash }) =>
    numberOr(hash.lower, 0) +
    Math.random() * (numberOr(hash.upper, 2 ** 31) - numberOr(hash.lower, 0)),
  pickRandom({ args, hash }) {
    const items = args.length === 1 && typeof args[0] === 'object' ? itemsOf(args[0]) : args;
    const shuffled = items
      .map((item) => ({ item, rank: Math.random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
    return hash.count === undefined ? shuffled[0] : shuffled.slice(0, Number(hash.count));
  },

  regexExtract(call) {
    const [text, pattern, name] = call.args;
    const found = compileJavaRegex(print(pattern), '').find(print(text));
    if (found) return giveOrAssign(call, name, name === undefined ? found[0] : found.slice(1));
    if (call.hash.default === undefined) throw new Error(`Nothing matched ${print(pattern)}`);
    return call.hash.default;
  },
  formData(call) {
    const decode = call.hash.urlDecode ? formDecode : String;
    return giveOrAssign(
      call,
      call.args[1],
      Object.fromEntries(
        [...parseForm(print(call.args[0]))].map(([name, values]) => [
          name,
          several(values.map((value) => decode(value))),
        ]),
      ),
    );
  },
  base64: ofText((text, { hash }) =>
    hash.decode
      ? textFromBase64(text)
      : textToBase64(text).replace(hash.padding === false ? /=+$/ : /$^/, ''),
  ),
  urlEncode: ofText((text, { hash }) =>
    hash.decode ? formDecode(text) : new URLSearchParams({ '': text }).toString().slice(1),
  ),
  hostname: () => getPlatform().system?.hostname() ?? 'localhost',
  systemValue({ hash: { key, default: usual }, variables }) {
    const permitted = variables.get('\npermittedSystemKeys') as string[];
    if (!permitted.some((pattern) => compileJavaRegex(pattern, 'i').matches(print(key))))
      throw new Error(`Access to ${print(key)} is denied. Allow it with --permitted-system-keys`);
    return getPlatform().system?.variable(print(key)) ?? usual;
  },

  trim: ofText((text) => text.trim()),
  upper: ofText((text) => text.toUpperCase()),
  lower: ofText((text) => text.toLowerCase()),
  capitalize: ofText((text, { hash }) =>
    (hash.fully ? text.toLowerCase() : text).replace(/(?<!\S)\S/g, (letter) =>
      letter.toUpperCase(),
    ),
  ),
  capitalizeFirst: ofText((text) => text.charAt(0).toUpperCase() + text.slice(1)),
  center: ofText((text, { hash: { size, pad = ' ' } }) =>
    text
      .padStart(Math.floor((sizeIn(size) + text.length) / 2), print(pad))
      .padEnd(sizeIn(size), print(pad)),
  ),
  ljust: ofText((text, { hash: { size, pad = ' ' } }) => text.padEnd(sizeIn(size), print(pad))),
  rjust: ofText((text, { hash: { size, pad = ' ' } }) => text.padStart(sizeIn(size), print(pad))),
  cut: ofText((text, { args }) => text.replaceAll(print(args[1] ?? ' '), '')),
  replace: ofText((text, { args }) => text.replaceAll(print(args[1]), () => print(args[2]))),
  substring: ofText((text, { args }) =>
    text.slice(numberOr(args[1], 0), numberOr(args[2], text.length)),
  ),
  slugify: ofText((text) =>
    text
      .trim()
      .toLowerCase()
      .replace(/[^\p{L}\s]/gu, '')
      .replace(/\s/g, '-'),
  ),
  stripTags: ofText((text) => text.replace(/<[^<>]*>/g, '')),
  abbreviate: ofText((text, { args }) =>
    text.length > sizeIn(args[1]) ? `${text.slice(0, sizeIn(args[1]) - 3)}...` : text,
  ),
  wordWrap: ofText((text, { args }) =>
    text.replace(
      new RegExp(`(?=.{${sizeIn(args[1], 80) + 1}})(.{1,${sizeIn(args[1], 80)}}|\\S+) `, 'g'),
      '$1\n',
    ),
  ),
  defaultIfEmpty: ({ args: [value, usual] }) => (print(value) === '' ? usual : value),
  yesno: ({ args: [value], hash }) =>
    value === undefined || value === null
      ? (hash.maybe ?? 'maybe')
      : print(value) === 'true'
        ? (hash.yes ?? 'yes')
        : (hash.no ?? 'no'),
  join: ({ args, hash }) =>
    print(hash.prefix) +
    (args.length === 2 && typeof args[0] === 'object' ? itemsOf(args[0]) : args.slice(0, -1))
      .map(print)
      .join(print(args.at(-1))) +
    print(hash.suffix),
  stringFormat,
  numberFormat,
};
