import { write } from 'node:fs';
import { Writable } from 'node:stream';

const RETRY_MS = 10;

/**
 * Writes to a pipe from another thread. `process.stdout` blocks the whole process on a full pipe on Windows,
 * and elsewhere once a child has inherited that pipe, so that not even a signal would be handled.
 */
export class DescriptorStream extends Writable {
  readonly #descriptor: number;
  /** Whether a thread is inside a write, which it does not leave while the pipe is full. */
  isInWrite = false;

  constructor(descriptor: number) {
    super();
    this.#descriptor = descriptor;
  }

  override _write(
    bytes: Buffer,
    encoding: BufferEncoding,
    done: (error?: Error | null) => void,
  ): void {
    if (bytes.length === 0) {
      done();
      return;
    }
    this.isInWrite = true;
    write(this.#descriptor, bytes, (error, written) => {
      this.isInWrite = false;
      if (error?.code === 'EAGAIN') setTimeout(() => this._write(bytes, encoding, done), RETRY_MS);
      else if (error) done(error);
      else this._write(bytes.subarray(written), encoding, done);
    });
  }
}
