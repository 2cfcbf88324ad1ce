import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import type { FileWatcher } from '../../../core/platform/file-system.ts';
import { nearestExisting } from './paths.ts';

/** A save may take several writes, and a reload waits until they have stopped. */
const QUIET_MS = 100;

type Reload = () => Promise<void>;

function describeVersion(path: string): string {
  const stats = existsSync(path) ? statSync(path) : undefined;
  return `${stats?.mtimeMs} ${stats?.size} ${stats?.ino}`;
}

/** Reloads when files or folders have changed and then held still. One reload runs at a time. */
export class Watcher implements FileWatcher {
  readonly #onError: (error: unknown) => void;
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #starting: (() => Promise<void>)[] = [];
  readonly #paths = new Set<string>();
  readonly #timers = new Map<Reload, NodeJS.Timeout>();
  #lastReload: Promise<void> = Promise.resolve();
  #state: 'new' | 'started' | 'closed' = 'new';

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  add(given: string, reload: Reload): void {
    const path = resolve(given);
    if (this.#paths.has(path) || this.#state === 'closed') return;
    this.#paths.add(path);
    const version = describeVersion(path);
    const start = async (): Promise<void> => {
      await this.#watch(path, reload);
      // The file may have been edited after it was read and before chokidar was ready.
      if (describeVersion(path) !== version) this.#reloadSoon(reload);
    };
    if (this.#state === 'started') start().catch(this.#onError);
    else this.#starting.push(start);
  }

  async start(): Promise<void> {
    this.#state = 'started';
    await Promise.all(this.#starting.splice(0).map((start) => start()));
  }

  async close(): Promise<void> {
    this.#state = 'closed';
    for (const timer of this.#timers.values()) clearTimeout(timer);
    await Promise.all([...this.#watchers.values()].map((watcher) => watcher.close()));
  }

  /**
   * It watches from the folder above, so that a path that is deleted, replaced or not yet there is
   * still followed.
   */
  #watch(path: string, reload: Reload): Promise<void> {
    const isWatched = (other: string): boolean => join(other, sep).startsWith(join(path, sep));
    const leadsThere = (other: string): boolean => join(path, sep).startsWith(join(other, sep));
    const watcher = watch(nearestExisting(dirname(path)), {
      ignoreInitial: true,
      ignored: (other) => !isWatched(other) && !leadsThere(other),
    });
    this.#watchers.set(path, watcher);
    watcher.on('error', this.#onError).on('all', (_, changed) => {
      if (isWatched(changed)) this.#reloadSoon(reload);
    });
    return new Promise((ready) => watcher.once('ready', ready));
  }

  #reloadSoon(reload: Reload): void {
    if (this.#state === 'closed') return;
    const enqueue = (): void => {
      this.#lastReload = this.#lastReload.then(reload).catch(this.#onError);
    };
    clearTimeout(this.#timers.get(reload));
    this.#timers.set(reload, setTimeout(enqueue, QUIET_MS));
  }
}
