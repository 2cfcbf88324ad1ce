import { createRequire } from 'node:module';
import { rootCertificates } from 'node:tls';
import type { Dispatcher } from 'undici';
import buildConnector from 'undici/lib/core/connect.js';
import Pool from 'undici/lib/dispatcher/pool.js';
import type { ClientOptions, HttpClient, SendOptions } from '../../../core/http/client.ts';
import { CancelledError, TimeoutError } from '../../../core/http/client.ts';
import {
  type Body,
  getHeader,
  type HeaderList,
  type HttpRequest,
  isStream,
  NO_BODY,
  type Reply,
  statusForbidsBody,
} from '../../../core/http/message.ts';
import { wasCutOff } from '../../../core/http/network-error.ts';
import { BodyReceiver } from '../body-receiver.ts';
import { asBuffer } from '../byte-routines.ts';
import { forProxying, wasOnUsedConnection } from './connector.ts';

/**
 * Its main module sets a global dispatcher, so only a forward proxy, which needs all of it, loads
 * that.
 */
const wholeUndici = (): typeof import('undici') => createRequire(import.meta.url)('undici');

function readHeaders({ rawHeaders }: Dispatcher.DispatchController): string[] {
  return (rawHeaders as Buffer[]).map((bytes) => bytes.toString('latin1'));
}

/** These may be sent twice (RFC 9110, section 9.2.2). */
const IDEMPOTENT_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE', 'QUERY', 'PUT', 'DELETE']);
const SLICE_BYTES = 64 * 1024;

interface CallParts {
  timeoutMs: number;
  options: SendOptions;
  resolve(reply: Reply): void;
  reject(error: Error): void;
  /** Sends the request again if it may, and says whether it has. */
  retry(error: Error): boolean;
}

/**
 * One request and its answer. undici's own timers tick once a second, which is too coarse for a
 * short timeout.
 */
class Call implements Dispatcher.DispatchHandler {
  readonly #parts: CallParts;
  readonly #timer: NodeJS.Timeout;
  #controller: Dispatcher.DispatchController | undefined;
  #receiver: BodyReceiver | undefined;
  #abortedWith: Error | undefined;
  #isAnswered = false;
  #isDelivered = false;

  constructor(parts: CallParts) {
    this.#parts = parts;
    this.#timer = setTimeout(
      () => this.abort(new TimeoutError(parts.timeoutMs, !!this.#controller)),
      parts.timeoutMs,
    );
  }

  abort(error: Error = new CancelledError()): void {
    this.#abortedWith = error;
    if (this.#controller) this.#controller.abort(error);
    else this.onResponseError(undefined, error);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.#controller = controller;
    if (this.#abortedWith) controller.abort(this.#abortedWith);
  }

  /** Time in which a body flows, either way, is not silence. */
  onProgress(): void {
    if (!this.#isDelivered) this.#timer.refresh();
  }

  onRequestUpgrade(
    controller: Dispatcher.DispatchController,
    status: number,
    _: unknown,
    tunnel: Reply['tunnel'],
  ): void {
    this.#deliver({ status, headers: readHeaders(controller), body: NO_BODY, tunnel });
  }

  onResponseStart(
    controller: Dispatcher.DispatchController,
    status: number,
    _: unknown,
    statusText?: string,
  ): void {
    const headers = readHeaders(controller);
    this.#isAnswered = true;
    this.onProgress();
    if (status < 200) {
      this.#parts.options.onInterim?.({ status, statusText, headers });
      return;
    }
    // A 304 may give the length of the body that it stands for, and undici then fails it as cut
    // short.
    if (statusForbidsBody(status)) {
      this.#deliver({ status, statusText, headers, body: NO_BODY });
      return;
    }
    const source = {
      pause: () => controller.pause(),
      resume: () => controller.resume(),
      cancel: () => this.abort(),
    };
    this.#receiver = new BodyReceiver(this.#parts.options.hold(status, headers), source, (body) =>
      this.#deliver({ status, statusText, headers, body }),
    );
  }

  onResponseData(_: unknown, chunk: Uint8Array): void {
    this.onProgress();
    this.#receiver?.write(chunk);
  }

  onResponseEnd(): void {
    this.#receiver?.end();
  }

  onResponseError(_: unknown, error: Error): void {
    if (!this.#isAnswered && !this.#abortedWith) {
      this.#controller = undefined;
      if (this.#parts.retry(error)) return;
    }
    clearTimeout(this.#timer);
    if (!this.#receiver?.fail(error)) this.#parts.reject(error);
  }

  #deliver(reply: Reply): void {
    this.#isDelivered = true;
    clearTimeout(this.#timer);
    this.#parts.resolve(reply);
  }
}

function createDispatcher(origin: string, options: ClientOptions, keepsAlive: boolean): Dispatcher {
  const { timeoutMs, ca, insecure, proxy } = options;
  const tls = {
    ca: ca && [...rootCertificates, asBuffer(ca)],
    rejectUnauthorized: !insecure,
    timeout: timeoutMs + 1000,
  };
  const createPool = (url: string | URL, connect: buildConnector.connector): Dispatcher =>
    new Pool(url, {
      headersTimeout: 0,
      bodyTimeout: 0,
      maxHeaderSize: 64 * 1024,
      pipelining: keepsAlive ? 1 : 0,
      connect: forProxying(connect),
    });
  if (!proxy) {
    return createPool(
      origin,
      buildConnector({ ...tls, autoSelectFamily: true } as buildConnector.BuildOptions),
    );
  }
  return new (wholeUndici().ProxyAgent)({
    uri: proxy,
    requestTls: tls,
    proxyTunnel: false,
    factory: (url, settings) =>
      createPool(url, (settings as { connect: buildConnector.connector }).connect),
  });
}

function* slices(bytes: Uint8Array): Iterable<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    yield bytes.subarray(start, start + SLICE_BYTES);
  }
}

async function* reporting(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  call: Call,
): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) {
    call.onProgress();
    yield chunk;
  }
}

function payload(
  headers: HeaderList,
  body: Body,
  call: Call,
): { headers: HeaderList; body: unknown } {
  if (isStream(body)) return { headers, body: reporting(body.chunks, call) };
  if (body.length <= SLICE_BYTES) return { headers, body: body.length > 0 ? body : null };
  // undici takes one buffer for sent at once. After an early answer it would reuse a connection
  // that is still writing.
  const length =
    getHeader(headers, 'content-length') === undefined
      ? ['content-length', String(body.length)]
      : [];
  return { headers: [...headers, ...length], body: reporting(slices(body), call) };
}

/** Talks to one origin over kept-alive connections. */
export class UndiciClient implements HttpClient {
  readonly #origin: string;
  readonly #options: ClientOptions;
  readonly #dispatcher: Dispatcher;
  /** It opens a new connection for each request, because the other idle ones may be stale too. */
  #retryDispatcher: Dispatcher | undefined;

  constructor(origin: string, options: ClientOptions) {
    this.#origin = origin;
    this.#options = options;
    this.#dispatcher = createDispatcher(origin, options, true);
  }

  send(
    { method, target, headers, body }: Omit<HttpRequest, 'path' | 'query'>,
    options: SendOptions,
  ): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const dispatch = (dispatcher: Dispatcher): void => {
        const sent = payload(headers, body, call);
        const request = {
          origin: this.#origin,
          path: target,
          method,
          upgrade: options.upgrade,
          headers: sent.headers,
          body: sent.body,
        };
        dispatcher.dispatch(request as Dispatcher.DispatchOptions, call);
      };
      let mayRetry = IDEMPOTENT_METHODS.has(method) && !isStream(body);
      // A server may close an idle connection just as it is used again (RFC 9112, section 9.3.1).
      const retry = (error: Error): boolean => {
        if (!mayRetry || !wasCutOff(error) || !wasOnUsedConnection(error)) return false;
        mayRetry = false;
        this.#retryDispatcher ??= createDispatcher(this.#origin, this.#options, false);
        dispatch(this.#retryDispatcher);
        return true;
      };
      const call = new Call({
        timeoutMs: this.#options.timeoutMs,
        options,
        resolve,
        reject,
        retry,
      });
      options.onStart?.(() => call.abort());
      dispatch(this.#dispatcher);
    });
  }

  async close(): Promise<void> {
    await Promise.all([this.#dispatcher.destroy(), this.#retryDispatcher?.destroy()]);
  }
}
