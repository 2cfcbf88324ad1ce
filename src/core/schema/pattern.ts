import { getOwn } from '../../base/json.ts';
import { GuardedRegex } from './regex/guarded-regex.ts';
import type { Pattern } from './schema.ts';

export const POSIX_CLASSES: Record<string, string> = {
  alpha: 'a-zA-Z',
  alnum: 'a-zA-Z0-9',
  digit: '0-9',
  xdigit: '0-9a-fA-F',
  lower: 'a-z',
  upper: 'A-Z',
  space: '\\s',
  blank: ' \\t',
  punct: '!-\\/:-@\\[-`{-~',
  graph: '!-~',
  print: ' -~',
  cntrl: '\\x00-\\x1f\\x7f',
  ascii: '\\x00-\\x7f',
  word: '\\w',
};
const ANCHORS: Record<string, string> = { '\\A': '^', '\\Z': '$', '\\z': '$' };
/** A token is a POSIX class, an escape, a count such as `{2,5}`, or any other character. */
const TOKEN = /\[:\w+:\]|\\[pP]\{[^}]*\}|\\[pP][A-Z]|\\x\{\w+\}|\\.|\{\d+(?:,\d*)?\}|./gsu;
const isCharacterSet = (token = ''): boolean => /^\\[dDsSwWpP]|^\[:/.test(token);
const isQuantifier = (token = ''): boolean => /^([*+?]|\{\d.*)$/.test(token);

const JAVA_PROPERTIES: Record<string, string> = {
  javaLowerCase: 'Lowercase',
  javaUpperCase: 'Uppercase',
  javaWhitespace: 'White_Space',
  javaLetter: 'L',
  javaDigit: 'Nd',
  Digit: 'Nd',
  WhiteSpace: 'White_Space',
};

/** Translates a Unicode property as Java, .NET or PCRE write it, such as `IsLatin` or `Han`. */
function translateProperty(token: string): string | undefined {
  const [, prefix, written] = /^(\\[pP])\{(\w+)\}$/.exec(token) ?? [];
  if (written === undefined) return undefined;
  const name = written.replace(/^I[sn](?=[A-Z])/, '');
  const candidates = [written, name, getOwn(JAVA_PROPERTIES, name), `Script=${name}`];
  return candidates
    .map((property) => `${prefix}{${property}}`)
    .find((form) => tryRegExp(form, 'u'));
}

function translateEscape(token: string, inClass: boolean): string {
  const name = /^(?:\[:|\\p\{)(\w+)(?::\]|\})$/.exec(token)?.[1]?.toLowerCase() ?? '';
  if (Object.hasOwn(POSIX_CLASSES, name)) {
    return inClass ? `${POSIX_CLASSES[name]}` : `[${POSIX_CLASSES[name]}]`;
  }
  const property = translateProperty(token);
  if (property) return property;
  if (/^\\[pP][A-Z]$/.test(token)) return `${token.slice(0, 2)}{${token[2]}}`;
  if (token.startsWith('\\x{')) return token.replace('x', 'u');
  if (token === '\\h') return inClass ? ' \\t' : '[ \\t]';
  // With the `u` flag, it is an error to escape a character that has no special meaning.
  const isNeedless =
    /^\\[^a-zA-Z0-9^$\\.*+?()[\]{}|/]$/u.test(token) && !(inClass && token === '\\-');
  return ANCHORS[token] ?? (isNeedless ? token.slice(1) : token);
}

/**
 * Rewrites a pattern for the `u` flag. It handles the syntax of Java, Python and PCRE, and what
 * JavaScript accepts only without that flag.
 */
function translate(source: string): string {
  const tokens = source.match(TOKEN) ?? [];
  let inClass = false;
  const translated = tokens.map((token, i) => {
    if (token[0] === '\\' || token.startsWith('[:')) return translateEscape(token, inClass);
    if (inClass) {
      inClass = token !== ']';
      // In `[\w-.]` the hyphen cannot make a range, so it stands for itself.
      const isBesideSet = isCharacterSet(tokens[i - 1]) || isCharacterSet(tokens[i + 1]);
      return token === '-' && isBesideSet ? '\\-' : token;
    }
    inClass = token === '[';
    // JavaScript has no possessive quantifiers, such as `a*+`.
    if (token === '+' && isQuantifier(tokens[i - 1])) return '';
    return token === ']' || token === '{' || token === '}' ? `\\${token}` : token;
  });
  return translated.join('').replaceAll('(?P<', '(?<').replaceAll('(?>', '(?:');
}

function tryRegExp(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** Returns undefined if the pattern is invalid, or uses syntax that JavaScript would misread. */
export function compilePattern(source: string): Pattern | undefined {
  // `/^a$/i` is a literal pasted from code. As it stands, it could match nothing.
  const [, literal, literalFlags = ''] = /^\/(\^.*|.*\$)\/([gimsu]*)$/s.exec(source) ?? [];
  if (literal !== undefined) {
    const inner = compilePattern(literalFlags.includes('i') ? `(?i)${literal}` : literal);
    return inner && { source, regex: inner.regex };
  }
  // Java's class intersections and `\Q…\E` quotes are not translated.
  if (/\[[^\]]*&&\[|\\Q/.test(source)) return undefined;
  // Leading inline flags, such as `(?i)`, become flags of the RegExp.
  const [, start = '', flags = '', rest = source] = /^(\^?)\(\?([ims]+)\)(.*)$/s.exec(source) ?? [];
  const body = start + rest;
  const needsUnicode = /\\[pP]|\\[ux]\{/.test(body);
  const hasPosixClass = body.includes('[:');
  let regex = hasPosixClass ? undefined : tryRegExp(body, `${flags}u`);
  regex ??= tryRegExp(translate(body), `${flags}u`);
  if (!needsUnicode) regex ??= tryRegExp(body, flags);
  return regex && { source, regex: new GuardedRegex(regex, source) };
}
