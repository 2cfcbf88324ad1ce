import JSON5 from 'json5';
import type { Parser } from './document.ts';
import { scanJson, type Token } from './json-tokens.ts';
import { parseJsonc } from './jsonc.ts';
import { DocumentSyntaxError } from './layout.ts';

const JSON_WORD = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/;
const INTEGER = /^([+-]?)(\d+|0x[\da-f]+)$/i;

/** Reads a key as it is written, with or without quotes. */
export function parseJson5Key(text: string): string {
  return Object.keys(JSON5.parse(`{${text}:0}`))[0] as string;
}

function assertValid(text: string): void {
  try {
    JSON5.parse(text);
  } catch (error) {
    const { message, lineNumber = 1 } = error as Error & { lineNumber?: number };
    throw new DocumentSyntaxError(message.replace(/^JSON5: | at \d+:\d+$/g, ''), lineNumber);
  }
}

function translateValue(text: string): string {
  if (JSON_WORD.test(text)) return text;
  // A long integer would be rounded on its way through a number.
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  if (digits) return `${sign === '-' ? '-' : ''}${BigInt(digits)}`;
  return JSON.stringify(JSON5.parse(text));
}

function translateToken({ kind, text }: Token, next: Token | undefined): string {
  if (kind === 'punctuation') return text;
  return next?.text === ':' ? JSON.stringify(parseJson5Key(text)) : translateValue(text);
}

const keepLineBreaks = (text: string): string => text.replace(/[^\n]+/g, '');

/** Rewrites valid JSON5 as JSON, apart from trailing commas. Every value stays on its line. */
function translateToJson(text: string): string {
  const tokens = [...scanJson(text)].filter(({ kind }) => kind !== 'comment');
  let json = '';
  let previousStart = 0;
  for (const [i, token] of tokens.entries()) {
    json += keepLineBreaks(text.slice(previousStart, token.start));
    json += translateToken(token, tokens[i + 1]);
    previousStart = token.start;
  }
  return json;
}

/** The json5 package gives no lines and rounds long integers, so the result is parsed as JSON. */
export const JSON5_PARSER: Parser = {
  name: 'JSON5',
  parse(text) {
    assertValid(text);
    return parseJsonc(translateToJson(text));
  },
};
