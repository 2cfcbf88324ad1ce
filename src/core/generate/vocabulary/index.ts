import { errorMessage } from '../../../base/error-message.ts';
import { snakeCase } from '../../../base/names.ts';
import { ALPHANUMERIC, DIGITS, Random } from '../../../base/random.ts';
import { countsMilliseconds, FORMAT_TEXTS, toIsoTime } from '../format-text.ts';
import type { ValueContext, ValueSource, Vocabulary } from '../run.ts';
import { createTimeSource, isDateName } from './dates.ts';
import { BOOLEAN_RULES, NUMBER_RULES } from './number-rules.ts';
import {
  createNameSources,
  createUrlSources,
  email,
  type NameRule,
  STRING_RULES,
} from './string-rules.ts';
import { getTitle, remark, sentence, TAGS } from './texts.ts';
import { compileFaker } from './x-faker.ts';

const URL_FORMAT = /^(uri|url|iri)(-reference)?$/;
const URL_NAME =
  /(url|uri|href|link|website|homepage|blog|avatar|image|photo|logo|picture|thumbnail|banner|poster)$/;
const LOOPBACK_HOST = /\/\/(127\.0\.0\.1|localhost)(?=:|$)/;
const URL_PARENT = /(^|_)(urls|links)\b/;
const DATE_ONLY_NAME = /(^|_)(date|dob|birthday)$|^date_of/;
/** These names hold identifiers for programs, where prose would look wrong. */
const CODE_WORDS =
  'id|type|kind|status|state|code|ref|key|version|role|mode|level|plan|number|path|language|object';
const CODE_NAME = new RegExp(`(^|_)(${CODE_WORDS})$`);
const ID_NAME = /(^|_)id$/;

/** Text for a name that no rule knows. The longer ones serve schemas with a `minLength`. */
const GENERIC_TEXTS: ValueSource[] = [
  (random) => random.pick(TAGS),
  (_, objectSeed) => getTitle(objectSeed),
  sentence,
  (random, objectSeed) => {
    const writeTwoSentences = (): string => `${sentence(random, objectSeed)} ${remark(random)}`;
    return Array.from({ length: 4 }, writeTwoSentences).join(' ');
  },
];

function matchRules(rules: NameRule[], { name, parent }: ValueContext): ValueSource[] {
  return rules
    .filter(([names, , parents]) => names.test(name) && (parents?.test(parent) ?? true))
    .map(([, source]) => source);
}

/** The spec's example shows the right form. Its digits are varied so that it does not repeat. */
function varyExample(example: unknown): ValueSource[] {
  if (typeof example === 'number' && example > 1) {
    const places = Number.isInteger(example) ? 0 : 2;
    return [(random) => Number((example * (0.5 + random.next())).toFixed(places))];
  }
  if (typeof example !== 'string' || example === '' || example === 'string') return [];
  // This replaces the digits of a trailing number, except for its first.
  return [(random) => example.replace(/(?<=\d)\d(?=\d*$)/g, () => random.pick(DIGITS))];
}

/** An id that mixes digits and letters has no counter at its end, so all its digits are varied. */
const varyDigits =
  (example: string): ValueSource =>
  (random) =>
    example.replace(/\d/g, () => random.pick(DIGITS));

function findDateSources({ name, parent, format = '', example }: ValueContext): ValueSource[] {
  const getTime = createTimeSource(name, parent);
  const exampleHasTime = /T\d/.test(String(example));
  if (format === 'date' || (format === '' && DATE_ONLY_NAME.test(name) && !exampleHasTime)) {
    return [(random, objectSeed) => toIsoTime(getTime(random, objectSeed)).slice(0, 10)];
  }
  if (format !== 'date-time' && (FORMAT_TEXTS.has(format) || !isDateName(name))) return [];
  const inSeconds: ValueSource = (random, objectSeed) => toIsoTime(getTime(random, objectSeed));
  const inMilliseconds: ValueSource = (random, objectSeed) =>
    new Date(getTime(random, objectSeed)).toISOString();
  const exampleHasNoFraction = exampleHasTime && !/:\d\d\.\d/.test(String(example));
  return exampleHasNoFraction ? [inSeconds] : [inMilliseconds, inSeconds];
}

/** Ajv's `url` refuses loopback addresses. Browsers resolve any name under `localhost` to one. */
const withHostName =
  (source: ValueSource): ValueSource =>
  (random, objectSeed, origin) =>
    source(random, objectSeed, origin?.replace(LOOPBACK_HOST, '//apimock.localhost'));

function findStringSources(context: ValueContext): ValueSource[] {
  const { name, parent, format = '', example, isReference } = context;
  if (isReference) {
    const prefix = name.split('_').at(-1)?.slice(0, 4);
    return [(random) => `${prefix}_${random.chars(ALPHANUMERIC, 14)}`];
  }
  const dateSources = findDateSources(context);
  if (dateSources.length > 0) return dateSources;
  if (format.endsWith('email')) return [email];
  const isNamedAsUrl = URL_NAME.test(name) || URL_PARENT.test(parent);
  if (URL_FORMAT.test(format) || (format === '' && isNamedAsUrl)) {
    const sources = createUrlSources(name, parent);
    return format === 'url' ? sources.map(withHostName) : sources;
  }
  // The string generator writes the other formats itself.
  if (FORMAT_TEXTS.has(format)) return [];

  const fromName = [...matchRules(STRING_RULES, context), ...createNameSources(name, parent)];
  const fromExample = varyExample(example);
  if (ID_NAME.test(name) && /\d\D/.test(String(example))) return [varyDigits(String(example))];
  if (CODE_NAME.test(name)) return [...fromExample, ...fromName];
  if (fromName.length > 0) return [...fromName, ...fromExample];
  return [...fromExample, ...GENERIC_TEXTS];
}

const givesIntegers = (source: ValueSource): boolean =>
  [1, 2, 3, 4, 5, 6].every((seed) => Number.isInteger(source(new Random(seed), seed)));

function findNumberSources(context: ValueContext): ValueSource[] {
  const { name, parent, type, example } = context;
  // A number such as `response_time` is more often a duration than a date.
  if (isDateName(name) && !/(^|_)time$/.test(name)) {
    const getTime = createTimeSource(name, parent);
    const unitMs = countsMilliseconds(example) ? 1 : 1000;
    return [(random, objectSeed) => getTime(random, objectSeed) / unitMs];
  }
  const fromName = matchRules(NUMBER_RULES, context);
  const fromExample = varyExample(example);
  if (type === 'integer') {
    return [...fromName.filter(givesIntegers), ...fromExample, (random) => random.int(1, 100)];
  }
  return [...fromName, ...fromExample, (random) => random.int(100, 9999) / 100];
}

function convert(value: unknown, type: ValueContext['type']): unknown {
  if (type === 'string') return String(value);
  return type === 'boolean' ? Boolean(value) : Number(value);
}

function findFakerSources(context: ValueContext, warn: (message: string) => void): ValueSource[] {
  if (context.faker === undefined) return [];
  try {
    const source = compileFaker(context.faker);
    return [
      source,
      (random, objectSeed) => convert(source(random, objectSeed), context.type),
      // This cuts a timestamp down to its date, for `format: date`.
      (random, objectSeed) => String(source(random, objectSeed)).slice(0, 10),
    ];
  } catch (error) {
    warn(`x-faker is ignored here: ${errorMessage(error)}.`);
    return [];
  }
}

function findBuiltInSources(context: ValueContext): ValueSource[] {
  if (context.type === 'boolean') return matchRules(BOOLEAN_RULES, context);
  return context.type === 'string' ? findStringSources(context) : findNumberSources(context);
}

/** Chooses realistic values by their format, their name and the name of the enclosing object. */
export const vocabulary: Vocabulary = {
  findSources(context, warn) {
    const name = snakeCase(context.name);
    const parent = snakeCase(context.parent);
    return [
      ...findFakerSources(context, warn),
      ...findBuiltInSources({ ...context, name, parent }),
    ];
  },
  isUsuallyEmpty(name, parent) {
    if (/^(deleted|cancell?ed|archived|suspended|next|prev)/i.test(name)) return true;
    const isErrorField = /^(errors?$|error_|failure|last_.*error|warnings$)/.test(snakeCase(name));
    return isErrorField && !/error|problem|fault/i.test(parent);
  },
  mapKey: (random) => random.pick(TAGS),
};
