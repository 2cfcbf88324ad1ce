import { POSIX_CLASSES } from '../../../core/schema/pattern.ts';
import { GuardedRegex } from '../../../core/schema/regex/guarded-regex.ts';

const SETS: Record<string, string> = {
  d: '0-9',
  w: 'a-zA-Z0-9_',
  s: ' \\t\\n\\v\\f\\r',
  h: '\\t\\p{Zs}',
  v: '\\n-\\r\\u{85}\\u{2028}\\u{2029}',
};
const CONTROLS: Record<string, string> = {
  t: '\t',
  n: '\n',
  r: '\r',
  f: '\f',
  a: '\x07',
  e: '\x1b',
};
const BOUNDARIES: Record<string, string> = {
  A: '^',
  G: '^',
  z: '$',
  Z: '(?=\\r?\\n?$)',
  b: '\\b',
  B: '\\B',
  R: '(?:\\r\\n|[\\n-\\r])',
};
const PROPERTIES: Record<string, string> = {
  javaLowerCase: 'Ll',
  javaUpperCase: 'Lu',
  javaWhitespace: 'White_Space',
  Digit: 'Nd',
};
const DEEPEST = 100;

/** JavaScript's `v` flag reserves most punctuation, so all of it is written by number. */
const literal = (char: string): string =>
  /^[a-zA-Z0-9]$/.test(char) ? char : `\\u{${(char.codePointAt(0) ?? 0).toString(16)}}`;

/** Reads Java's syntax and writes JavaScript's. Java's groups become `g1`, `g2`, …, because atomic ones need groups of their own. */
class Translator {
  readonly #source: string;
  readonly #names = new Map<string, number>();
  #at = 0;
  #flags: string;
  #depth = 0;
  #atomics = 0;
  groups = 0;

  constructor(source: string, flags: string) {
    this.#source = source.replace(
      /\\Q(.*?)(?:\\E|$)|\\./gs,
      (token, quoted?: string) => quoted?.replace(/[^a-zA-Z0-9]/gu, '\\$&') ?? token,
    );
    this.#flags = flags;
  }

  translate(): string {
    const translated = this.#alternatives();
    if (this.#at < this.#source.length) throw new SyntaxError('a ) has no (');
    return translated;
  }

  #take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#source) ?? undefined;
    this.#at += match?.[0].length ?? 0;
    return match;
  }

  #nested<Result>(read: () => Result): Result {
    if (++this.#depth > DEEPEST) throw new SyntaxError('it is nested too deeply');
    const result = read();
    this.#depth--;
    return result;
  }

  #alternatives(): string {
    let translated = '';
    while (this.#at < this.#source.length && this.#source[this.#at] !== ')') {
      if (this.#flags.includes('x') && this.#take(/\s+|#.*/y)) continue;
      const atom = this.#take(/\|/y) ? undefined : this.#atom();
      const [, quantifier, mode] = (atom && this.#take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y)) || [];
      const repeated = quantifier ? `(?:${atom})${quantifier}${mode === '?' ? '?' : ''}` : atom;
      translated += mode === '+' ? this.#atomic(repeated as string) : (repeated ?? '|');
    }
    return translated;
  }

  #atomic(inner: string): string {
    const name = `a${this.#atomics++}`;
    return `(?=(?<${name}>${inner}))\\k<${name}>`;
  }

  #atom(): string {
    if (this.#take(/\(/y)) return this.#nested(() => this.#group());
    if (this.#take(/\[/y)) return this.#class();
    if (this.#take(/\./y)) return this.#flags.includes('s') ? '.' : '[^\\n\\r]';
    if (this.#take(/\^/y)) return this.#flags.includes('m') ? '(?<![^\\n\\r])' : '^';
    if (this.#take(/\$/y))
      return this.#flags.includes('m') ? '(?![^\\n\\r])' : (BOUNDARIES.Z as string);
    if (this.#take(/[*+?{]/y)) throw new SyntaxError(`there is nothing to repeat at ${this.#at}`);
    const [, boundary, number, name] = this.#take(/\\(?:([AGzZbBR])|([1-9])|k<(\w+)>)/y) ?? [];
    if (boundary) return BOUNDARIES[boundary] as string;
    if (number ?? name) return `\\k<g${number ?? this.#names.get(name as string)}>`;
    return this.#set() ?? `[${this.#range(this.#character())}]`;
  }

  #group(): string {
    const outer = this.#flags;
    const [, on, off = '', end] = this.#take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y) ?? [];
    if (on !== undefined)
      this.#flags = [...(outer + on)].filter((flag) => !off.includes(flag)).join('');
    if (end === ')') return '';
    const [, special, name] =
      (on === undefined && this.#take(/\?(?:(<?[=!]|>)|<([a-zA-Z]\w*)>)/y)) || [];
    const number = on === undefined && !special ? ++this.groups : undefined;
    if (name) this.#names.set(name, this.groups);
    const inner = this.#alternatives();
    if (!this.#take(/\)/y)) throw new SyntaxError('a ( is not closed');
    this.#flags = outer;
    return special === '>'
      ? this.#atomic(inner)
      : `(?${number ? `<g${number}>` : (special ?? ':')}${inner})`;
  }

  #class(): string {
    const isNegated = this.#take(/\^/y) !== undefined;
    const operands = [''];
    for (let isFirst = true; isFirst || !this.#take(/\]/y); isFirst = false) {
      if (this.#at >= this.#source.length) throw new SyntaxError('a [ is not closed');
      if (this.#take(/&&/y)) operands.push('');
      else
        operands[operands.length - 1] += this.#take(/\[/y)
          ? this.#nested(() => this.#class())
          : (this.#set() ?? this.#member());
    }
    const inner = `[${operands
      .filter(Boolean)
      .map((operand) => `[${operand}]`)
      .join('&&')}]`;
    // V8 misreads some negated classes under the `v` flag, but not a difference.
    return isNegated ? `[[\\u{0}-\\u{10ffff}]--${inner}]` : inner;
  }

  #member(): string {
    const first = this.#character();
    return this.#take(/-(?![\][]|\\[dDwWsSpP]|$)/y)
      ? this.#range(first, this.#character())
      : this.#range(first);
  }

  #range(first: string, last = first): string {
    const span = (from: string, to: string): string =>
      from === to ? literal(from) : `${literal(from)}-${literal(to)}`;
    if (!this.#flags.includes('i')) return span(first, last);
    const others = [
      [first.toLowerCase(), last.toLowerCase()],
      [first.toUpperCase(), last.toUpperCase()],
    ] as const;
    const isCased =
      first.toLowerCase() !== first.toUpperCase() &&
      last.toLowerCase() !== last.toUpperCase() &&
      (last < '\x80' || /u/i.test(this.#flags));
    return (
      span(first, last) +
      (isCased
        ? others
            .map(([from, to]) =>
              from.length === 1 && to.length === 1 && from <= to ? span(from, to) : '',
            )
            .join('')
        : '')
    );
  }

  #set(): string | undefined {
    const [, letter, sign, braced, single] =
      this.#take(/\\(?:([dwshvDWSHV])|([pP])(?:\{([\w=]+)\}|(\w)))/y) ?? [];
    if (!letter && !sign) return undefined;
    const name = braced ?? single ?? '';
    const posix =
      /^[A-Z]/.test(name) && Object.hasOwn(POSIX_CLASSES, name.toLowerCase())
        ? POSIX_CLASSES[name.toLowerCase()]
        : undefined;
    const bare = name.replace(/^Is|^(gc|general_category)=/, '');
    const property = Object.hasOwn(PROPERTIES, bare)
      ? PROPERTIES[bare]
      : /^(Latin|Greek|Cyrillic|Han|Arabic|Hebrew|Hiragana|Katakana|Thai)$/.test(bare)
        ? `Script=${bare}`
        : bare.replace(/^script=/, 'Script=');
    const inner = letter
      ? SETS[letter.toLowerCase()]
      : (posix?.replace(/\\([/[])|[!:@`{~]/g, (mark, escaped) => literal(escaped ?? mark)) ??
        `\\p{${property}}`);
    return /[A-Z]/.test(letter ?? sign ?? '') ? `[[\\u{0}-\\u{10ffff}]--[${inner}]]` : `[${inner}]`;
  }

  #character(): string {
    const [, hex, octal, control, escaped, plain] =
      this.#take(
        /\\(?:(x\{[\da-fA-F]{1,5}\}|x[\da-fA-F]{2}|u[\da-fA-F]{4})|0([0-3]?[0-7]{1,2})|c(.)|(.))|([^\\])/suy,
      ) ?? [];
    if (hex ?? octal)
      return String.fromCodePoint(
        hex ? Number.parseInt(hex.replace(/[xu{}]/g, ''), 16) : Number.parseInt(octal as string, 8),
      );
    if (control) return String.fromCharCode(control.charCodeAt(0) ^ 64);
    const char =
      plain ??
      CONTROLS[escaped ?? ''] ??
      (/^[a-zA-Z\d]?$/.test(escaped ?? '') ? undefined : escaped);
    if (char === undefined) throw new SyntaxError(`\\${escaped ?? ''} is not an escape`);
    return char;
  }
}

export interface JavaRegex {
  /** Whether all of a text matches, which is what WireMock asks. */
  matches(text: string): boolean;
  /** The first match and its groups. */
  find(text: string): (string | undefined)[] | undefined;
}

/** Throws a SyntaxError that says what is wrong with the pattern. */
export function compileJavaRegex(source: string, flags = 's'): JavaRegex {
  try {
    const translator = new Translator(source, flags);
    const translated = translator.translate();
    // At the end of a whole match Java's `$` adds nothing, and its lookahead would rule out linear time.
    const end = BOUNDARIES.Z as string;
    const unanchored = translated.endsWith(end) ? translated.slice(0, -end.length) : translated;
    const [whole, anywhere] = [`^(?:${unanchored})$`, translated].map(
      (text) => new GuardedRegex(new RegExp(text, 'sv'), source),
    ) as [GuardedRegex, GuardedRegex];
    // V8 finds out that a pattern is too large only when it first runs it.
    whole.regex.test('');
    const find: JavaRegex['find'] = (text) => {
      const match = anywhere.exec(text);
      // Atomic groups capture too, and are none of Java's.
      const kinds = translated.match(/(?<=\(\?<)[ag](?=\d)/g) ?? [];
      return match?.filter((_, i) => i === 0 || kinds[i - 1] === 'g');
    };
    return { matches: (text) => whole.test(text) === true, find };
  } catch (error) {
    throw new SyntaxError(
      `${JSON.stringify(source.slice(0, 100))} is not a valid regular expression: ${(error as Error).message.replace(/^Invalid.*: /s, '')}`,
    );
  }
}
