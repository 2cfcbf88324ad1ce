import { decodeUtf8 } from '../../base/bytes.ts';
import { tryParseJson } from '../../base/json.ts';
import { findResponse, type Operation } from '../../core/contract/model.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import { bodyBytes, getHeader, NO_BODY } from '../../core/http/message.ts';
import { decompress } from '../../core/platform/content-encoding.ts';
import type { OwnItem } from './own-item.ts';

/** What became of one request. */
export interface Answer {
  operation: Operation;
  exchange: Answered;
  /** It is 0 if the upstream gave no answer. */
  status: number;
  text: string;
  /** Undefined unless the body is JSON. */
  body: unknown;
  /** A redirect counts only where the spec lists it, because it may just lead to a login page. */
  hasSucceeded: boolean;
  /** The item that the request has made. */
  created?: OwnItem;
}

export function toAnswer(operation: Operation, exchange: Answered, maxBody: number): Answer {
  const { origin, reply } = exchange;
  const status = origin === 'upstream' ? reply.status : 0;
  const encoding = getHeader(reply.headers, 'content-encoding') ?? '';
  const bytes = decompress(bodyBytes(reply.body) ?? NO_BODY, encoding, maxBody);
  const text = typeof bytes === 'string' ? '' : decodeUtf8(bytes);
  const isListedRedirect =
    status < 400 && findResponse(operation.details().responses, status)?.status[0] === '3';
  const hasSucceeded = status >= 200 && (status < 300 || isListedRedirect);
  return { operation, exchange, status, text, body: tryParseJson(text), hasSucceeded };
}

export const isOk = ({ status }: Answer): boolean => status >= 200 && status < 300;

/** Whether the upstream says that a name is in use. Not all answer that with a 409. */
export const isConflict = ({ status, text }: Answer): boolean =>
  status === 409 ||
  (status >= 400 &&
    status < 500 &&
    /already|duplicate|\btaken\b|been used|must be unique/i.test(text));
