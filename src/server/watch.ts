import { statSync } from 'node:fs';

const INTERVAL_MS = 100;

function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size, ino } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size} ${ino}`;
  } catch {
    return 'missing';
  }
}

/**
 * Calls back when files have changed and then held still. It polls, because file events are lost on mounted
 * volumes, on editors that save by renaming, and for a file that does not exist yet.
 */
export class Watcher {
  readonly #stamps = new Map<string, string>();
  readonly #onChange: () => Promise<void>;
  #timer: NodeJS.Timeout | undefined;
  #isChanging = false;
  #isClosed = false;

  constructor(onChange: () => Promise<void>) {
    this.#onChange = onChange;
  }

  /** Call it before the file is read, so that no edit falls between the two. */
  add(path: string): void {
    if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
  }

  start(): void {
    if (!this.#isClosed) this.#timer = setTimeout(() => this.#poll().finally(() => this.start()), INTERVAL_MS);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  async #poll(): Promise<void> {
    const wasChanging = this.#isChanging;
    this.#isChanging = false;
    for (const [path, before] of this.#stamps) {
      const stamp = stampOf(path);
      this.#isChanging ||= stamp !== before;
      this.#stamps.set(path, stamp);
    }
    if (wasChanging && !this.#isChanging) await this.#onChange();
  }
}
