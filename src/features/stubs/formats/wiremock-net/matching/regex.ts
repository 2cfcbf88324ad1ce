import { GuardedRegex } from '../../../../../core/schema/regex/guarded-regex.ts';
import { compileJavaRegex } from '../../../java/regex.ts';

export interface NetRegex {
  /** Tests whether any part of the text matches. */
  test(text: string): boolean;
  /** Returns the first match as `0`, and its groups by number and by name. */
  find(text: string): Record<string, string> | undefined;
}

/** An escape, a character class, the start of a group, a quantifier in braces, or a lone brace. */
const TOKEN =
  /\\(?:guid[bdnpx]|GUID[BDNPX]|[pP]\{\w+\}|k<\w+>|.)|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?#[^)]*\)|\((?:\?[<'](\w+)[>']|(?!\?))|\{\d+(?:,\d*)?\}|\{/gs;

/** WireMock.Net adds tokens such as `\guidd`, whose last letter is one of .NET's GUID formats. */
function expandGuidToken(token: string): string {
  const digit = token.startsWith('\\G') ? '[A-Z0-9]' : '[a-z0-9]';
  const dashed = [8, 4, 4, 4, 12].map((count) => `${digit}{${count}}`).join('-');
  const hex = (count: number): string => `0x${digit}{${count}}`;
  const forms: Record<string, string> = {
    d: dashed,
    n: `${digit}{32}`,
    b: `\\{${dashed}\\}`,
    p: `\\(${dashed}\\)`,
    x: `\\{${hex(8)},${hex(4)},${hex(4)},\\{(?:${hex(2)},){7}${hex(2)}\\}\\}`,
  };
  return `(?:${forms[token.slice(-1).toLowerCase()]})`;
}

/** Rewrites what .NET reads differently from Java, whose translator then does the rest. */
export function compileNetRegex(source: string, ignoresCase = false): NetRegex {
  const groupNames: (string | undefined)[] = [];
  const asJava = source.replace(TOKEN, (token, groupName?: string) => {
    if (/^\\guid.$/i.test(token)) return expandGuidToken(token);
    if (token.startsWith('\\k<')) return `\\${groupNames.indexOf(token.slice(3, -1)) + 1}`;
    if (token === '{') return '\\{';
    if (token.startsWith('(?#')) return '';
    if (token.startsWith('[')) {
      return `[${token.slice(1).replace(/\\.|[[&]/gs, (char) => char.padStart(2, '\\'))}`;
    }
    if (!token.startsWith('(')) return token;
    groupNames.push(groupName);
    return '(';
  });
  const regex = compileJavaRegex(asJava, ignoresCase ? 'miu' : 'm');
  return {
    test: (text) => regex.find(text) !== undefined,
    find(text) {
      const groups = regex.find(text);
      if (!groups) return undefined;
      return Object.fromEntries(groups.map((group, i) => [groupNames[i - 1] ?? i, group ?? '']));
    },
  };
}

export function wildcardToRegex(pattern: string): string {
  return pattern
    .replace(/[\\^$.|+()[\]{}]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
}

/** As in WireMock.Net, it is enough for one line of the text to fit. */
export function compileWildcard(pattern: string, ignoresCase: boolean): (text: string) => boolean {
  const flags = ignoresCase ? 'mi' : 'm';
  const regex = new GuardedRegex(new RegExp(`^${wildcardToRegex(pattern)}$`, flags), pattern);
  return (text) => regex.test(text) === true;
}
