import type { HeaderList, HttpRequest, Reply } from './message.ts';

/** How much of a body is collected before it is passed on. */
export interface BufferPolicy {
  /** The most bytes to keep. */
  limit: number;
  /** How long to wait for the whole body before passing it on as a stream. */
  maxWaitMs: number;
}

export interface ClientOptions {
  /** How long the other side may stay silent before its answer is delivered. */
  timeoutMs: number;
  /** Certificates to trust beside Node's own. */
  ca?: Uint8Array;
  insecure?: boolean;
  proxy?: string;
}

export interface SendOptions {
  /** Decides whether the body of a response is buffered, and how. With no policy it streams. */
  hold(status: number, headers: HeaderList): BufferPolicy | undefined;
  /** The protocol to switch to, such as `websocket`. */
  upgrade?: string;
  onInterim?(interim: Omit<Reply, 'body'>): void;
  /** Is called with a function that cancels the request. */
  onStart?(cancel: () => void): void;
}

/** Talks to one origin. Unlike `fetch`, it follows, decodes and rewrites nothing. */
export interface HttpClient {
  send(request: Omit<HttpRequest, 'path' | 'query'>, options: SendOptions): Promise<Reply>;
  close(): Promise<void>;
}

export class TimeoutError extends Error {
  /** A connect timeout gets undici's code, so that `neverConnected` recognizes it. */
  readonly code: string | undefined;

  constructor(timeoutMs: number, isConnected: boolean) {
    super(`no ${isConnected ? 'answer' : 'connection'} within ${timeoutMs} ms`);
    this.code = isConnected ? undefined : 'UND_ERR_CONNECT_TIMEOUT';
  }
}

export class CancelledError extends Error {}
