import { decodeUtf8 } from '../../../base/bytes.ts';
import { canonicalJson, MAX_NESTING, nestsDeeperThan, tryParseJson } from '../../../base/json.ts';
import { memoize } from '../../../base/memo.ts';
import { splitPath } from '../../../core/contract/saved/match-path.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { bodyKind, decodeCharset, parseParameters } from '../../../core/http/media-type.ts';
import { bodyBytes, getHeader, type HttpRequest, NO_BODY } from '../../../core/http/message.ts';
import { parseMultipart } from '../../../core/http/multipart.ts';
import { formDecode, parseForm } from '../../../core/http/url-encoding.ts';

export interface SentBody {
  text: string;
  /** The JSON value, or the fields of a form. */
  value: unknown;
  /** The text and its canonical form, to compare with a saved body. Empty if there is no body. */
  spellings: string[];
}

export const listFields = (text: string): [string, string][] =>
  [...parseForm(text)].flatMap(([name, values]) =>
    values.map((value): [string, string] => [name, formDecode(value)]),
  );

function decodeValue(bytes: Uint8Array, text: string, contentType: string): unknown {
  const kind = bodyKind(contentType);
  if (kind === 'form') return tryParseJson(text) ?? Object.fromEntries(listFields(text));
  if (kind !== 'multipart') return tryParseJson(text);
  try {
    const parts = parseMultipart(bytes, parseParameters(contentType).get('boundary') ?? '');
    return Object.fromEntries(parts.map(({ name, body }) => [name, decodeUtf8(body)]));
  } catch (error) {
    // A malformed form can still be compared as text.
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

export const readSentBody = memoize(({ headers, body }: HttpRequest): SentBody => {
  const bytes = bodyBytes(body) ?? NO_BODY;
  const contentType = getHeader(headers, 'content-type') ?? '';
  const text = decodeCharset(bytes, contentType);
  if (text.trim() === '') return { text, value: undefined, spellings: [] };
  const decoded = decodeValue(bytes, text, contentType);
  const value = nestsDeeperThan(decoded, MAX_NESTING) ? undefined : decoded;
  const spellings = value === undefined ? [text.trim()] : [text.trim(), canonicalJson(value)];
  return { text, value, spellings };
});

/** Lists the spellings of the request's path. A spec's base path may not be in the collection. */
export function listPaths({ request, route }: Exchange): string[][] {
  if (!route?.operation.saved?.hasSpec) return [splitPath(request.path)];
  const rest = request.path.slice(route.basePath.length);
  const basePaths = ['', ...route.operation.basePaths];
  return [...new Set([request.path, ...basePaths.map((base) => base + rest)])].map(splitPath);
}
