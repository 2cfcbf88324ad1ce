import { Readable } from 'node:stream';
import type { Caller } from '../exchange/exchange.ts';
import { decompress } from '../http/content-encoding.ts';
import { createRequest, headerOf, isStream, type Reply, statusForbidsBody } from '../http/message.ts';
import { pairsOf } from '../http/pairs.ts';
import { isForAdmin, type Service } from './service.ts';

const failed = (cause: string): TypeError => new TypeError('fetch failed', { cause: new Error(cause) });

/** As `fetch` gives it: decompressed, with the headers as they were. */
function toResponse({ status, statusText, headers, body }: Reply, method: string): Response {
  const init = { status, statusText, headers: pairsOf(headers) };
  const encoding = headerOf(headers, 'content-encoding') ?? '';
  const decode = (bytes: Buffer): Buffer =>
    [decompress(bytes, encoding, 2 ** 30)].find((plain) => typeof plain !== 'string') ?? bytes;
  if (statusForbidsBody(status) || status === 205 || method === 'HEAD') {
    if (isStream(body)) body.chunks.destroy();
    return new Response(null, init);
  }
  if (!isStream(body)) return new Response(new Uint8Array(decode(body)), init);
  const whole = async function* (): AsyncGenerator<Buffer> {
    yield decode(Buffer.concat(await body.chunks.toArray()));
  };
  return new Response(Readable.toWeb(encoding ? Readable.from(whole()) : body.chunks) as ReadableStream, init);
}

/** A `fetch` that a service answers with no socket. It follows no redirect. */
export function fetchFrom(service: Service): {
  fetch(input: string | URL | Request, init?: RequestInit): Promise<Response>;
  close(): void;
} {
  const closing = new AbortController();
  const pending = new Set<() => void>();

  async function fetch(input: string | URL | Request, init?: RequestInit): Promise<Response> {
    const request = new Request(input, init);
    const { method, signal } = request;
    const { host, pathname, search, protocol } = new URL(request.url);
    if (closing.signal.aborted) throw failed('The server is closed.');
    signal.throwIfAborted();
    if (isForAdmin(service, method, pathname)) return (await service.admin()).fetch(request, { isInProcess: true });
    const headers = ['host', host, ...[...request.headers].filter(([name]) => name !== 'host').flat()];
    const message = {
      ...createRequest(method, pathname + search, headers, Buffer.from(await request.arrayBuffer())),
      isSecure: protocol === 'https:',
    };
    return new Promise((resolve, reject) => {
      const listeners: (() => void)[] = [];
      const leave = (): void => {
        reject(signal.aborted ? signal.reason : failed('The server was closed.'));
        for (const listener of listeners) listener();
      };
      const finish = (): void => {
        pending.delete(leave);
        signal.removeEventListener('abort', leave);
      };
      const caller: Caller = {
        onLeave: (listener) =>
          signal.aborted || closing.signal.aborted ? queueMicrotask(listener) : listeners.push(listener),
        send(reply) {
          if (reply.fault || reply.status < 200 || reply.status > 599)
            reject(failed(`The connection broke (${reply.fault ?? reply.status}).`));
          else resolve(toResponse(reply, method));
          if (!isStream(reply.body)) return finish();
          const { chunks } = reply.body;
          listeners.push(() => chunks.destroy());
          return new Promise<void>((ended) => chunks.on('close', ended)).then(finish);
        },
      };
      pending.add(leave);
      signal.addEventListener('abort', leave);
      service.handle(message, caller);
    });
  }

  return {
    fetch,
    close() {
      closing.abort();
      for (const leave of pending) leave();
    },
  };
}
