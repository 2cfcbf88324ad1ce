import { decodeUtf8, encodeUtf8 } from '../../base/bytes.ts';
import { errorMessage } from '../../base/error-message.ts';
import { isObject, stringifyJson, tryParseJson } from '../../base/json.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { Connection, Exchange, Responder } from '../../core/exchange/exchange.ts';
import { acceptWebSocket } from '../../core/exchange/websocket.ts';
import {
  bodyBytes,
  createReply,
  filterHeaders,
  getHeader,
  NO_BODY,
  type Reply,
  toHeaderValue,
} from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import type { Replies } from '../../core/replies/replies.ts';
import type { FoundHandler } from './table.ts';
import type { HandlerAnswer, HandlerContext, HandlerSocket, HandlerState } from './types.ts';

export interface HandlerParts {
  find(exchange: Exchange): FoundHandler | undefined;
  stateOf(sandbox: string): HandlerState;
  generate(operation: Operation, status: number | undefined, partial: unknown): unknown;
  usualStatus(operation: Operation): number;
  replies: Replies;
  report(message: string): void;
}

const ANSWER_KEYS = ['status', 'headers', 'body', 'webSocket'];

function requestOf(
  { request, input }: Exchange,
  { pathValues }: FoundHandler,
): HandlerContext['request'] {
  const text = decodeUtf8(bodyBytes(request.body) ?? NO_BODY) || undefined;
  const names = request.headers.filter((_, i) => i % 2 === 0).map((name) => name.toLowerCase());
  const typed = [...input.parameters].map(([{ name }, value]) => [name, value]);
  return {
    method: request.method,
    path: request.path,
    params: Object.fromEntries([
      ...[...pathValues].map(([name, value]) => [name, percentDecode(value)]),
      ...typed,
    ]),
    query: Object.fromEntries(new URLSearchParams(request.query)),
    headers: Object.fromEntries(
      names.map((name) => [name, getHeader(request.headers, name) as string]),
    ),
    body: structuredClone(input.body) ?? (text && (tryParseJson(text) ?? text)),
  };
}

function toBytes(body: unknown): Uint8Array {
  if (body === undefined) return NO_BODY;
  // A copy, because the handler may go on changing its array.
  if (body instanceof Uint8Array) return new Uint8Array(body);
  return encodeUtf8(typeof body === 'string' ? body : stringifyJson(body));
}

function replyOf(
  { status: given, headers: givenHeaders = {}, body }: HandlerAnswer,
  exchange: Exchange,
  { replies, usualStatus }: HandlerParts,
): Reply {
  const status = given ?? (exchange.route ? usualStatus(exchange.route.operation) : 200);
  if (!Number.isInteger(status) || status < 200 || status > 599)
    throw new Error(`${status} is not a status from 200 to 599`);
  const headers = givenHeaders instanceof Headers ? Object.fromEntries(givenHeaders) : givenHeaders;
  const own = Object.entries(headers).flatMap(([name, value]) => [
    name,
    toHeaderValue(String(value)),
  ]);
  const type = getHeader(own, 'content-type');
  const documented =
    exchange.route && !type && !(body instanceof Uint8Array)
      ? replies.withBody(exchange, status, () => body, headers)
      : undefined;
  if (documented && (body === undefined || getHeader(documented.headers, 'content-type')))
    return documented;
  const isRaw = typeof body === 'string' || body instanceof Uint8Array;
  const bytes = toBytes(body);
  const usualType =
    typeof body === 'string'
      ? 'text/plain; charset=utf-8'
      : isRaw
        ? 'application/octet-stream'
        : 'application/json';
  return createReply(
    status,
    type ?? usualType,
    bytes,
    filterHeaders(own, (name) => name !== 'content-type' && name !== 'content-length'),
  );
}

/** A listener that throws closes its own socket, and not the server. */
function guarded(socket: HandlerSocket, fail: (error: unknown) => void): HandlerSocket {
  const on = socket.on.bind(socket) as (
    event: string,
    listener: (...values: unknown[]) => void,
  ) => unknown;
  return Object.assign(socket, {
    on: (event: string, listener: (...values: never[]) => unknown) =>
      on(event, (...values) => void (async () => listener(...(values as never[])))().catch(fail)),
  });
}

/** Lets users' own functions answer. What they answer is checked like any other reply. */
export function handlersResponder(parts: HandlerParts): Responder {
  async function run(
    found: FoundHandler,
    exchange: Exchange,
    connection: Connection,
  ): Promise<Reply | undefined> {
    const { sandbox, route } = exchange;
    const report = (error: unknown): void =>
      parts.report(`The handler "${found.name}" failed: ${(error as Error).stack ?? error}`);
    const generate: HandlerContext['generate'] = (partial, status) =>
      route ? parts.generate(route.operation, status, partial) : partial;
    try {
      const answer = await found.handler({
        request: requestOf(exchange, found),
        sandbox,
        state: parts.stateOf(sandbox),
        generate,
      });
      if (answer === undefined) return undefined;
      if (answer instanceof Response)
        return replyOf(
          {
            status: answer.status,
            headers: answer.headers,
            body: answer.body ? new Uint8Array(await answer.arrayBuffer()) : undefined,
          },
          exchange,
          parts,
        );
      if (!isObject(answer) || Object.keys(answer).some((key) => !ANSWER_KEYS.includes(key)))
        throw new Error('it must return { status, headers, body }, or nothing to pass');
      const { webSocket } = answer as HandlerAnswer;
      if (!webSocket) return replyOf(answer, exchange, parts);
      return await acceptWebSocket(connection, undefined, (socket) => {
        const fail = (error: unknown): void => {
          report(error);
          socket.close(1011);
        };
        (async () => webSocket(guarded(socket, fail)))().catch(fail);
      });
    } catch (error) {
      if (error instanceof Problem && (error.status === 406 || error.status === 503)) throw error;
      report(error);
      throw new Problem(
        'HANDLER_ERROR',
        `The handler "${found.name}" failed: ${errorMessage(error)}`,
      );
    }
  }

  return {
    name: 'handler',
    respond(exchange, connection) {
      const found = parts.find(exchange);
      return found && run(found, exchange, connection);
    },
  };
}
