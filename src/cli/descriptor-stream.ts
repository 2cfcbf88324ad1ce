import { write } from 'node:fs';
import { Writable } from 'node:stream';

const RETRY_MS = 10;

/**
 * Writes to a pipe from Node's thread pool. When its pipe is full, `process.stdout` blocks the
 * whole process, which then cannot even handle a signal. That happens on Windows, and elsewhere
 * once a child process has inherited the pipe.
 */
export class DescriptorStream extends Writable {
  readonly #descriptor: number;
  /** Whether a write is under way. It does not return while the pipe is full. */
  isWriting = false;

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
    this.isWriting = true;
    write(this.#descriptor, bytes, (error, written) => {
      this.isWriting = false;
      if (error?.code === 'EAGAIN') setTimeout(() => this._write(bytes, encoding, done), RETRY_MS);
      else if (error) done(error);
      else this._write(bytes.subarray(written), encoding, done);
    });
  }
}
