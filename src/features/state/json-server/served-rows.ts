import { memoize } from '../../../base/memo.ts';
import type { Row, Rows } from '../collection.ts';

/** Turns a stored row into the one that clients see. */
export type ShowRow = (row: Row, key: string) => Row;

/** Rows with a missing or repeated id are stored under keys that are no ids. */
const listSpareKeys = memoize((initial: ReadonlyMap<string, Row>) =>
  [...initial.keys()].filter((key) => key[0] === '\n'),
);

/** The rows of a collection as clients see them. The stored rows, and so the file, stay as is. */
export class ServedRows {
  readonly stored: Rows;
  readonly #show: ShowRow;

  constructor(stored: Rows, show: ShowRow) {
    this.stored = stored;
    this.#show = show;
  }

  get size(): number {
    return this.stored.size;
  }

  *[Symbol.iterator](): Generator<Row> {
    for (const [key, row] of this.stored.entries()) yield this.#show(row, key);
  }

  /** Finds the key under which the row with this id is stored. */
  findKey(id: string): string | undefined {
    if (this.stored.get(id)) return id;
    return listSpareKeys(this.stored.initial).find((key) => {
      const shownId = this.getByKey(key)?.id;
      return shownId !== undefined && String(shownId) === id;
    });
  }

  getByKey(key: string): Row | undefined {
    const row = this.stored.get(key);
    return row && this.#show(row, key);
  }

  get(id: string): Row | undefined {
    const key = this.findKey(id);
    return key === undefined ? undefined : this.getByKey(key);
  }
}

/** The lists of a data file, by name. It has no singletons. */
export interface Lists {
  names: string[];
  find(name: string): ServedRows | undefined;
}
