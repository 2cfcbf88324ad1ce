import { Readable } from 'node:stream';
import type { BufferPolicy } from '../../core/http/client.ts';
import type { Body, BodyGap, BodyStream } from '../../core/http/message.ts';

/** How long a body is still read, for its check, after its reader has left. */
const READ_ON_MS = 5000;

type NodeBodyStream = BodyStream & { chunks: Readable };

export interface BodySource {
  pause(): void;
  resume(): void;
  /** Nobody wants the rest. */
  cancel(): void;
}

/**
 * Takes a body chunk by chunk and delivers it once: whole if the policy allows, else as a stream.
 * With no policy it streams from the first byte and keeps nothing.
 */
export class BodyReceiver {
  readonly #limit: number;
  readonly #source: BodySource;
  readonly #deliver: (body: Body) => void;
  #kept: Uint8Array[] | undefined = [];
  #size = 0;
  #stream: NodeBodyStream | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isOver = false;
  #onOver: (() => void) | undefined;

  constructor(policy: BufferPolicy | undefined, source: BodySource, deliver: (body: Body) => void) {
    this.#limit = policy?.limit ?? 0;
    this.#source = source;
    this.#deliver = deliver;
    if (!policy) {
      this.#kept = undefined;
      this.#startStream();
    } else if (policy.maxWaitMs !== Infinity) {
      // Most bodies come in one piece with their headers, and never need the timer.
      void Promise.resolve().then(() => {
        if (!this.#isOver && !this.#stream) {
          this.#timer = setTimeout(() => this.#startStream(), policy.maxWaitMs);
        }
      });
    }
  }

  write(chunk: Uint8Array): void {
    if (this.#isOver) return;
    this.#size += chunk.length;
    if (this.#kept && this.#size > this.#limit) {
      const stream = this.#stream ?? this.#startStream('too-large');
      stream.gap = 'too-large';
      this.#kept = undefined;
      if (stream.chunks.destroyed) this.#abandon();
    }
    this.#kept?.push(chunk);
    const chunks = this.#stream?.chunks;
    if (!chunks || chunks.destroyed) return;
    // Bytes that are kept are in memory anyway, so a slow reader need not delay their check.
    if (!chunks.push(chunk) && !this.#kept) this.#source.pause();
  }

  end(): void {
    if (this.#isOver) return;
    const whole =
      this.#kept && (this.#kept.length === 1 ? this.#kept[0] : Buffer.concat(this.#kept));
    this.#finish();
    if (this.#stream) {
      this.#stream.copy = whole;
      this.#stream.chunks.push(null);
    } else if (whole) this.#deliver(whole);
  }

  /** Returns whether the body had been delivered, in which case its stream carries the error. */
  fail(error: Error): boolean {
    if (!this.#isOver) {
      this.#finish('broken-off');
      this.#stream?.chunks.destroy(error);
    }
    return this.#stream !== undefined;
  }

  #finish(gap?: BodyGap): void {
    clearTimeout(this.#timer);
    this.#isOver = true;
    if (this.#stream && gap) this.#stream.gap = gap;
    this.#onOver?.();
  }

  #abandon(): void {
    if (this.#isOver) return;
    this.#finish(this.#kept ? 'abandoned' : undefined);
    this.#source.cancel();
  }

  #onReaderLeft(): void {
    if (this.#isOver) return;
    if (this.#kept) this.#timer = setTimeout(() => this.#abandon(), READ_ON_MS);
    else this.#abandon();
  }

  #startStream(gap?: BodyGap): NodeBodyStream {
    clearTimeout(this.#timer);
    const chunks = new Readable({
      read: () => this.#source.resume(),
      destroy: (error, done) => {
        this.#onReaderLeft();
        done(error);
      },
    });
    // The stream may fail before anybody reads it, and that must not end the process.
    chunks.on('error', () => {});
    for (const chunk of this.#kept ?? []) chunks.push(chunk);
    const settled = new Promise<void>((resolve) => {
      this.#onOver = resolve;
    });
    this.#stream = {
      chunks,
      cancel: () => chunks.destroy(),
      hasReader: () => chunks.readableDidRead,
      gap,
      settled,
    };
    this.#deliver(this.#stream);
    return this.#stream;
  }
}
