import { MAX_NESTING, nestsDeeperThan, parseJson, stringifyJson } from '../../../base/json.ts';
import { decodeCharset } from '../../http/media-type.ts';
import type { BodyCodec } from '../body-codec.ts';

/** The engine's message quotes the text, which may hold a credential. Only its position is kept. */
function describeParseError(error: Error, text: string): string {
  if (error instanceof RangeError) {
    return `JSON that is nested more than ${MAX_NESTING} levels deep`;
  }
  if (text.trimStart()[0] === '<') return 'HTML or XML';
  const position = /position (\d+)/.exec(error.message)?.[1];
  return position ? `a syntax error at character ${position}` : 'a syntax error';
}

/** Parses JSON from traffic. The message of its SyntaxError is safe to log. */
export function decodeJson(text: string): unknown {
  try {
    const value = parseJson(text);
    // Each level takes two brackets, so a short text cannot be too deep.
    const mayBeTooDeep = text.length > 2 * MAX_NESTING;
    if (mayBeTooDeep && nestsDeeperThan(value, MAX_NESTING)) throw new RangeError();
    return value;
  } catch (error) {
    throw new SyntaxError(describeParseError(error as Error, text));
  }
}

export const jsonCodec: BodyCodec = {
  description: 'JSON',
  matches: (_, kind) => kind === 'json',
  decode: (bytes, contentType) => decodeJson(decodeCharset(bytes, contentType)),
  encode: (value) => stringifyJson(value),
  encodesStrings: true,
};
