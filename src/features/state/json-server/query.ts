import { Problem } from '../../../core/http/problem.ts';
import {
  describeUncheckedPattern,
  GuardedRegex,
} from '../../../core/schema/regex/guarded-regex.ts';
import type { Rows } from '../collection.ts';
import {
  createSearchFilter,
  getByPath,
  type Page,
  type RowFilter,
  type SortKey,
  selectPage,
} from '../page.ts';

type Matcher = (actual: string) => boolean;
type Operator = (wanted: string) => Matcher;

const DEFAULT_PAGE_SIZE = 10;
const RESERVED_NAME =
  /^(q|callback|_|_(start|end|page|per_page|limit|sort|order|embed|expand|delay)|__\w+)$/;

function compilePattern(pattern: string): GuardedRegex {
  try {
    return new GuardedRegex(new RegExp(pattern, 'i'));
  } catch {
    throw new Problem(
      'UNPROCESSABLE_ENTITY',
      `_like needs a regular expression, and ${JSON.stringify(pattern)} is not one.`,
    );
  }
}

function createLikeMatcher(pattern: string): Matcher {
  const regex = compilePattern(pattern);
  return (actual) => {
    const isMatch = regex.test(String(actual));
    if (isMatch !== undefined) return isMatch;
    const reason = describeUncheckedPattern(pattern);
    throw new Problem('UNPROCESSABLE_ENTITY', `_like is not checked: ${reason}.`);
  };
}

/** As in json-server, JavaScript's own coercion compares the query's text with the row's value. */
const OPERATORS: Record<string, Operator> = {
  '': (wanted) => (actual) => String(actual) === wanted,
  _ne: (wanted) => (actual) => String(actual) !== wanted,
  _gte: (wanted) => (actual) => actual >= wanted,
  _lte: (wanted) => (actual) => actual <= wanted,
  _gt: (wanted) => (actual) => actual > wanted,
  _lt: (wanted) => (actual) => actual < wanted,
  _like: createLikeMatcher,
};

function someRowHas(rows: Rows, path: string): boolean {
  for (const row of rows) {
    if (getByPath(row, path) !== undefined) return true;
  }
  return false;
}

function createFieldFilter(path: string, operator: string, values: string[]): RowFilter {
  const matchers = values.map(OPERATORS[operator] as Operator);
  return (row) => {
    const actual = getByPath(row, path) as string | undefined | null;
    if (actual === undefined || actual === null) return false;
    // A repeated parameter gives alternatives, but a repeated `_ne` excludes all its values.
    return operator === '_ne'
      ? matchers.every((matches) => matches(actual))
      : matchers.some((matches) => matches(actual));
  };
}

function parseFilters(query: URLSearchParams, rows: Rows): RowFilter[] {
  const search = query.get('q');
  const filters = search ? [createSearchFilter(search)] : [];
  for (const name of new Set(query.keys())) {
    if (RESERVED_NAME.test(name)) continue;
    const match = /^(.*?)(_(?:ne|gte?|lte?|like))?(?:\[\])?$/s.exec(name);
    const [, path = '', operator = ''] = match ?? [];
    // A name that no row has is ignored, unless it has an operator.
    if (operator === '' && !someRowHas(rows, path)) continue;
    filters.push(createFieldFilter(path, operator, query.getAll(name)));
  }
  return filters;
}

function parseOrder(query: URLSearchParams): SortKey[] {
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

/** Filters, sorts and slices a list as json-server 0.17 does, and gives the headers it sends. */
export function queryRows(
  rows: Rows,
  query: URLSearchParams,
  url: string,
): Page & { headers: string[] } {
  const getInteger = (name: string): number => Number.parseInt(query.get(name) ?? '', 10);
  const has = (name: string): boolean => Boolean(query.get(name));
  const filters = parseFilters(query, rows);
  const order = parseOrder(query);
  const select = (offset: number, limit: number): Page =>
    selectPage(rows, { filters, order, offset, limit });

  if (has('_page')) {
    const pageNumber = Math.max(1, getInteger('_page') || 1);
    const wantedLimit = getInteger('_limit') || getInteger('_per_page');
    const limit = wantedLimit > 0 ? wantedLimit : DEFAULT_PAGE_SIZE;
    const page = select((pageNumber - 1) * limit, limit);
    const links = formatLinks(url, pageNumber, limit, page);
    return { ...page, headers: ['X-Total-Count', String(page.total), 'Link', links] };
  }

  const limitName = has('_limit') ? '_limit' : '_per_page';
  if (!has('_end') && !has(limitName)) return { ...select(0, Infinity), headers: [] };
  const start = getInteger('_start') || 0;
  const end = (has('_end') ? getInteger('_end') : start + getInteger(limitName)) || 0;
  // A negative bound counts from the end, which needs the whole list.
  const countsFromEnd = start < 0 || end < 0;
  const page = countsFromEnd ? select(0, Infinity) : select(start, Math.max(0, end - start));
  return {
    rows: countsFromEnd ? page.rows.slice(start, end) : page.rows,
    total: page.total,
    headers: ['X-Total-Count', String(page.total)],
  };
}
