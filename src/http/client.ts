import { createRequire } from 'node:module';
import { rootCertificates } from 'node:tls';
import type { Dispatcher } from 'undici';
import Pool from 'undici/lib/dispatcher/pool.js';
import { BodyReceiver, type HoldPolicy } from './body-receiver.ts';
import { type HeaderList, type HttpRequest, isStream, NO_BODY, type Reply, statusForbidsBody } from './message.ts';
import { wasCutOff } from './network-error.ts';

export interface ClientOptions {
  /** How long the other side may stay silent before its answer is delivered. */
  timeoutMs: number;
  /** Certificates to trust beside Node's own. */
  ca?: Buffer;
  insecure?: boolean;
  proxy?: string;
}

export interface SendOptions {
  /** Whether to hold the body of an answer, and how. With no policy it streams. */
  hold(status: number, headers: HeaderList): HoldPolicy | undefined;
  /** The protocol to switch to, such as `websocket`. */
  upgrade?: string;
  onInterim?(interim: Omit<Reply, 'body'>): void;
  /** Given a function that ends the call. */
  onStart?(cancel: () => void): void;
}

/** Its main module sets a global dispatcher, so only a forward proxy, which needs all of it, loads that. */
const wholeUndici = (): typeof import('undici') => createRequire(import.meta.url)('undici');

export class TimeoutError extends Error {
  /** undici's own, so that a call that never went out is known as one. */
  readonly code: string | undefined;

  constructor(timeoutMs: number, isConnected: boolean) {
    super(`no ${isConnected ? 'answer' : 'connection'} within ${timeoutMs} ms`);
    this.code = isConnected ? undefined : 'UND_ERR_CONNECT_TIMEOUT';
  }
}

export class CancelledError extends Error {}

function headersOf({ rawHeaders }: Dispatcher.DispatchController): string[] {
  return (rawHeaders as Buffer[]).map((bytes) => bytes.toString('latin1'));
}

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);

interface CallParts {
  timeoutMs: number;
  options: SendOptions;
  resolve(reply: Reply): void;
  reject(error: Error): void;
  /** Is told when the request goes out. */
  onSent(): void;
  /** Sends the request again if it may, and says whether it has. */
  retry(error: Error): boolean;
}

/** One request and its answer. undici's own timers tick once a second, which is too coarse for a short timeout. */
class Call implements Dispatcher.DispatchHandler {
  readonly #parts: CallParts;
  readonly #timer: NodeJS.Timeout;
  #controller: Dispatcher.DispatchController | undefined;
  #receiver: BodyReceiver | undefined;
  #abortedWith: Error | undefined;
  #isAnswered = false;

  constructor(parts: CallParts) {
    this.#parts = parts;
    this.#timer = setTimeout(() => this.abort(new TimeoutError(parts.timeoutMs, !!this.#controller)), parts.timeoutMs);
  }

  abort(error: Error = new CancelledError()): void {
    this.#abortedWith = error;
    if (this.#controller) this.#controller.abort(error);
    else this.onResponseError(undefined, error);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.#controller = controller;
    this.#parts.onSent();
    if (this.#abortedWith) controller.abort(this.#abortedWith);
  }

  /** Time spent on a long upload is not silence. */
  onProgress(): void {
    if (!this.#receiver) this.#timer.refresh();
  }

  onRequestUpgrade(
    controller: Dispatcher.DispatchController,
    status: number,
    _: unknown,
    tunnel: Reply['tunnel'],
  ): void {
    this.#deliver({ status, headers: headersOf(controller), body: NO_BODY, tunnel });
  }

  onResponseStart(controller: Dispatcher.DispatchController, status: number, _: unknown, statusText?: string): void {
    const headers = headersOf(controller);
    this.#isAnswered = true;
    if (status < 200) {
      this.#parts.options.onInterim?.({ status, statusText, headers });
      return;
    }
    // A 304 may give the length of the body that it stands for, and undici then fails it as cut short.
    if (statusForbidsBody(status)) {
      this.#deliver({ status, statusText, headers, body: NO_BODY });
      return;
    }
    const source = { pause: () => controller.pause(), resume: () => controller.resume(), cancel: () => this.abort() };
    this.#receiver = new BodyReceiver(this.#parts.options.hold(status, headers), source, (body) =>
      this.#deliver({ status, statusText, headers, body }),
    );
  }

  onResponseData(_: unknown, chunk: Buffer): void {
    this.#receiver?.write(chunk);
  }

  onResponseEnd(): void {
    this.#receiver?.end();
  }

  onResponseError(_: unknown, error: Error): void {
    if (!this.#isAnswered && !this.#abortedWith && this.#parts.retry(error)) return;
    clearTimeout(this.#timer);
    if (!this.#receiver?.fail(error)) this.#parts.reject(error);
  }

  #deliver(reply: Reply): void {
    clearTimeout(this.#timer);
    this.#parts.resolve(reply);
  }
}

/** Talks to one origin over kept-alive connections. Unlike `fetch`, it follows, decodes and rewrites nothing. */
export class HttpClient {
  readonly #origin: string;
  readonly #timeoutMs: number;
  readonly #dispatcher: Dispatcher;
  #connections = 0;

  constructor(origin: string, { timeoutMs, ca, insecure, proxy }: ClientOptions) {
    const tls = { ca: ca && [...rootCertificates, ca], rejectUnauthorized: !insecure, timeout: timeoutMs + 1000 };
    const limits = { headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 64 * 1024 };
    this.#origin = origin;
    this.#timeoutMs = timeoutMs;
    this.#dispatcher = proxy
      ? new (wholeUndici().ProxyAgent)({ ...limits, uri: proxy, requestTls: tls, proxyTunnel: false })
      : new Pool(origin, { ...limits, connect: tls, autoSelectFamily: true });
    this.#dispatcher.on('connect', () => this.#connections++);
  }

  send({ method, target, headers, body }: Omit<HttpRequest, 'path' | 'query'>, options: SendOptions): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const connections = this.#connections;
      let [tries, mayRetry] = [0, false];
      // A server may close an idle connection just as it is used again. That is no failure of this request (RFC 9112, 9.3.1).
      const onSent = (): void => {
        mayRetry = tries++ === 0 && connections === this.#connections && SAFE_METHODS.has(method) && !isStream(body);
      };
      const retry = (error: Error): boolean => {
        if (!mayRetry || !wasCutOff(error)) return false;
        mayRetry = false;
        queueMicrotask(() => this.#dispatcher.dispatch(request, call));
        return true;
      };
      const call = new Call({ timeoutMs: this.#timeoutMs, options, resolve, reject, onSent, retry });
      options.onStart?.(() => call.abort());
      const sent = isStream(body) ? reporting(body.chunks, call) : body.length > 0 ? body : null;
      const request = {
        origin: this.#origin,
        path: target,
        method,
        headers: headers as string[],
        upgrade: options.upgrade,
        body: sent as Dispatcher.DispatchOptions['body'],
      };
      this.#dispatcher.dispatch(request, call);
    });
  }

  close(): Promise<void> {
    return this.#dispatcher.destroy();
  }
}

async function* reporting(chunks: AsyncIterable<Buffer>, call: Call): AsyncIterable<Buffer> {
  for await (const chunk of chunks) {
    call.onProgress();
    yield chunk;
  }
}
