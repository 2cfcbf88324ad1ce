import { createContext, Script } from 'node:vm';
import { lazy } from './memo.ts';

const TIME_LIMIT_MS = 100;
const RUN = new Script('work()');
const context = lazy(() => createContext({ work: undefined }));

/** The longest text on which a pattern cannot take long, judged by its shape. */
function safeLength(source: string): number {
  const skeleton = source
    .replace(/\\./g, 'x')
    .replace(/\[[^\]]*\]/g, 'x')
    .replace(/\(\?(<?[=!]|:|<\w+>)/g, '(');
  if (/[*+?}|].*\)([*+]|\{\d*,\}|\{(\d+,)?\d{2,}\})/.test(skeleton)) return 16;
  const loops = (skeleton.match(/[*+]|,\}|,\d{2,}\}/g)?.length ?? 0) + (skeleton.startsWith('^') ? 0 : 1);
  const options = skeleton.match(/\?|,\d\}/g)?.length ?? 0;
  if (options > 20) return 16;
  return loops < 2 ? Infinity : Math.max(16, 1e8 ** (1 / loops));
}

/** Runs work that cannot be trusted to end, such as a match. Undefined if it ran out of time. */
function withinTimeLimit<Result>(work: () => Result): Result | undefined {
  const sandbox = context();
  sandbox.work = work;
  try {
    return RUN.runInContext(sandbox, { timeout: TIME_LIMIT_MS });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    sandbox.work = undefined;
  }
}

/**
 * A user's regular expression that cannot freeze the server. One that runs out of time counts as not matching:
 * it is on a text that does not match that a pattern such as `(a+)+$` tries every way.
 */
export class GuardedRegex {
  readonly regex: RegExp;
  readonly #safeLength: number;

  /** `written` is the pattern as its author wrote it, where `regex` is a translation. */
  constructor(regex: RegExp, written = regex.source) {
    this.regex = regex;
    this.#safeLength = safeLength(regex.source[0] === '^' ? `^${written}` : written);
  }

  test(text: string): boolean {
    if (text.length <= this.#safeLength) return this.regex.test(text);
    return withinTimeLimit(() => this.regex.test(text)) ?? false;
  }

  exec(text: string): RegExpExecArray | undefined {
    return (
      (text.length <= this.#safeLength ? this.regex.exec(text) : withinTimeLimit(() => this.regex.exec(text))) ??
      undefined
    );
  }

  /** ajv tells patterns apart by this. */
  toString(): string {
    return String(this.regex);
  }
}
