import { tryParseJson } from '../../../../base/json.ts';

/** Matches a string, a comment, or a variable outside a string. */
const TOKEN = /"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\/|\{\{[^{}]+\}\}/g;

function toStrictToken(token: string): string {
  if (token.startsWith('"')) return token;
  return token.startsWith('/') ? '' : JSON.stringify(token);
}

/** Turns each variable that stands for a whole value into a string, and removes comments. */
export const toStrictJson = (text: string): string => text.replace(TOKEN, toStrictToken);

/** Parses JSON as Postman's editor takes it. Returns undefined if it is malformed even so. */
export function parseLooseJson(text: string): unknown {
  const value = tryParseJson(text);
  return value === undefined ? tryParseJson(toStrictJson(text)) : value;
}
