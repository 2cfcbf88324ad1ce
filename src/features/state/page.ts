import { getOwn, isObject, someLeaf } from '../../base/json.ts';
import type { Row, Rows } from './collection.ts';

export type RowFilter = (row: Row) => boolean;

/** Rows that can be visited more than once, and counted. */
export type RowSource = readonly Row[] | (Iterable<Row> & { size: number });

export interface SortKey {
  path: string;
  /** Reads the value to sort by, where that is not simply stored at `path`. */
  read?(row: Row): unknown;
  isDescending: boolean;
}

export interface Selection {
  filters: RowFilter[];
  order: SortKey[];
  offset: number;
  limit: number;
}

export interface Page {
  rows: Row[];
  /** How many rows pass the filters, on all pages together. */
  total: number;
}

/** This many extra rows may pile up between sorts, so that a small page is not sorted too often. */
const SORT_SLACK = 64;

/** Gets the value at a path such as `author.name` or `tags[0]`. A key may also contain a dot. */
export function getByPath(row: Row, path: string): unknown {
  if (Object.hasOwn(row, path)) return row[path];
  const keys = path.split(/[.[\]]+/).filter(Boolean);
  if (keys.length < 2) return undefined;
  let value: unknown = row;
  for (const key of keys) {
    if (!isObject(value) && !Array.isArray(value)) return undefined;
    value = getOwn(value as Row, key);
  }
  return value;
}

/** Matches a row if any of its values, at any depth, contains the text in any letter case. */
export function createSearchFilter(text: string): RowFilter {
  const wanted = text.toLowerCase();
  return (row) =>
    someLeaf(row, (leaf) => Boolean(leaf) && String(leaf).toLowerCase().includes(wanted));
}

const countRows = (rows: RowSource): number => ('size' in rows ? rows.size : rows.length);

/** This is lodash's order, which json-server uses: values, then null, then missing values. */
function rankEmptiness(value: unknown): number {
  if (value === undefined) return 2;
  return value === null ? 1 : 0;
}

function compareValues(a: unknown, b: unknown): number {
  const difference = rankEmptiness(a) - rankEmptiness(b);
  if (difference !== 0) return difference;
  // The casts only satisfy the compiler. JavaScript compares strings this way too.
  if ((a as number) < (b as number)) return -1;
  return (a as number) > (b as number) ? 1 : 0;
}

function createComparator(order: SortKey[]): (a: Row, b: Row) => number {
  return (a, b) => {
    for (const { path, read, isDescending } of order) {
      const result = read
        ? compareValues(read(a), read(b))
        : compareValues(getByPath(a, path), getByPath(b, path));
      if (result !== 0) return isDescending ? -result : result;
    }
    return 0;
  };
}

/**
 * Finds a page in one pass, without copying the whole collection.
 * It keeps only the page's rows or, when sorting, those that could still end up on it.
 */
export function selectPage(rows: RowSource, { filters, order, offset, limit }: Selection): Page {
  const end = offset + limit;
  const isSorted = order.length > 0;
  const canStopEarly = !isSorted && filters.length === 0;
  const compare = createComparator(order);
  const kept: Row[] = [];
  let total = 0;
  for (const row of rows) {
    if (canStopEarly && total >= end) return { rows: kept, total: countRows(rows) };
    if (!filters.every((matches) => matches(row))) continue;
    if (isSorted || (total >= offset && total < end)) kept.push(row);
    if (kept.length > 2 * end + SORT_SLACK) {
      kept.sort(compare);
      kept.length = end;
    }
    total++;
  }
  return { rows: isSorted ? kept.sort(compare).slice(offset, end) : kept, total };
}

/**
 * Counts the rows that come before one row, without copying them. Undefined if it is not listed.
 */
export function findPosition(
  rows: Rows,
  { filters, order }: Pick<Selection, 'filters' | 'order'>,
  isWanted: RowFilter,
): number | undefined {
  const passes: RowFilter = (row) => filters.every((matches) => matches(row));
  let wanted: Row | undefined;
  for (const row of rows) {
    if (!isWanted(row) || !passes(row)) continue;
    wanted = row;
    break;
  }
  if (!wanted) return undefined;
  const compare = createComparator(order);
  let position = 0;
  let isEarlier = true;
  for (const row of rows) {
    isEarlier &&= row !== wanted;
    // The sort is stable, so of two equal rows the earlier one comes first.
    const difference = compare(row, wanted);
    if (passes(row) && (difference < 0 || (difference === 0 && isEarlier))) position++;
  }
  return position;
}
