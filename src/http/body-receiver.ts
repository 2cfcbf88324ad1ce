import { Readable } from 'node:stream';
import type { Body, BodyStream } from './message.ts';

export interface HoldPolicy {
  /** The most bytes to keep. */
  limit: number;
  /** How long to wait for the whole body before passing it on as a stream. */
  patienceMs: number;
}

export interface BodySource {
  pause(): void;
  resume(): void;
  /** Nobody wants the rest. */
  cancel(): void;
}

/**
 * Takes a body chunk by chunk and delivers it once: whole if the policy allows, else as a stream with back-pressure.
 * With no policy it streams from the first byte and keeps nothing.
 */
export class BodyReceiver {
  readonly #limit: number;
  readonly #source: BodySource;
  readonly #deliver: (body: Body) => void;
  #kept: Buffer[] | undefined = [];
  #size = 0;
  #stream: BodyStream | undefined;
  #timer: NodeJS.Timeout | undefined;
  #ended = false;
  #hasFailed = false;

  constructor(policy: HoldPolicy | undefined, source: BodySource, deliver: (body: Body) => void) {
    this.#limit = policy?.limit ?? 0;
    this.#source = source;
    this.#deliver = deliver;
    if (!policy) {
      this.#kept = undefined;
      this.#startStream();
    } else if (policy.patienceMs !== Infinity) {
      // Most bodies come in one piece with their headers, and never need the timer.
      void Promise.resolve().then(() => {
        if (!this.#ended && !this.#hasFailed && !this.#stream)
          this.#timer = setTimeout(() => this.#startStream(), policy.patienceMs);
      });
    }
  }

  write(chunk: Buffer): void {
    this.#size += chunk.length;
    if (this.#kept && this.#size > this.#limit) {
      (this.#stream ?? this.#startStream(true)).tooLarge = true;
      this.#kept = undefined;
    }
    this.#kept?.push(chunk);
    if (this.#stream?.chunks.push(chunk) === false && !this.#stream.chunks.destroyed) this.#source.pause();
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#ended = true;
    const whole = this.#kept && (this.#kept.length === 1 ? this.#kept[0] : Buffer.concat(this.#kept));
    if (this.#stream) {
      this.#stream.copy = whole;
      this.#stream.chunks.push(null);
    } else if (whole) this.#deliver(whole);
  }

  /** Returns whether the body had been delivered, in which case its stream carries the error. */
  fail(error: Error): boolean {
    clearTimeout(this.#timer);
    this.#stream?.chunks.destroy(error);
    this.#hasFailed = true;
    return this.#stream !== undefined;
  }

  #startStream(tooLarge = false): BodyStream {
    clearTimeout(this.#timer);
    const chunks = new Readable({
      read: () => this.#source.resume(),
      destroy: (error, done) => {
        if (!this.#ended) this.#source.cancel();
        done(error);
      },
    });
    // The stream may fail before anybody reads it, and that must not end the process.
    chunks.on('error', () => {});
    for (const chunk of this.#kept ?? []) chunks.push(chunk);
    this.#stream = { chunks, tooLarge };
    this.#deliver(this.#stream);
    return this.#stream;
  }
}
