import { GuardedRegex } from '../../../core/schema/regex/guarded-regex.ts';
import { negateClass, readCharacter, readClassEscape, translateRange } from './regex-characters.ts';
import { Scanner } from './scanner.ts';

/** Java's `$` and `\Z` also match before a final line break. */
const END_OF_INPUT = '(?=\\r?\\n?$)';
const BOUNDARIES: Record<string, string> = {
  A: '^',
  G: '^',
  z: '$',
  Z: END_OF_INPUT,
  b: '\\b',
  B: '\\B',
  R: '(?:\\r\\n|[\\n-\\r])',
};
const MAX_DEPTH = 100;

/** Replaces each `\Q…\E` with its text, escaped character by character. */
function expandQuotes(source: string): string {
  return source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (token, quoted?: string) =>
    quoted === undefined ? token : quoted.replace(/[^a-zA-Z0-9]/gu, '\\$&'),
  );
}

/**
 * Translates a regular expression from Java's syntax to JavaScript's.
 *
 * Atomic groups are emulated with extra capturing groups, which would shift the numbers of the
 * others. So all groups get names: `g1`, `g2`, … for Java's own, and `a0`, `a1`, … for the extras.
 */
class Translator extends Scanner {
  readonly #groupNumbers = new Map<string, number>();
  #flags: string;
  #depth = 0;
  #groupCount = 0;
  #atomicGroupCount = 0;

  constructor(source: string, flags: string) {
    super(expandQuotes(source));
    this.#flags = flags;
  }

  translate(): string {
    const translated = this.#readAlternatives();
    if (!this.isAtEnd) throw new SyntaxError('a ) has no matching (');
    return translated;
  }

  #hasFlag(flag: string): boolean {
    return this.#flags.includes(flag);
  }

  #readNested(read: () => string): string {
    this.#depth++;
    if (this.#depth > MAX_DEPTH) throw new SyntaxError('it is nested too deeply');
    const translated = read();
    this.#depth--;
    return translated;
  }

  #readAlternatives(): string {
    let translated = '';
    while (!this.isAtEnd && this.peek() !== ')') {
      // The `x` flag allows white space and comments in the pattern.
      if (this.#hasFlag('x') && this.take(/\s+|#.*/y)) continue;
      translated += this.take(/\|/y) ? '|' : this.#readQuantifiedAtom();
    }
    return translated;
  }

  #readQuantifiedAtom(): string {
    const atom = this.#readAtom();
    // A group that only sets flags, such as `(?i)`, leaves nothing to repeat.
    if (atom === '') return '';
    const [, quantifier, mode] = this.take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y) ?? [];
    if (!quantifier) return atom;
    const repeated = `(?:${atom})${quantifier}`;
    const isPossessive = mode === '+';
    return isPossessive ? this.#makeAtomic(repeated) : repeated + mode;
  }

  /** A lookahead never backtracks, so capturing in one and then consuming the capture is atomic. */
  #makeAtomic(pattern: string): string {
    const name = `a${this.#atomicGroupCount++}`;
    return `(?=(?<${name}>${pattern}))\\k<${name}>`;
  }

  #readAtom(): string {
    if (this.take(/\(/y)) return this.#readNested(() => this.#readGroup());
    if (this.take(/\[/y)) return this.#readClass();
    if (this.take(/\./y)) return this.#hasFlag('s') ? '.' : '[^\\n\\r]';
    if (this.take(/\^/y)) return this.#hasFlag('m') ? '(?<![^\\n\\r])' : '^';
    if (this.take(/\$/y)) return this.#hasFlag('m') ? '(?![^\\n\\r])' : END_OF_INPUT;
    if (this.take(/[*+?{]/y)) {
      throw new SyntaxError(`there is nothing to repeat at character ${this.position}`);
    }

    const [, boundary, number, name] = this.take(/\\(?:([AGzZbBR])|([1-9])|k<(\w+)>)/y) ?? [];
    if (boundary) return BOUNDARIES[boundary] as string;
    if (number) return `\\k<g${number}>`;
    if (name) return `\\k<g${this.#groupNumbers.get(name)}>`;

    const classEscape = readClassEscape(this);
    if (classEscape) return classEscape;
    const char = readCharacter(this);
    return `[${translateRange(char, char, this.#flags)}]`;
  }

  /** Reads a group whose `(` has been consumed. */
  #readGroup(): string {
    const outerFlags = this.#flags;

    const flagGroup = this.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y);
    if (flagGroup) {
      const [, added = '', removed = '', terminator] = flagGroup;
      this.#flags = [...outerFlags, ...added].filter((flag) => !removed.includes(flag)).join('');
      // `(?i)` has no body. Its flags last until the enclosing group ends.
      if (terminator === ')') return '';
      return `(?:${this.#readGroupBody(outerFlags)})`;
    }

    if (this.take(/\?>/y)) return this.#makeAtomic(this.#readGroupBody(outerFlags));

    const lookaround = this.take(/\?<?[=!]/y)?.[0];
    if (lookaround) return `(${lookaround}${this.#readGroupBody(outerFlags)})`;

    const number = ++this.#groupCount;
    const name = this.take(/\?<([a-zA-Z]\w*)>/y)?.[1];
    if (name) this.#groupNumbers.set(name, number);
    return `(?<g${number}>${this.#readGroupBody(outerFlags)})`;
  }

  #readGroupBody(flagsToRestore: string): string {
    const body = this.#readAlternatives();
    if (!this.take(/\)/y)) throw new SyntaxError('a ( is not closed');
    this.#flags = flagsToRestore;
    return body;
  }

  /** Reads a character class whose `[` has been consumed. */
  #readClass(): string {
    const isNegated = this.take(/\^/y) !== undefined;
    // These are the sides of an intersection, as in `[a-z&&[^e]]`. Most classes have only one.
    const operands = [''];
    // A `]` that comes first is an ordinary character in Java.
    do {
      if (this.isAtEnd) throw new SyntaxError('a [ is not closed');
      if (this.take(/&&/y)) operands.push('');
      else operands[operands.length - 1] += this.#readClassMember();
    } while (!this.take(/\]/y));

    const classes = operands.filter(Boolean).map((operand) => `[${operand}]`);
    const intersection = `[${classes.join('&&')}]`;
    return isNegated ? negateClass(intersection) : intersection;
  }

  #readClassMember(): string {
    if (this.take(/\[/y)) return this.#readNested(() => this.#readClass());
    const classEscape = readClassEscape(this);
    if (classEscape) return classEscape;
    const first = readCharacter(this);
    // Before a bracket or a class escape, a hyphen is an ordinary character.
    const isRange = this.take(/-(?![\][]|\\[dDwWsSpP]|$)/y) !== undefined;
    const last = isRange ? readCharacter(this) : first;
    return translateRange(first, last, this.#flags);
  }
}

export interface JavaRegex {
  /** Tests whether the whole text matches, as WireMock's matchers do. */
  matches(text: string): boolean;
  /** Returns the first match, followed by its groups. */
  find(text: string): (string | undefined)[] | undefined;
}

function compileTranslation(translated: string, source: string): JavaRegex {
  // A final `$` adds nothing to a whole match, and its lookahead would rule out linear time.
  const unanchored = translated.endsWith(END_OF_INPUT)
    ? translated.slice(0, -END_OF_INPUT.length)
    : translated;
  const whole = new GuardedRegex(new RegExp(`^(?:${unanchored})$`, 'sv'), source);
  const anywhere = new GuardedRegex(new RegExp(translated, 'sv'), source);
  // V8 finds out that a pattern is too large only when it first runs it.
  whole.regex.test('');

  return {
    matches: (text) => whole.test(text) === true,
    find(text) {
      const match = anywhere.exec(text);
      // The groups that emulate atomic groups are left out, since Java does not have them.
      const groupPrefixes = translated.match(/(?<=\(\?<)[ag](?=\d)/g) ?? [];
      return match?.filter((_, i) => i === 0 || groupPrefixes[i - 1] === 'g');
    },
  };
}

/** An invalid pattern throws a SyntaxError that says what is wrong with it. */
export function compileJavaRegex(source: string, flags = 's'): JavaRegex {
  try {
    return compileTranslation(new Translator(source, flags).translate(), source);
  } catch (error) {
    const pattern = JSON.stringify(source.slice(0, 100));
    // V8's own message quotes the translation, which the user has never seen.
    const reason = (error as Error).message.replace(/^Invalid.*: /s, '');
    throw new SyntaxError(`${pattern} is not a valid regular expression: ${reason}`);
  }
}
