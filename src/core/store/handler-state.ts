import type { Table } from './store.ts';

/** What handlers keep beside the collections. */
export const HANDLER_STATE: Table<unknown> = { name: 'handler state' };
