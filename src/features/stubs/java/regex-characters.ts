// Translates Java's characters and character classes for a JavaScript regex with the `v` flag.

import { POSIX_CLASSES } from '../../../core/schema/pattern.ts';
import type { Scanner } from './scanner.ts';

const PREDEFINED_CLASSES: Record<string, string> = {
  d: '0-9',
  w: 'a-zA-Z0-9_',
  s: ' \\t\\n\\v\\f\\r',
  h: '\\t\\p{Zs}',
  v: '\\n-\\r\\u{85}\\u{2028}\\u{2029}',
};
const CONTROL_ESCAPES: Record<string, string> = {
  t: '\t',
  n: '\n',
  r: '\r',
  f: '\f',
  a: '\x07',
  e: '\x1b',
};
const PROPERTY_ALIASES: Record<string, string> = {
  javaLowerCase: 'Ll',
  javaUpperCase: 'Lu',
  javaWhitespace: 'White_Space',
  Digit: 'Nd',
};
const SCRIPT_NAME = /^(Latin|Greek|Cyrillic|Han|Arabic|Hebrew|Hiragana|Katakana|Thai)$/;
const HEX_ESCAPE = /\\(x\{[\da-fA-F]{1,5}\}|x[\da-fA-F]{2}|u[\da-fA-F]{4})/y;

/** The `v` flag reserves most punctuation, so only letters and digits stay unescaped. */
function escapeCharacter(char: string): string {
  if (/^[a-zA-Z0-9]$/.test(char)) return char;
  const codePoint = char.codePointAt(0) ?? 0;
  return `\\u{${codePoint.toString(16)}}`;
}

function formatRange(first: string, last: string): string {
  if (first === last) return escapeCharacter(first);
  return `${escapeCharacter(first)}-${escapeCharacter(last)}`;
}

/** Subtracts the class from all characters, because V8 misreads some `[^…]` under the `v` flag. */
export const negateClass = (characterClass: string): string =>
  `[[\\u{0}-\\u{10ffff}]--${characterClass}]`;

const hasCase = (char: string): boolean => char.toLowerCase() !== char.toUpperCase();

/** A change of case can lengthen a character (ß becomes SS), or reverse a range (Z-a). */
function formatRangeIfValid(first: string, last: string): string {
  const isValid = first.length === 1 && last.length === 1 && first <= last;
  return isValid ? formatRange(first, last) : '';
}

/**
 * Returns the inside of a class. Java can ignore case in just a part of a pattern, so the `i`
 * flag is translated by listing both cases.
 */
export function translateRange(first: string, last: string, flags: string): string {
  const range = formatRange(first, last);
  if (!flags.includes('i') || !hasCase(first) || !hasCase(last)) return range;
  // Without the `u` or `U` flag, Java ignores the case of ASCII letters only.
  if (last >= '\x80' && !/u/i.test(flags)) return range;
  const lowerCase = formatRangeIfValid(first.toLowerCase(), last.toLowerCase());
  const upperCase = formatRangeIfValid(first.toUpperCase(), last.toUpperCase());
  return range + lowerCase + upperCase;
}

/** Translates the name in `\p{name}` to the inside of a class. */
function translateProperty(name: string): string {
  const isPosix = /^[A-Z]/.test(name) && Object.hasOwn(POSIX_CLASSES, name.toLowerCase());
  if (isPosix) {
    const members = POSIX_CLASSES[name.toLowerCase()] as string;
    return members.replace(/\\([/[])|[!:@`{~]/g, (mark, escaped) =>
      escapeCharacter(escaped ?? mark),
    );
  }
  const property = name.replace(/^Is|^(gc|general_category)=/, '');
  if (Object.hasOwn(PROPERTY_ALIASES, property)) return `\\p{${PROPERTY_ALIASES[property]}}`;
  if (SCRIPT_NAME.test(property)) return `\\p{Script=${property}}`;
  return `\\p{${property.replace(/^script=/, 'Script=')}}`;
}

/** Consumes and translates an escape such as `\d` or `\p{Alpha}`, if one comes next. */
export function readClassEscape(scanner: Scanner): string | undefined {
  const predefined = scanner.take(/\\([dwshvDWSHV])/y);
  const match = predefined ?? scanner.take(/\\([pP])(?:\{([\w=]+)\}|(\w))/y);
  if (!match) return undefined;
  const [, letter = '', longName, shortName = ''] = match;
  const members = predefined
    ? PREDEFINED_CLASSES[letter.toLowerCase()]
    : translateProperty(longName ?? shortName);
  const isNegated = /[A-Z]/.test(letter);
  return isNegated ? negateClass(`[${members}]`) : `[${members}]`;
}

/** Consumes one character or the escape for one, and returns the character that is meant. */
export function readCharacter(scanner: Scanner): string {
  const plain = scanner.take(/[^\\]/uy)?.[0];
  if (plain) return plain;

  const hex = scanner.take(HEX_ESCAPE)?.[1];
  if (hex) return String.fromCodePoint(Number.parseInt(hex.replace(/[xu{}]/g, ''), 16));

  const octal = scanner.take(/\\0([0-3]?[0-7]{1,2})/y)?.[1];
  if (octal) return String.fromCodePoint(Number.parseInt(octal, 8));

  const control = scanner.take(/\\c(.)/suy)?.[1];
  if (control) return String.fromCharCode(control.charCodeAt(0) ^ 64);

  const escaped = scanner.take(/\\(.)/suy)?.[1] ?? '';
  const named = CONTROL_ESCAPES[escaped];
  if (named) return named;
  if (escaped === '' || /[a-zA-Z\d]/.test(escaped)) {
    throw new SyntaxError(`\\${escaped} is not an escape`);
  }
  return escaped;
}
