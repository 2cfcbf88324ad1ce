import { JournalSlot } from './journal-slot.ts';
import type { LazyEntry, StoredEntry } from './store.ts';

/** Nothing counts the spare slot's memory, so it must be small. */
const MAX_SPARE_SIZE = 65_536;

/** The entries of one sandbox, oldest first. */
export class Journal {
  /** The memory that they take, roughly. */
  size = 0;
  #entries: (JournalSlot | undefined)[] = [];
  /** The slot that was dropped last, which the next entry uses again. */
  #spare: JournalSlot | undefined;
  /**
   * Entries before this position have been dropped. Shifting a long array for each would be slow.
   */
  #start = 0;

  get length(): number {
    return this.#entries.length - this.#start;
  }

  push(entry: LazyEntry): void {
    const slot = this.#spare?.fill(entry) ?? new JournalSlot(entry);
    this.#spare = undefined;
    this.#entries.push(slot);
    this.size += slot.size;
  }

  dropOldest(): void {
    const oldest = this.#entries[this.#start];
    if (!oldest) return;
    this.size -= oldest.size;
    if (oldest.size < MAX_SPARE_SIZE) this.#spare = oldest;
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

  #last(count: number): JournalSlot[] {
    return this.#entries.slice(
      Math.max(this.#start, this.#entries.length - count),
    ) as JournalSlot[];
  }

  #replace(entries: JournalSlot[]): void {
    this.#entries = entries;
    this.#start = 0;
  }
}
