// Compares the keywords that check a value by itself: bounds, patterns and formats.
import { isMultipleOf } from '../../../base/decimal.ts';
import { childSource } from '../../../base/source.ts';
import { INTEGER_FORMATS, STRING_FORMATS } from '../../../core/schema/formats.ts';
import type { Numeric, Rules } from '../../../core/schema/schema.ts';
import { type ChangeRule, mapPair, type Pair } from '../change.ts';
import { type Difference, describeKeywordChange, toEffect } from './difference.ts';
import { collect, findHolder, type Kind, type Variant } from './variants.ts';

const BOUND_KEYWORDS = {
  string: ['minLength', 'maxLength'],
  number: ['minimum', 'maximum'],
  array: ['minItems', 'maxItems'],
  object: ['minProperties', 'maxProperties'],
} as const;

type BoundKeyword = (typeof BOUND_KEYWORDS)[keyof typeof BOUND_KEYWORDS][number];

const EXCLUSIVE = { minimum: 'exclusiveMinimum', maximum: 'exclusiveMaximum' } as const;

export interface Bound {
  keyword: BoundKeyword | 'exclusiveMinimum' | 'exclusiveMaximum';
  value: Numeric;
  isExclusive: boolean;
  text: string;
}

export const listBoundKeywords = (kind: Kind): readonly BoundKeyword[] =>
  kind === 'boolean' || kind === 'null' ? [] : BOUND_KEYWORDS[kind];

/** For integers, "more than 0" is "at least 1". */
function toIntegerBound(bound: Bound, isLower: boolean): Bound {
  const { value, isExclusive } = bound;
  const inward = isLower ? 1 : -1;
  if (typeof value === 'bigint') {
    return { ...bound, value: isExclusive ? value + BigInt(inward) : value, isExclusive: false };
  }
  const rounded = isLower ? Math.ceil(value) : Math.floor(value);
  const isLeftOut = isExclusive && rounded === value;
  return { ...bound, value: isLeftOut ? rounded + inward : rounded, isExclusive: false };
}

function isTighter(one: Bound | undefined, other: Bound | undefined, isLower: boolean): boolean {
  if (!one || !other) return one !== undefined;
  if (one.value > other.value) return isLower;
  if (one.value < other.value) return !isLower;
  return one.isExclusive && !other.isExclusive;
}

/** The tightest bound among the members of a variant. */
export function findBound(variant: Variant, keyword: BoundKeyword): Bound | undefined {
  const isLower = keyword.startsWith('min');
  const isOfNumber = keyword === 'minimum' || keyword === 'maximum';
  const keywords = isOfNumber ? [keyword, EXCLUSIVE[keyword]] : [keyword];
  let tightest: Bound | undefined;
  for (const written of keywords) {
    for (const value of collect(variant, written)) {
      if (isLower && !isOfNumber && value === 0) continue;
      const isExclusive = written !== keyword;
      const text = isExclusive ? `${value} (exclusive)` : String(value);
      const given = { keyword: written, value, isExclusive, text };
      const bound = isOfNumber && variant.isInteger ? toIntegerBound(given, isLower) : given;
      if (isTighter(bound, tightest, isLower)) tightest = bound;
    }
  }
  return tightest;
}

/** Fills in where a keyword is written. */
export function locateKeyword(
  variants: Pair<Variant>,
  ...keywords: (keyof Rules)[]
): Pick<Difference, 'holder' | 'source' | 'variants'> {
  const holders = mapPair(variants, (variant) => findHolder(variant, ...keywords));
  const written = keywords.find((keyword) => holders.new?.rules[keyword] !== undefined);
  const source = holders.new && childSource(holders.new.source, written ?? '');
  return { holder: holders.new ?? holders.old, source, variants };
}

function compareBound(variants: Pair<Variant>, keyword: BoundKeyword): Difference | undefined {
  const bounds = mapPair(variants, (variant) => findBound(variant, keyword));
  const isLower = keyword.startsWith('min');
  const effect = toEffect(
    isTighter(bounds.new, bounds.old, isLower),
    isTighter(bounds.old, bounds.new, isLower),
  );
  if (effect === 'none') return undefined;
  const texts = mapPair(bounds, (bound) => bound?.text);
  const written = (bounds.new ?? bounds.old)?.keyword ?? keyword;
  const phrase = describeKeywordChange(keyword, texts);
  return { rule: keyword, effect, phrase, detail: texts, ...locateKeyword(variants, written) };
}

/** Compares a keyword of which a variant may have several. `implies` orders two of its values. */
function compareList<Value>(
  variants: Pair<Variant>,
  keyword: ChangeRule & keyof Rules,
  lists: Pair<Value[]>,
  implies: (stricter: Value, looser: Value) => boolean = Object.is,
): Difference | undefined {
  const hasMore = (one: Value[], other: Value[]): boolean =>
    one.some((demand) => !other.some((known) => implies(known, demand)));
  const effect = toEffect(hasMore(lists.new, lists.old), hasMore(lists.old, lists.new));
  if (effect === 'none') return undefined;
  const texts = mapPair(lists, (list) => [...new Set(list)].join(' and ') || undefined);
  const phrase = describeKeywordChange(keyword, texts);
  return { rule: keyword, effect, phrase, detail: texts, ...locateKeyword(variants, keyword) };
}

function comparePatterns(variants: Pair<Variant>): Difference | undefined {
  const lists = mapPair(variants, (variant) =>
    collect(variant, 'pattern')
      .map(({ source }) => source)
      .filter((source) => !/^\^?(\.\*)?$|^\^?\.\*\$$/.test(source)),
  );
  const difference = compareList(variants, 'pattern', lists);
  // Whether one pattern takes in another cannot be read from their texts.
  return difference?.effect === 'both' ? { ...difference, weight: 'doubtful' } : difference;
}

const WIDER_FORMATS: Record<string, string[]> = {
  int32: ['int64', 'double'],
  uint32: ['uint64', 'int64', 'double'],
  int64: ['double'],
  float: ['double'],
  uri: ['url', 'uri-reference'],
  url: ['uri', 'uri-reference'],
};

const impliesFormat = (stricter: string, looser: string): boolean =>
  stricter === looser ||
  (Object.hasOwn(WIDER_FORMATS, stricter) && WIDER_FORMATS[stricter]?.includes(looser) === true);

/** Clients choose these for a number that has no format. */
const isDefaultFormat = (format: string): boolean => format === 'int64' || format === 'double';

const isKnownFormat = (format: string): boolean =>
  Object.hasOwn(STRING_FORMATS, format) || INTEGER_FORMATS.has(format) || format === 'binary';

function compareFormats(variants: Pair<Variant>): Difference | undefined {
  const lists = mapPair(variants, (variant) => {
    const isFile = findHolder(variant, 'contentMediaType') && !findHolder(variant, 'contentSchema');
    // OpenAPI 3.1 has other keywords for the formats `byte` and `binary`.
    if (findHolder(variant, 'isBase64')) return ['byte'];
    const formats = collect(variant, 'format');
    return formats.length === 0 && isFile ? ['binary'] : formats;
  });
  const difference = compareList(variants, 'format', lists, impliesFormat);
  if (!difference) return undefined;
  const formats = [...lists.old, ...lists.new];
  if (formats.every((format) => format === 'password' || isDefaultFormat(format))) {
    return { ...difference, effect: 'none' };
  }
  const isCertain =
    formats.some(isKnownFormat) &&
    formats.every((format) => isKnownFormat(format) || format === 'double');
  const isWiderNumber =
    lists.old.length > 0 && lists.new.length > 0 && difference.effect !== 'both';
  return isCertain || isWiderNumber ? difference : { ...difference, weight: 'doubtful' };
}

function compareIntegers(variants: Pair<Variant>): Difference | undefined {
  const { isInteger } = variants.new;
  if (variants.old.isInteger === isInteger) return undefined;
  return {
    rule: 'type',
    effect: isInteger ? 'narrows' : 'widens',
    phrase: isInteger
      ? 'changed from a number to an integer'
      : 'changed from an integer to a number',
    detail: isInteger ? 'integer' : 'number',
    ...locateKeyword(variants, 'type'),
  };
}

function compareMultiples(variants: Pair<Variant>): Difference | undefined {
  const lists = mapPair(variants, (variant) =>
    collect(variant, 'multipleOf').filter((unit) => !(variant.isInteger && isMultipleOf(1, unit))),
  );
  return compareList(variants, 'multipleOf', lists, isMultipleOf);
}

function compareUniqueness(variants: Pair<Variant>): Difference | undefined {
  const lists = mapPair(variants, (variant) => collect(variant, 'uniqueItems').filter(Boolean));
  const difference = compareList(variants, 'uniqueItems', lists);
  const phrase = lists.new.length > 0 ? 'may no longer repeat an item' : 'may now repeat an item';
  return difference && { ...difference, phrase };
}

const COMPARERS: Partial<Record<Kind, ((variants: Pair<Variant>) => Difference | undefined)[]>> = {
  string: [comparePatterns, compareFormats],
  number: [compareIntegers, compareMultiples, compareFormats],
  array: [compareUniqueness],
};

/** Both variants must be of one kind. */
export function compareConstraints(variants: Pair<Variant>): Difference[] {
  const { kind } = variants.new;
  return [
    ...(COMPARERS[kind] ?? []).map((compare) => compare(variants)),
    ...listBoundKeywords(kind).map((keyword) => compareBound(variants, keyword)),
  ].filter((difference) => difference !== undefined);
}
