import { fstatSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { Chalk, type ChalkInstance } from 'chalk';
import { DescriptorStream } from './descriptor-stream.ts';

const FLUSH_MS = 20;
const FLUSH_LENGTH = 32 * 1024;
/** If a reader falls this far behind, lines are counted and dropped, so that memory stays bounded. */
const MAX_WAITING = 64 * 1024 * 1024;

/** Control characters in users' text could move the cursor, or fake a line of the log. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function hasColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR === undefined
    ? stream.isTTY === true && TERM !== 'dumb'
    : !/^(0|false)$/.test(FORCE_COLOR);
}

/** Lines for stdout or stderr. Those of busy times are gathered, because a write costs more than a request. */
export class Output {
  readonly colour: ChalkInstance;
  readonly #standard: NodeJS.WriteStream & { fd: number };
  #stream: Writable;
  #pending = '';
  #dropped = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(stream: NodeJS.WriteStream & { fd: number }) {
    this.#standard = stream;
    this.#stream = stream;
    this.colour = new Chalk({ level: hasColour(stream) ? 1 : 0 });
    // A reader that has gone, as `head` does, is no reason to stop serving.
    stream.on('error', () => {});
  }

  /** From now on, a pipe that nobody reads cannot stop the process. Call it when nothing is waiting to be written. */
  neverBlock(): void {
    const { fd, isTTY } = this.#standard;
    if (!isTTY && !fstatSync(fd).isFile())
      this.#stream = new DescriptorStream(fd).on('error', () => {});
  }

  get isStuck(): boolean {
    return this.#stream instanceof DescriptorStream && this.#stream.isInWrite;
  }

  /** Writes soon. */
  queue(line: string): void {
    this.#pending += `${line}\n`;
    if (this.#pending.length > FLUSH_LENGTH) this.flush();
    else this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  write(line: string): void {
    this.#pending += `${line}\n`;
    this.flush();
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#stream.writableLength > MAX_WAITING)
      this.#dropped += this.#pending.split('\n').length - 1;
    else if (this.#pending !== '') {
      this.#stream.write(
        this.#dropped > 0
          ? `${this.#dropped} lines were dropped, because nothing read the log.\n${this.#pending}`
          : this.#pending,
      );
      this.#dropped = 0;
    }
    this.#pending = '';
  }

  /** Settles when all that was written has left the process. */
  drain(): Promise<void> {
    this.flush();
    return new Promise((resolve) => this.#stream.write('', () => resolve()));
  }
}
