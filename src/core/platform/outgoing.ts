import type { BufferPolicy, HttpClient } from '../http/client.ts';
import { isAllowedTarget, isLoopback } from '../http/loopback.ts';
import type { Body, HeaderList, Reply } from '../http/message.ts';
import { describeNetworkError } from '../http/network-error.ts';
import { Problem } from '../http/problem.ts';
import { requireCapability } from './platform.ts';

const MAX_ORIGINS = 100;
const MAX_PENDING = 1000;

export interface OutgoingOptions {
  /** Hosts, each with or without a port. */
  allowTarget: string[];
  upstreamTimeout: number;
  upstreamProxy?: string;
  insecure: boolean;
  maxBody: number;
}

export interface OutgoingCall {
  method: string;
  url: string;
  headers: HeaderList;
  body: Body;
  /** Set where the user wrote the host themselves, so that no request has chosen it. */
  isTrusted?: boolean;
}

/** Calls to any address but the upstream: callbacks, webhooks and stubs that forward. */
export class Outgoing {
  readonly #options: OutgoingOptions;
  readonly #clients = new Map<string, Promise<HttpClient>>();
  readonly #timers = new Set<ReturnType<typeof setTimeout>>();
  #pending = 0;
  #isClosed = false;

  constructor(options: OutgoingOptions) {
    this.#options = options;
  }

  /** Throws a Problem if the target is not allowed or does not answer. */
  async send(
    { method, url: text, headers, body, isTrusted }: OutgoingCall,
    onStart?: (cancel: () => void) => void,
  ): Promise<Reply> {
    const url = /^https?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
    if (!url) throw new Problem('UNPROCESSABLE_ENTITY', 'The target is not an http or https URL.');
    if (!isTrusted && !this.#allows(url)) {
      throw new Problem(
        'FORBIDDEN',
        `${url.host} is not on loopback. Allow it with --allow-target ${url.hostname}.`,
      );
    }
    const policy: BufferPolicy = { limit: this.#options.maxBody, maxWaitMs: 200 };
    // The path goes out as it was written, where `URL` would resolve dots and change escapes.
    const target = text
      .replace(/^\w+:\/\/[^/?#]*\/?|#.*/g, (part) => (part[0] === '#' ? '' : '/'))
      .replace(/[^\x21-\x7e]+/g, encodeURI);
    try {
      return await (await this.#getClient(url.origin)).send(
        { method, target, headers, body },
        { hold: () => policy, onStart },
      );
    } catch (error) {
      throw new Problem('BAD_GATEWAY', `${url.origin}: ${describeNetworkError(error)}.`);
    }
  }

  /**
   * Does something after a delay, unless the server closes first. False if too much is waiting
   * already.
   */
  later(delayMs: number, work: () => Promise<void>): boolean {
    if (this.#isClosed || this.#pending >= MAX_PENDING) return false;
    this.#pending++;
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      void work().finally(() => this.#pending--);
    }, delayMs);
    this.#timers.add(timer);
    return true;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const timer of this.#timers) clearTimeout(timer);
    await Promise.all([...this.#clients.values()].map(async (client) => (await client).close()));
  }

  #allows(url: URL): boolean {
    // Browsers keep `a.localhost` on loopback, but a resolver need not.
    const isLocal = isLoopback(url.hostname) && !url.hostname.includes('.localhost');
    return isLocal || isAllowedTarget(url, this.#options.allowTarget);
  }

  #getClient(origin: string): Promise<HttpClient> {
    const createHttpClient = requireCapability('createHttpClient', 'Calling another server');
    if (this.#isClosed) throw new Error('the server is closing');
    const { upstreamTimeout: timeoutMs, insecure, upstreamProxy: proxy } = this.#options;
    const client =
      this.#clients.get(origin) ?? createHttpClient(origin, { timeoutMs, insecure, proxy });
    this.#clients.delete(origin);
    this.#clients.set(origin, client);
    for (const [oldest, idle] of [...this.#clients].slice(0, -MAX_ORIGINS)) {
      this.#clients.delete(oldest);
      void idle.then((evicted) => evicted.close());
    }
    return client;
  }
}
