import { percentDecode } from '../../../../core/http/url-encoding.ts';
import { GuardedRegex } from '../../../../core/schema/regex/guarded-regex.ts';

/** A parameter that spans segments is a list of them. */
export type PathParameters = Record<string, string | string[]>;

export interface RoutePath {
  /** Returns undefined if the path does not fit. */
  match(path: string): PathParameters | undefined;
  /** The path as a spec writes it, if it has no optional part. */
  template: string | undefined;
}

const NAME = '[A-Za-z_$][\\w$]*';
/** An escaped character, a parameter with what stands around it, a wildcard, or one character. */
const TOKEN = new RegExp(
  `\\\\(?<escaped>.)|(?<before>[/.~-]?):(?<name>${NAME})(?<count>[?+*]?)|` +
    `\\*(?<wildcard>${NAME}|)|(?<character>\\)\\??|\\w[?+]|.)`,
  'gsu',
);

const quote = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** Doubled slashes and a last slash do not count. */
export const tidySlashes = (path: string): string =>
  path.replace(/\/{2,}/g, '/').replace(/(?<=.)\/$/, '');

function translateCharacter(text: string): string {
  if (text === '(' || text === '{') return '(?:';
  if (text.startsWith(')') || text === '}') return ')?';
  if (/^\w[?+]$/.test(text)) return text;
  if (/^[:?+![\]]$/.test(text)) throw new SyntaxError(`"${text}" needs a backslash before it`);
  // A client sends a space, or a letter outside ASCII, in its encoded form.
  return /^[!-~]$/.test(text) ? quote(text) : encodeURIComponent(text);
}

/** Compiles the path of a route. Throws a SyntaxError if Mockoon refuses it too. */
export function compileRoutePath(written: string): RoutePath {
  const path = tidySlashes(written);
  const parameters: { name: string; isList: boolean }[] = [];
  let wildcardCount = 0;
  let source = '';
  for (const { groups = {} } of path.matchAll(TOKEN)) {
    const { escaped, before = '', name, count = '', wildcard, character = '' } = groups;
    if (name !== undefined) {
      const isList = count === '+' || count === '*';
      parameters.push({ name, isList });
      const piece = quote(before) + (isList ? '(.+)' : '([^/]+)');
      source += count === '?' || count === '*' ? `(?:${piece})?` : piece;
    } else if (wildcard !== undefined) {
      parameters.push({ name: wildcard || `wildcard${wildcardCount++}`, isList: true });
      source += '(.+)';
    } else {
      source += escaped === undefined ? translateCharacter(character) : quote(escaped);
    }
  }

  const regex = new GuardedRegex(new RegExp(`^${source}\\/?$`, 'i'), written);
  const template = path.replace(new RegExp(`(?<!\\\\):(${NAME})`, 'g'), '{$1}');
  return {
    template: /[?+({]/.test(path) ? undefined : template.replace(/\*/g, '**').replace(/\\/g, ''),
    match(requested) {
      const groups = regex.exec(requested.replace(/\/{2,}/g, '/'));
      if (!groups) return undefined;
      const entries = parameters.flatMap(({ name, isList }, i) => {
        const text = groups[i + 1];
        if (text === undefined) return [];
        return [[name, isList ? text.split('/').map(percentDecode) : percentDecode(text)]];
      });
      return Object.fromEntries(entries);
    },
  };
}
