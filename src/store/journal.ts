import type { Entry } from './store.ts';

/** The entries of one sandbox, oldest first. Dropping the oldest costs nothing, which an array's `shift` does not promise. */
export class Journal {
  size = 0;
  #entries: (Entry | undefined)[] = [];
  #start = 0;

  get length(): number {
    return this.#entries.length - this.#start;
  }

  push(entry: Entry): void {
    this.#entries.push(entry);
    this.size += entry.size;
  }

  dropOldest(): void {
    this.size -= this.#entries[this.#start]?.size ?? 0;
    this.#entries[this.#start++] = undefined;
    if (this.#start > 1000 && this.#start > this.length) [this.#entries, this.#start] = [this.all(), 0];
  }

  all(): Entry[] {
    return this.#entries.slice(this.#start) as Entry[];
  }
}
