import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { InputError } from '../../base/input-error.ts';

export interface GitObject {
  id: string;
  /** `blob` or `tree`. It is another word if the name leads nowhere. */
  type: string;
  bytes: Buffer;
}

/** Reads objects through one git process, because a spec may have thousands of files. */
export class GitObjects {
  readonly #process: ChildProcessWithoutNullStreams = spawn('git', [
    'cat-file',
    '--batch',
    '--follow-symlinks',
  ]);
  readonly #output: AsyncIterator<Buffer> = this.#process.stdout[Symbol.asyncIterator]();
  #unread = Buffer.alloc(0);

  constructor() {
    // If git ends early, `read` finds its output closed and says so.
    this.#process.on('error', () => {});
    this.#process.stdin.on('error', () => {});
    this.#process.stderr.resume();
  }

  /** The name goes in through stdin, where git cannot take it for an option. Read one at a time. */
  async read(name: string): Promise<GitObject> {
    this.#process.stdin.write(`${name}\n`);
    while (!this.#unread.includes('\n')) await this.#fill(this.#unread.length + 1);
    const header = String(await this.#take(this.#unread.indexOf('\n') + 1));
    // A link that leads nowhere has a header with a size and no id.
    const [, id = '', type = 'missing', size] =
      /^(?:([\da-f]+) )?(\w+) (\d+)\n$/.exec(header) ?? [];
    const bytes =
      size === undefined ? Buffer.alloc(0) : (await this.#take(Number(size) + 1)).subarray(0, -1);
    return { id, type, bytes };
  }

  close(): void {
    this.#process.stdin.end();
  }

  async #fill(length: number): Promise<void> {
    const chunks = [this.#unread as Buffer];
    for (let total = this.#unread.length; total < length; ) {
      const { done, value } = await this.#output.next();
      if (done) throw new InputError('git stopped before it had read the spec.');
      chunks.push(value);
      total += value.length;
    }
    this.#unread = Buffer.concat(chunks);
  }

  async #take(length: number): Promise<Buffer> {
    await this.#fill(length);
    const taken = this.#unread.subarray(0, length);
    this.#unread = this.#unread.subarray(length);
    return taken;
  }
}
