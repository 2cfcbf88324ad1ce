import { compileJsonPath } from '../../../java/json-path.ts';

/** A string, which is kept, or an operator that Json.NET spells or reads differently. */
const TOKEN = /'(?:[^'\\]|\\.)*'|=~\s*\/((?:[^/\\]|\\.)*)\/|===|!==|<>/g;

/** Compiles a path in Json.NET's dialect. The result lists the values that it selects. */
export function compileNetJsonPath(source: string): (root: unknown) => unknown[] {
  const asJayway = source.replace(TOKEN, (token, regex?: string) => {
    // Json.NET looks for a part of the text, where Jayway wants all of it.
    if (regex !== undefined) return `=~ /(?s:.*?)(?:${regex})(?s:.*)/`;
    if (token.startsWith("'")) return token;
    return token === '===' ? '==' : '!=';
  });
  // A path may leave out its `$` even before a dot or a bracket.
  const path = compileJsonPath(asJayway.replace(/^\s*(?=[.[]|$)/, '$'));
  return (root) => path.select(root).map(({ value }) => value);
}
