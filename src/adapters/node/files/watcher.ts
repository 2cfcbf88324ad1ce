import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { FileWatcher } from '../../../core/platform/file-system.ts';

const INTERVAL_MS = 100;

type Reload = () => Promise<void>;

function stampOf(path: string): string {
  try {
    const stats = statSync(path);
    if (stats.isDirectory())
      return readdirSync(path)
        .map((name) => `${name} ${stampOf(join(path, name))}`)
        .join();
    return `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size} ${stats.ino}`;
  } catch {
    return 'missing';
  }
}

/**
 * Reloads when files or folders have changed and then held still. It polls, because file events are lost on
 * mounted volumes, with editors that save by renaming, and for a file that does not exist yet.
 */
export class Watcher implements FileWatcher {
  readonly #watched = new Map<string, { stamp: string; reload: Reload }>();
  readonly #onError: (error: unknown) => void;
  #changing = new Set<Reload>();
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  /** Call it before the file is read, so that no edit falls between the two. */
  add(path: string, reload: Reload): void {
    if (!this.#watched.has(path)) this.#watched.set(path, { stamp: stampOf(path), reload });
  }

  start(): void {
    if (!this.#isClosed)
      this.#timer = setTimeout(() => this.#poll().finally(() => this.start()), INTERVAL_MS);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  async #poll(): Promise<void> {
    const before = this.#changing;
    this.#changing = new Set();
    for (const [path, watched] of this.#watched) {
      const stamp = stampOf(path);
      if (stamp !== watched.stamp) this.#changing.add(watched.reload);
      watched.stamp = stamp;
    }
    for (const reload of before)
      if (!this.#changing.has(reload)) await reload().catch(this.#onError);
  }
}
