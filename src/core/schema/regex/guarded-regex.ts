import { type AST, parseRegExpLiteral } from '@eslint-community/regexpp';
import { lazy } from '../../../base/memo.ts';
import { compileBoundedMatcher } from './bounded-matcher.ts';
import { compileLinearMatcher } from './linear-matcher.ts';
import type { Groups, Matcher } from './matcher.ts';
import { maxNativeLength } from './native-cost.ts';

/** The patterns that were given up during the current `noteUncheckedPatterns`. */
let unchecked: Set<string> | undefined;
let isNoting = false;

/**
 * Runs synchronous work, and reports the patterns that it had to give up. This uses module state
 * because matches happen inside ajv's generated code and the stub matchers, which can only return
 * yes or no.
 */
export function noteUncheckedPatterns<Result>(
  work: () => Result,
  onUnchecked: (pattern: string) => void,
): Result {
  const outer = { unchecked, isNoting };
  unchecked = undefined;
  isNoting = true;
  try {
    return work();
  } finally {
    const found = unchecked as Set<string> | undefined;
    unchecked = outer.unchecked;
    isNoting = outer.isNoting;
    if (found) {
      for (const pattern of found) onUnchecked(pattern);
    }
  }
}

export const describeUncheckedPattern = (pattern: string): string =>
  `the pattern ${pattern.slice(0, 120)} needs too many steps for one of the values`;

/**
 * A user's regular expression that cannot freeze the server, and whose result does not depend on
 * the clock. A text goes to the native matcher if that is sure to be quick. Otherwise it goes to a
 * linear-time matcher or, failing that, to one that counts its steps and may give up.
 */
export class GuardedRegex {
  readonly regex: RegExp;
  readonly #written: string;
  readonly #pattern = lazy((): AST.Pattern => parseRegExpLiteral(this.regex).pattern);
  readonly #maxNativeLength = lazy(() => maxNativeLength(this.#pattern(), this.regex.multiline));
  readonly #safeMatcher = lazy(
    (): Matcher =>
      compileLinearMatcher(this.#pattern(), this.regex.flags) ??
      compileBoundedMatcher(this.#pattern(), this.regex.flags),
  );
  readonly #nativeMatcher: Matcher = {
    test: (text) => this.regex.test(text),
    exec: (text) => this.regex.exec(text)?.slice(),
  };

  /** `written` is the pattern as its author wrote it, where `regex` is a translation. */
  constructor(regex: RegExp, written = regex.source) {
    this.regex = regex;
    this.#written = written;
  }

  /** Returns undefined if the match was given up. */
  test(text: string): boolean | undefined {
    return this.#run('test', text) as boolean | undefined;
  }

  /** Returns undefined if there is no match, or if it was given up. */
  exec(text: string): Groups | undefined {
    return this.#run('exec', text) as Groups | undefined;
  }

  #run(method: keyof Matcher, text: string): boolean | Groups | undefined {
    if (text.length <= this.#maxNativeLength()) {
      try {
        return this.#nativeMatcher[method](text);
      } catch (error) {
        // The engine runs out of stack on some very long texts.
        if (!(error instanceof RangeError)) throw error;
      }
    }
    // One body may hold thousands of values, and must not pay for giving up on each.
    if (unchecked?.has(this.#written)) return undefined;
    try {
      return this.#safeMatcher()[method](text);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      if (isNoting) {
        unchecked ??= new Set();
        unchecked.add(this.#written);
      }
      return undefined;
    }
  }
}
