import { type Page, type RowSource, type Selection, type SortKey, selectPage } from '../page.ts';
import type { ListResult } from './dialect.ts';

type Criteria = Pick<Selection, 'filters' | 'order'>;

export const DEFAULT_PAGE_SIZE = 10;

/** Gives NaN if the parameter is missing or is no number. */
export const getInteger = (query: URLSearchParams, name: string): number =>
  Number.parseInt(query.get(name) ?? '', 10);

export function parseOrder(query: URLSearchParams): SortKey[] {
  const directions = query.getAll('_order').join().toLowerCase().split(',');
  const fields = query.getAll('_sort').join().split(',').filter(Boolean);
  return fields.map((field, i) => ({
    path: field.replace(/^-/, ''),
    isDescending: field[0] === '-' || directions[i] === 'desc',
  }));
}

function formatLinks(url: string, page: number, limit: number, { rows, total }: Page): string {
  if (rows.length === 0) return '';
  const links: string[] = [];
  const addLink = (relation: string, number: number): void => {
    const target = url.replace(/(?<=[?&]_page=)[^&]*/, String(number));
    links.push(`<${target}>; rel="${relation}"`);
  };
  const hasOtherPages = rows.length !== total;
  if (hasOtherPages) addLink('first', 1);
  if (page > 1) addLink('prev', page - 1);
  if (page * limit < total) addLink('next', page + 1);
  if (hasOtherPages) addLink('last', Math.ceil(total / limit));
  return links.join(', ');
}

/** Serves `_page` as json-server 0.17 does: a plain list, with the rest in headers. */
export function selectPageWithLinks(
  rows: RowSource,
  criteria: Criteria,
  query: URLSearchParams,
  url: string,
): ListResult {
  const pageNumber = Math.max(1, getInteger(query, '_page') || 1);
  const wantedLimit = getInteger(query, '_limit') || getInteger(query, '_per_page');
  const limit = wantedLimit > 0 ? wantedLimit : DEFAULT_PAGE_SIZE;
  const page = selectPage(rows, { ...criteria, offset: (pageNumber - 1) * limit, limit });
  const links = formatLinks(url, pageNumber, limit, page);
  return { rows: page.rows, headers: ['X-Total-Count', String(page.total), 'Link', links] };
}

/** Serves `_start`, `_end` and `_limit`. Without them, it gives all rows that match. */
export function selectRange(
  rows: RowSource,
  criteria: Criteria,
  query: URLSearchParams,
): ListResult {
  const has = (name: string): boolean => Boolean(query.get(name));
  const select = (offset: number, limit: number): Page =>
    selectPage(rows, { ...criteria, offset, limit });

  const limitName = has('_limit') ? '_limit' : '_per_page';
  if (!has('_end') && !has(limitName)) return { rows: select(0, Infinity).rows, headers: [] };
  const start = getInteger(query, '_start') || 0;
  const end = (has('_end') ? getInteger(query, '_end') : start + getInteger(query, limitName)) || 0;
  // A negative bound counts from the end, which needs the whole list.
  const countsFromEnd = start < 0 || end < 0;
  const page = countsFromEnd ? select(0, Infinity) : select(start, Math.max(0, end - start));
  return {
    rows: countsFromEnd ? page.rows.slice(start, end) : page.rows,
    headers: ['X-Total-Count', String(page.total)],
  };
}
