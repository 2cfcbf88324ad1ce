import type { Draft, Table } from './store.ts';

/**
 * A draft whose changes can be taken back, with the rows in their old order. It copies each table
 * that it changes.
 */
export function undoable(draft: Draft): Draft & { undo(): void } {
  const before = new Map<string, [Table<unknown>, ReadonlyMap<string, unknown>]>();
  const remember = (table: Table<unknown>): void => {
    if (!before.has(table.name)) before.set(table.name, [table, new Map(draft.rows(table))]);
  };
  return {
    rows: (table) => draft.rows(table),
    derive: (table, basis, compute) => draft.derive(table, basis, compute),
    nextTurn: () => draft.nextTurn(),
    set(table, key, row) {
      remember(table);
      draft.set(table, key, row);
    },
    delete(table, key) {
      remember(table);
      draft.delete(table, key);
    },
    clear(table) {
      remember(table);
      draft.clear(table);
    },
    undo() {
      for (const [table, rows] of before.values()) {
        draft.clear(table);
        for (const [key, row] of rows) draft.set(table, key, row);
      }
    },
  };
}
