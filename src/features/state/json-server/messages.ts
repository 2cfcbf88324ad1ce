import { encodeUtf8 } from '../../../base/bytes.ts';
import { isObject, MAX_NESTING, stringifyJson, tryParseJson } from '../../../base/json.ts';
import { bodyKind, decodeCharset } from '../../../core/http/media-type.ts';
import {
  bodyBytes,
  createReply,
  getHeader,
  type HeaderList,
  type HttpRequest,
  NO_BODY,
  type Reply,
} from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import type { Row } from '../collection.ts';
import type { ListResult } from './dialect.ts';

export function jsonReply(status: number, value: unknown, headers: HeaderList = []): Reply {
  const body = encodeUtf8(stringifyJson(value, 2));
  return createReply(status, 'application/json; charset=utf-8', body, headers);
}

/** `items` are the rows of the result, unless they stand for other values. */
export function listReply(result: ListResult, items: unknown[] = result.rows): Reply {
  const { pageFields, headers } = result;
  return jsonReply(200, pageFields ? { ...pageFields, data: items } : items, headers);
}

export function getMethod({ method, headers }: HttpRequest): string {
  if (method !== 'POST') return method;
  return getHeader(headers, 'x-http-method-override')?.toUpperCase() || method;
}

export function parseBody({ headers, body }: HttpRequest): Row {
  const type = getHeader(headers, 'content-type') ?? '';
  const text = decodeCharset(bodyBytes(body) ?? NO_BODY, type);
  if (text.trim() === '') return {};
  // `curl -d` labels its body as a form, even if it is JSON.
  const isForm = bodyKind(type) === 'form' && text[0] !== '{';
  const value = isForm ? Object.fromEntries(new URLSearchParams(text)) : tryParseJson(text);
  if (isObject(value)) return value;
  throw new Problem(
    'MALFORMED_BODY',
    `The body must be a JSON object, at most ${MAX_NESTING} levels deep, or a form.`,
  );
}
