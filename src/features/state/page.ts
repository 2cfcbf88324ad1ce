import { getOwn, isObject, someLeaf } from '../../base/json.ts';
import type { Row, Rows } from './collection.ts';

export type RowTest = (row: Row) => boolean;

export interface SortKey {
  path: string;
  isDescending: boolean;
}

export interface Selection {
  tests: RowTest[];
  order: SortKey[];
  offset: number;
  limit: number;
}

export interface Page {
  rows: Row[];
  /** How many rows pass the tests, on all pages. */
  total: number;
}

/** The value at `author.name` or `tags[0]`. A key that has a dot in it is found too. */
export function valueAt(row: Row, path: string): unknown {
  if (Object.hasOwn(row, path)) return row[path];
  const keys = path.split(/[.[\]]+/).filter(Boolean);
  return keys.length < 2
    ? undefined
    : keys.reduce(
        (value: unknown, key) =>
          isObject(value) || Array.isArray(value) ? getOwn(value as Row, key) : undefined,
        row,
      );
}

/** Whether any value in a row, at any depth, contains a text in any letter case. */
export function searchFor(text: string): RowTest {
  const wanted = text.toLowerCase();
  return (row) =>
    someLeaf(row, (leaf) => Boolean(leaf) && String(leaf).toLowerCase().includes(wanted));
}

/** As lodash orders: null after any value, and a missing value after null. */
function compareValues(a: unknown, b: unknown): number {
  const rank = (value: unknown): number => (value === undefined ? 2 : Number(value === null));
  return (
    rank(a) - rank(b) ||
    ((a as number) < (b as number) ? -1 : Number((a as number) > (b as number)))
  );
}

function comparing(order: SortKey[]): (a: Row, b: Row) => number {
  return (a, b) => {
    for (const { path, isDescending } of order) {
      const result = compareValues(valueAt(a, path), valueAt(b, path));
      if (result !== 0) return isDescending ? -result : result;
    }
    return 0;
  };
}

/** Finds a page in one pass. It holds on to the page, or when sorting to the best rows so far, but never to all. */
export function selectPage(rows: Rows, { tests, order, offset, limit }: Selection): Page {
  const end = offset + limit;
  const compare = comparing(order);
  const kept: Row[] = [];
  let total = 0;
  for (const row of rows) {
    if (total >= end && tests.length + order.length === 0) return { rows: kept, total: rows.size };
    if (!tests.every((test) => test(row))) continue;
    if (order.length > 0 || (total >= offset && total < end)) kept.push(row);
    if (kept.length > 2 * end + 64) kept.sort(compare).length = end;
    total++;
  }
  return { rows: order.length > 0 ? kept.sort(compare).slice(offset, end) : kept, total };
}
