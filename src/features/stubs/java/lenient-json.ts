// WireMock reads JSON with two Java libraries, and each accepts more than the standard does.
import { tryParseJson } from '../../../base/json.ts';

interface Token {
  kind: 'string' | 'comment' | 'space' | 'mark' | 'word';
  text: string;
  start: number;
}

const SPACE = /\s+/y;
const WORD = /[^\s{}[\],:"'/]+|./sy;
const SCALAR = /^(true|false|null|-?\d[\d.eE+-]*)$/;

/** Returns the position after the closing quote, or undefined if the line has none. */
function findStringEnd(text: string, start: number): number | undefined {
  for (let i = start + 1; i < text.length && text[i] !== '\n'; i++) {
    if (text[i] === text[start]) return i + 1;
    if (text[i] === '\\') i++;
  }
  return undefined;
}

function findEnd(text: string, closer: string, from: number): number {
  const index = text.indexOf(closer, from);
  return index < 0 ? text.length : index + closer.length;
}

function readToken(text: string, start: number): Token {
  const until = (kind: Token['kind'], end: number) => ({
    kind,
    text: text.slice(start, end),
    start,
  });
  const first = text[start] as string;
  if ('{}[],:'.includes(first)) return until('mark', start + 1);
  if (first === '"' || first === "'") {
    const end = findStringEnd(text, start);
    return end === undefined ? until('word', findEnd(text, '\n', start)) : until('string', end);
  }
  if (text.startsWith('//', start)) return until('comment', findEnd(text, '\n', start));
  if (text.startsWith('/*', start)) return until('comment', findEnd(text, '*/', start + 2));
  const isSpace = /\s/.test(first);
  const pattern = isSpace ? SPACE : WORD;
  pattern.lastIndex = start;
  pattern.test(text);
  return until(isSpace ? 'space' : 'word', pattern.lastIndex);
}

const isSignificant = ({ kind }: Token): boolean => kind !== 'space' && kind !== 'comment';

/** Reads up to the end of the first object or array. `restStart` is where other text follows. */
function readFirstValue(text: string): { tokens: Token[]; restStart?: number } {
  const tokens: Token[] = [];
  let depth = 0;
  let isComplete = false;
  for (let position = 0; position < text.length; ) {
    const token = readToken(text, position);
    if (isComplete && isSignificant(token)) return { tokens, restStart: position };
    tokens.push(token);
    position += token.text.length;
    if (token.text === '{' || token.text === '[') depth++;
    if (token.text === '}' || token.text === ']') isComplete = --depth === 0;
  }
  return { tokens };
}

function toDoubleQuoted({ kind, text }: Token): string {
  if (kind !== 'string' || text[0] === '"') return text;
  const content = text.slice(1, -1).replace(/\\.|"/g, (piece) => {
    if (piece === "\\'") return "'";
    return piece === '"' ? '\\"' : piece;
  });
  return `"${content}"`;
}

/**
 * Turns single quotes into double ones, and cuts off what follows the first value. No line moves.
 * `ignoredLine` is the line on which the text was cut.
 */
export function repairJson(text: string): { json: string; ignoredLine?: number } {
  if (tryParseJson(text) !== undefined) return { json: text };
  const { tokens, restStart } = readFirstValue(text);
  const json = tokens.map(toDoubleQuoted).join('');
  if (restStart === undefined) return { json };
  return { json, ignoredLine: text.slice(0, restStart).split('\n').length };
}

/** A request's body is tokenized only up to this size, because tokens take much memory. */
const MAX_REPAIRED_LENGTH = 2 ** 20;

function parseWithRepair(text: string, repair: (tokens: Token[]) => string[]): unknown {
  const value = tryParseJson(text);
  if (value !== undefined || text.length > MAX_REPAIRED_LENGTH) return value;
  return tryParseJson(repair(readFirstValue(text).tokens.filter(isSignificant)).join(' '));
}

/** Parses as `equalToJson` does: with comments, single quotes and text after the value. */
export function parseLenientJson(text: string): unknown {
  return parseWithRepair(text, (tokens) => tokens.map(toDoubleQuoted));
}

/** Parses as JSONPath does, which also takes words without quotes, and trailing commas. */
export function parsePermissiveJson(text: string): unknown {
  if (!/^\s*[{[]/.test(text)) return tryParseJson(text);
  return parseWithRepair(text, (tokens) =>
    tokens.map((token, i) => {
      const next = tokens[i + 1]?.text;
      if (token.text === ',' && (next === '}' || next === ']')) return '';
      const needsQuotes = token.kind === 'word' && (next === ':' || !SCALAR.test(token.text));
      return needsQuotes ? JSON.stringify(token.text) : toDoubleQuoted(token);
    }),
  );
}
