import type { LazyEntry, StoredEntry } from './store.ts';

/** The entries of one sandbox, oldest first. */
export class Journal {
  /** The memory that they take, roughly. */
  size = 0;
  #entries: (LazyEntry | undefined)[] = [];
  /**
   * Entries before this position have been dropped. Shifting a long array for each would be slow.
   */
  #start = 0;

  get length(): number {
    return this.#entries.length - this.#start;
  }

  push(entry: LazyEntry): void {
    this.#entries.push(entry);
    this.size += entry.size;
  }

  dropOldest(): void {
    const oldest = this.#entries[this.#start];
    if (!oldest) return;
    this.size -= oldest.size;
    this.#entries[this.#start++] = undefined;
    if (this.#start > this.length) this.#replace(this.#last(Infinity));
  }

  keepOnly(isKept: (entry: StoredEntry) => boolean): void {
    const kept = this.#last(Infinity).filter((entry) => isKept(entry.read()));
    this.#replace(kept);
    this.size = kept.reduce((sum, { size }) => sum + size, 0);
  }

  read(last = Infinity): StoredEntry[] {
    return this.#last(last).map((entry) => entry.read());
  }

  #last(count: number): LazyEntry[] {
    return this.#entries.slice(Math.max(this.#start, this.#entries.length - count)) as LazyEntry[];
  }

  #replace(entries: LazyEntry[]): void {
    this.#entries = entries;
    this.#start = 0;
  }
}
