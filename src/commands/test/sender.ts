// Sends requests one after another, within the limits of the options and of the upstream.
import type { Options } from '../../app/options/options.ts';
import type { Service } from '../../app/service.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import { getHeader, type HttpRequest, type Reply } from '../../core/http/message.ts';
import { call } from './call.ts';

const MAX_RETRIES = 5;
const MAX_WAIT_MS = 120_000;
const MAX_FAILURES_IN_A_ROW = 5;

export type StopReason = 'signal' | 'limit' | 'silence' | 'throttled';

/** Ends the run, wherever it is. The clean-up still follows. */
export class RunStopped extends Error {
  readonly reason: StopReason;

  constructor(reason: StopReason) {
    super(reason);
    this.reason = reason;
  }
}

export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, signal?.aborted ? 0 : milliseconds);
    signal?.addEventListener('abort', wake);
  });
}

/** Whether the upstream asks for a pause. That answer says nothing about the request. */
export const asksToWait = ({ status, headers }: Reply): boolean =>
  status === 429 || (status === 503 && getHeader(headers, 'retry-after') !== undefined);

/** `Retry-After` has seconds or a date (RFC 9110, section 10.2.3). */
function readWait({ headers }: Reply, attempt: number): number {
  const value = getHeader(headers, 'retry-after') ?? '';
  const wait = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(wait) ? 1000 * 2 ** attempt : Math.max(wait, 0);
}

export interface SenderParts {
  service: Service;
  options: Options;
  signal: AbortSignal | undefined;
  /** Returns the exchange that the service has just finished. */
  takeExchange(): Answered;
  warn(message: string): void;
}

export class Sender {
  readonly statuses: Record<string, number> = {};
  /** Once this is set, neither a signal nor `--max-requests` stops a request. */
  isCleaningUp = false;
  /** Whether the request that is on its way will be sent again if the upstream asks for a pause. */
  willRetry = false;
  readonly #parts: SenderParts;
  #count = 0;
  #failuresInARow = 0;
  #nextStart = 0;

  constructor(parts: SenderParts) {
    this.#parts = parts;
  }

  get count(): number {
    return this.#count;
  }

  /** `reserved` requests are kept for the clean-up. Throws RunStopped if the run has to end. */
  async send(request: HttpRequest, reserved: number): Promise<Answered> {
    for (let attempt = 0; ; attempt++) {
      await this.#waitForTurn(reserved);
      this.willRetry = attempt < MAX_RETRIES;
      const exchange = await this.#sendOnce(request);
      if (exchange.origin !== 'upstream' || !asksToWait(exchange.reply)) return exchange;
      const wait = readWait(exchange.reply, attempt);
      if (wait > MAX_WAIT_MS) throw new RunStopped('throttled');
      if (!this.willRetry) return exchange;
      if (wait > 0)
        this.#parts.warn(
          `The upstream asks for a pause, so the run waits ${Math.ceil(wait / 1000)} s.`,
        );
      this.#nextStart = Date.now() + wait;
    }
  }

  async #waitForTurn(reserved: number): Promise<void> {
    const { maxRequests = Infinity, rate } = this.#parts.options;
    const signal = this.isCleaningUp ? undefined : this.#parts.signal;
    if (this.#failuresInARow >= MAX_FAILURES_IN_A_ROW) throw new RunStopped('silence');
    if (!this.isCleaningUp && this.#count + reserved >= maxRequests) throw new RunStopped('limit');
    if (this.#nextStart > Date.now()) await sleep(this.#nextStart - Date.now(), signal);
    if (signal?.aborted) throw new RunStopped('signal');
    if (rate !== undefined) this.#nextStart = Date.now() + 1000 / rate;
  }

  async #sendOnce(request: HttpRequest): Promise<Answered> {
    this.#count++;
    await call(this.#parts.service, request);
    const exchange = this.#parts.takeExchange();
    const isAnswered = exchange.origin === 'upstream';
    this.#failuresInARow = isAnswered ? 0 : this.#failuresInARow + 1;
    const { status } = exchange.reply;
    if (isAnswered) this.statuses[status] = (this.statuses[status] ?? 0) + 1;
    return exchange;
  }
}
