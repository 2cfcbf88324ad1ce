import type { AST } from '@eslint-community/regexpp';
import type { RE2JS } from 're2js';
import { getOrCreate, lazy } from '../../../base/memo.ts';
import { getPlatform } from '../../platform/platform.ts';
import type { Matcher } from './matcher.ts';
import { isStartAnchor } from './native-cost.ts';

function loadRe2(): typeof RE2JS {
  const engine = getPlatform().loadLinearRegex?.();
  if (!engine) throw new NotLinearError();
  return engine;
}

/** RE2 refuses a larger count in `{n,m}`. */
const MAX_REPEAT = 1000;
const MAX_CACHED_SETS = 2000;
const MAX_CODE_POINT = 0x10ffff;

class NotLinearError extends Error {}

const escapeCodePoint = (codePoint: number): string => `\\x{${codePoint.toString(16)}}`;

/** Every code point in order, without the surrogates, which would pair up. */
const allCharacters = lazy(() => {
  const blocks: string[] = [];
  for (let start = 0; start < MAX_CODE_POINT; start += 0x800) {
    if (start !== 0xd800) {
      blocks.push(String.fromCodePoint(...Array.from({ length: 0x800 }, (_, i) => start + i)));
    }
  }
  return blocks;
});

const translatedSets = new Map<string, string>();

/**
 * Spells out a character set as ranges. RE2 and JavaScript disagree on `\s`, `.`, `\p{…}` and
 * letter case, so JavaScript's own engine is asked which characters belong to the set.
 */
function translateSet(source: string, flags: string): string {
  if (translatedSets.size > MAX_CACHED_SETS) translatedSets.clear();
  return getOrCreate(translatedSets, `${flags}/${source}`, () => {
    const runs = new RegExp(`(?:${source})+`, `${flags}g`);
    const ranges: [first: number, last: number][] = [];
    for (const block of allCharacters()) {
      for (const [run] of block.matchAll(runs)) {
        const first = run.codePointAt(0) as number;
        const last = first + run.length / (first > 0xffff ? 2 : 1) - 1;
        const previous = ranges.at(-1);
        // A range continues across the surrogates, which the blocks leave out.
        const preceding = first === 0xe000 ? 0xd7ff : first - 1;
        if (previous?.[1] === preceding) previous[1] = last;
        else ranges.push([first, last]);
      }
    }
    if (ranges.length === 0) return `[^\\x{0}-${escapeCodePoint(MAX_CODE_POINT)}]`;
    const members = ranges.map((range) => range.map(escapeCodePoint).join('-'));
    return `[${members.join('')}]`;
  });
}

/** Most classes only list characters and ranges, which mean the same in both dialects. */
function translatePlainClass({ elements, negate }: AST.CharacterClass): string | undefined {
  let members = '';
  for (const member of elements) {
    if (member.type === 'Character') members += escapeCodePoint(member.value);
    else if (member.type !== 'CharacterClassRange') return undefined;
    else members += `${escapeCodePoint(member.min.value)}-${escapeCodePoint(member.max.value)}`;
  }
  return members === '' ? undefined : `[${negate ? '^' : ''}${members}]`;
}

function translateRepetition({ element, min, max, greedy }: AST.Quantifier, flags: string): string {
  const body = `(?:${translateElement(element, flags)})`;
  const laziness = greedy ? '' : '?';
  if (min <= MAX_REPEAT && max === Infinity) return `${body}{${min},}${laziness}`;
  if (max <= MAX_REPEAT) return `${body}{${min},${max}}${laziness}`;
  throw new NotLinearError();
}

function translateAssertion(assertion: AST.Assertion, flags: string): string {
  if (assertion.kind === 'word') return assertion.negate ? '\\B' : '\\b';
  // RE2 ends a line at \n alone, and JavaScript at \r too.
  if (flags.includes('m') || 'alternatives' in assertion) throw new NotLinearError();
  return assertion.kind === 'start' ? '\\A' : '\\z';
}

function translateElement(element: AST.Element, flags: string): string {
  switch (element.type) {
    case 'Character':
      return flags.includes('i')
        ? translateSet(element.raw, flags)
        : escapeCodePoint(element.value);
    case 'CharacterClass':
      if (flags.includes('i')) return translateSet(element.raw, flags);
      return translatePlainClass(element) ?? translateSet(element.raw, flags);
    case 'CharacterSet':
    case 'ExpressionCharacterClass':
      return translateSet(element.raw, flags);
    case 'Group':
      if (element.modifiers) throw new NotLinearError();
      return `(?:${translateChoice(element.alternatives, flags)})`;
    case 'CapturingGroup':
      return `(${translateChoice(element.alternatives, flags)})`;
    case 'Quantifier':
      return translateRepetition(element, flags);
    case 'Assertion':
      return translateAssertion(element, flags);
    case 'Backreference':
      throw new NotLinearError();
  }
}

const translateSequence = (elements: AST.Element[], flags: string): string =>
  elements.map((element) => translateElement(element, flags)).join('');

const translateChoice = (alternatives: AST.Alternative[], flags: string): string =>
  alternatives.map(({ elements }) => translateSequence(elements, flags)).join('|');

/**
 * In `^(?=.{1,253}$)…` each lookahead is a condition on the whole text. RE2 has no lookaheads, but
 * can match these separately.
 */
function leadingLookaheads({ alternatives }: AST.Pattern): AST.LookaheadAssertion[] {
  const [anchor, ...rest] = alternatives.length === 1 ? (alternatives[0]?.elements ?? []) : [];
  if (!isStartAnchor(anchor)) return [];
  const lookaheads: AST.LookaheadAssertion[] = [];
  for (const element of rest) {
    if (element.type !== 'Assertion' || element.kind !== 'lookahead') break;
    lookaheads.push(element);
  }
  return lookaheads;
}

function compile(pattern: AST.Pattern, flags: string): Matcher {
  const lookaheads = leadingLookaheads(pattern);
  const mainSource = pattern.alternatives
    .map(({ elements }) => translateSequence(elements.toSpliced(1, lookaheads.length), flags))
    .join('|');
  const main = loadRe2().compile(mainSource);
  const conditions = lookaheads.map(({ alternatives, negate }) => ({
    regex: loadRe2().compile(`\\A(?:${translateChoice(alternatives, flags)})`),
    isExpected: !negate,
  }));
  const meetsConditions = (text: string): boolean =>
    conditions.every(({ regex, isExpected }) => regex.test(text) === isExpected);
  return {
    test: (text) => meetsConditions(text) && main.test(text),
    exec(text) {
      const match = main.matcher(text);
      if (!meetsConditions(text) || !match.find()) return undefined;
      const [whole, ...groups] = Array.from(
        { length: main.groupCount() + 1 },
        (_, i) => match.group(i) ?? undefined,
      );
      const leading = conditions.flatMap(({ regex }) => {
        const inner = regex.matcher(text);
        const isFound = inner.find();
        return Array.from({ length: regex.groupCount() }, (_, i) =>
          isFound ? (inner.group(i + 1) ?? undefined) : undefined,
        );
      });
      return [whole, ...leading, ...groups];
    },
  };
}

/** Compiles a linear-time matcher. Returns undefined if the pattern needs backtracking. */
export function compileLinearMatcher(pattern: AST.Pattern, flags: string): Matcher | undefined {
  try {
    return compile(pattern, flags);
  } catch (error) {
    // RE2 also refuses nested counts whose product is large.
    if (error instanceof NotLinearError || (error as Error).name === 'RE2JSSyntaxException') {
      return undefined;
    }
    throw error;
  }
}
