import { asString, stringifyJson } from '../../../base/json.ts';
import { ALPHANUMERIC, hashText, Random } from '../../../base/random.ts';
import type { Row } from '../collection.ts';
import { getByPath, type RowFilter, type SortKey } from '../page.ts';
import { createRandomId, type Dialect, type ListResult } from './dialect.ts';
import { parseFieldFilters, parseSearch } from './filters.ts';
import { DEFAULT_PAGE_SIZE, getInteger, parseOrder, selectRange } from './query.ts';
import { findReferrers, toForeignKey } from './relations.ts';
import { parseWhere } from './where.ts';

const ID_LENGTH = 11;
const NO_CRITERIA = { filters: [], order: [] };

/** Every row has a string for its id. A missing one is derived, so all requests see the same. */
function showRow(row: Row, key: string): Row {
  const isSingleton = key === '';
  if (isSingleton) return row;
  if (typeof row.id === 'number' || typeof row.id === 'bigint') return { ...row, id: `${row.id}` };
  if (row.id !== undefined) return row;
  const random = new Random(hashText(key + stringifyJson(row)));
  return { ...row, id: random.chars(ALPHANUMERIC, ID_LENGTH) };
}

const isBlank = (value: unknown): boolean => !value && value !== 0;

/** Text is in the order of a dictionary. `false`, `null` and empty or missing values come last. */
function compareValues(a: unknown, b: unknown): number {
  if (isBlank(a) || isBlank(b)) return Number(isBlank(a)) - Number(isBlank(b));
  if (typeof a === 'string' && typeof b === 'string') return a.localeCompare(b);
  if (a === b) return 0;
  return (a as number) < (b as number) ? -1 : 1;
}

function compareRows(a: Row, b: Row, order: SortKey[]): number {
  for (const { path, isDescending } of order) {
    const result = compareValues(getByPath(a, path), getByPath(b, path));
    if (result !== 0) return isDescending ? -result : result;
  }
  return 0;
}

function parseFilters(query: URLSearchParams, rows: Row[]): RowFilter[] {
  // `_where` replaces the filters on single fields.
  const filters = query.get('_where') ? parseWhere(query) : parseFieldFilters(query, rows, '1');
  return [...parseSearch(query), ...filters];
}

/** A page number that is out of range gives the nearest page. */
function paginate(rows: Row[], wantedPage: number, wantedSize: number): ListResult {
  const size = Number.isNaN(wantedSize) ? DEFAULT_PAGE_SIZE : Math.max(1, wantedSize);
  const pages = Math.max(1, Math.ceil(rows.length / size));
  const page = Math.min(Math.max(1, wantedPage), pages);
  return {
    rows: rows.slice((page - 1) * size, page * size),
    headers: [],
    pageFields: {
      first: 1,
      prev: page > 1 ? page - 1 : null,
      next: page < pages ? page + 1 : null,
      last: pages,
      pages,
      items: rows.length,
    },
  };
}

/** json-server 1.x, with the parameters of 0.17 that it has dropped. */
export const DIALECT_1: Dialect = {
  notFoundBody: { error: 'Not Found' },
  singletonMethods: ['PUT', 'PATCH'],
  showRow,
  // Ids are strings, so a foreign key that is a number names no row.
  readKey: asString,
  chooseId: () => createRandomId(ID_LENGTH),

  list({ rows, query, addRelations }) {
    // Related rows are added first, because a filter or the order may refer to them.
    const all = addRelations([...rows]);
    const filters = parseFilters(query, all);
    const order = parseOrder(query);
    const selected = all.filter((row) => filters.every((matches) => matches(row)));
    selected.sort((a, b) => compareRows(a, b, order));

    const page = getInteger(query, '_page');
    if (!Number.isNaN(page)) return paginate(selected, page, getInteger(query, '_per_page'));
    // `_per_page` counts only together with `_page`.
    const range = new URLSearchParams(query);
    range.delete('_per_page');
    return selectRange(selected, NO_CRITERIA, range);
  },

  /** Rows of other collections lose their reference, or go too if `_dependent` names them. */
  finishDeletion({ name, row, query, lists, draft }) {
    const dependents = query.getAll('_dependent');
    for (const referrer of findReferrers(name, row, lists, asString)) {
      const { rows, key } = referrer;
      if (referrer.name === name) continue;
      if (dependents.includes(referrer.name)) rows.delete(draft, key);
      else rows.set(draft, key, { ...referrer.row, [toForeignKey(name)]: null });
    }
    return row;
  },
};
