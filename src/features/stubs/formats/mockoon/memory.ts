import type { Draft, State } from '../../../../core/store/store.ts';
import { FORMAT_STATE } from '../../tables.ts';

/** A value is wrapped, because an emptied bucket is undefined and must still be stored. */
export interface Cell {
  value: unknown;
}

/**
 * What one environment remembers: its buckets, global variables and counts of requests.
 * Changes are held back until `commit`, so that a request that fails changes nothing.
 */
export class Memory {
  readonly changes = new Map<string, Cell>();
  readonly #prefix: string;
  readonly #initial: ReadonlyMap<string, Cell> | undefined;
  readonly #state: State | undefined;

  constructor(environmentKey: string, initial?: ReadonlyMap<string, Cell>, state?: State) {
    this.#prefix = `mockoon ${environmentKey} `;
    this.#initial = initial;
    this.#state = state;
  }

  get(key: string): Cell | undefined {
    const stored = this.#state?.rows(FORMAT_STATE).get(this.#prefix + key) as Cell | undefined;
    return this.changes.get(key) ?? stored ?? this.#initial?.get(key);
  }

  set(key: string, value: unknown): void {
    this.changes.set(key, { value });
  }

  commit(draft: Draft): void {
    for (const [key, cell] of this.changes) draft.set(FORMAT_STATE, this.#prefix + key, cell);
  }
}
