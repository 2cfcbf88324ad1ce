import { JSONPathEnvironment, JSONPathError, type JSONValue } from 'json-p3';
import { MAX_NESTING } from '../../../base/json.ts';
import type { Source } from '../../../base/source.ts';
import { OverlayError } from './overlay-error.ts';

/** Finds the keys that lead to each node that a query selects. */
export type Query = (root: unknown) => string[][];

const environment = new JSONPathEnvironment({ maxRecursionDepth: MAX_NESTING });

const PLAIN_NAME = /^[a-z_]\w*$/i;

/** Writes a text as a string of JSONPath. */
export function quote(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${escaped}'`;
}

const formatStep = (key: string): string => (PLAIN_NAME.test(key) ? `.${key}` : `[${quote(key)}]`);

/** Writes the JSONPath of one node, such as `$.paths['/books'].get`. A number is an index. */
export function formatJsonPath(keys: readonly (string | number)[]): string {
  return `$${keys.map((key) => (typeof key === 'number' ? `[${key}]` : formatStep(key))).join('')}`;
}

/** Older tools take `.200`, `./books` and `.$ref`, which RFC 9535 allows only in brackets. */
function suggestBrackets(expression: string): string {
  const corrected = expression.replace(
    /'[^']*'|"[^"]*"|\b\d+\.\d+\b(?=\s*[\])&|])|(\.?)\.([^.[\]*\s()=!<>&|,'"]+)/g,
    (match, descent?: string, name?: string) => {
      if (name === undefined || PLAIN_NAME.test(name)) return match;
      return `${descent ? '..' : ''}${formatStep(name)}`;
    },
  );
  try {
    environment.compile(corrected);
    return ` Did you mean ${corrected}?`;
  } catch {
    return '';
  }
}

/** Compiles RFC 9535 JSONPath, which has no way to run code. Its errors name the line. */
export function compileQuery(expression: string, source: Source): Query {
  function withLine<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof JSONPathError)) throw error;
      const reason = `${expression} is not valid JSONPath (RFC 9535): ${error.message}.`;
      throw new OverlayError(source, reason + suggestBrackets(expression));
    }
  }
  const query = withLine(() => environment.compile(expression));
  return (root) =>
    withLine(() => query.query(root as JSONValue).nodes).map(({ location }) =>
      location.map(String),
    );
}
