import { stringifyJson } from '../../../base/json.ts';
import type { Draft, Table } from '../../../core/store/store.ts';
import type { Tables } from '../../../core/store/tables.ts';

/** The table and key of a row as JSON, and the row as JSON, or nothing if it is deleted. */
export type Change = [field: string, row: string];

/** Changes tables in place, and notes each change for Redis and for taking it back. */
export class RecordedDraft implements Draft {
  readonly changes: Change[] = [];
  mustBroadcast = false;
  readonly rows: Draft['rows'];
  readonly derive: Draft['derive'];
  readonly nextTurn: Draft['nextTurn'];
  readonly #tables: Tables;
  readonly #before: [Table<unknown>, string, unknown][] = [];

  constructor(tables: Tables) {
    this.#tables = tables;
    this.rows = tables.rows.bind(tables);
    this.derive = tables.derive.bind(tables);
    this.nextTurn = tables.nextTurn.bind(tables);
  }

  set<Row>(table: Table<Row>, key: string, row: Row): void {
    this.#record(table, key, stringifyJson(row) ?? '');
    this.#tables.set(table, key, row);
  }

  delete(table: Table<unknown>, key: string): void {
    this.#record(table, key, '');
    this.#tables.delete(table, key);
  }

  clear(table: Table<unknown>): void {
    for (const key of this.rows(table).keys()) this.#record(table, key, '');
    this.#tables.clear(table);
  }

  /** Rows that were deleted come back at the end of their table. */
  undo(): void {
    for (const [table, key, row] of this.#before.toReversed()) {
      if (row === undefined) this.#tables.delete(table, key);
      else this.#tables.set(table, key, row);
    }
  }

  #record(table: Table<unknown>, key: string, row: string): void {
    this.changes.push([JSON.stringify([table.name, key]), row]);
    this.#before.push([table, key, this.rows(table).get(key)]);
    this.mustBroadcast ||= table.isBroadcast === true;
  }
}
