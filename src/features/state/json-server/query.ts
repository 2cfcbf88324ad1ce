import { Problem } from '../../../core/http/problem.ts';
import {
  describeUncheckedPattern,
  GuardedRegex,
} from '../../../core/schema/regex/guarded-regex.ts';
import type { Rows } from '../collection.ts';
import { type Page, type RowTest, type SortKey, searchFor, selectPage, valueAt } from '../page.ts';

const RESERVED =
  /^(q|callback|_|_(start|end|page|per_page|limit|sort|order|embed|expand|delay)|__\w+)$/;

/** The value in a query is text, and JavaScript's own comparison decides, as it does in json-server. */
const OPERATORS: Record<string, (wanted: string) => (actual: string) => boolean> = {
  '': (wanted) => (actual) => String(actual) === wanted,
  _ne: (wanted) => (actual) => String(actual) !== wanted,
  _gte: (wanted) => (actual) => actual >= wanted,
  _lte: (wanted) => (actual) => actual <= wanted,
  _gt: (wanted) => (actual) => actual > wanted,
  _lt: (wanted) => (actual) => actual < wanted,
  _like: (wanted) => {
    try {
      const regex = new GuardedRegex(new RegExp(wanted, 'i'));
      return (actual) => {
        const isMatch = regex.test(String(actual));
        if (isMatch !== undefined) return isMatch;
        throw new Problem(
          'UNPROCESSABLE_ENTITY',
          `_like is not checked: ${describeUncheckedPattern(wanted)}.`,
        );
      };
    } catch {
      throw new Problem(
        'UNPROCESSABLE_ENTITY',
        `_like needs a regular expression, and ${JSON.stringify(wanted)} is not one.`,
      );
    }
  },
};

function anyHas(rows: Rows, path: string): boolean {
  for (const row of rows) if (valueAt(row, path) !== undefined) return true;
  return false;
}

function testsOf(query: URLSearchParams, rows: Rows): RowTest[] {
  const tests = [...new Set(query.keys())].flatMap((key): RowTest[] => {
    const [, path = '', operator = ''] =
      /^(.*?)(_(?:ne|gte?|lte?|like))?(?:\[\])?$/s.exec(key) ?? [];
    // A name that no row has is ignored, unless it has an operator.
    if (RESERVED.test(key) || (operator === '' && !anyHas(rows, path))) return [];
    const comparisons = query.getAll(key).map(OPERATORS[operator] as (typeof OPERATORS)[string]);
    return [
      (row) => {
        const actual = valueAt(row, path) as string | undefined | null;
        return (
          actual !== undefined &&
          actual !== null &&
          comparisons[operator === '_ne' ? 'every' : 'some']((compare) => compare(actual))
        );
      },
    ];
  });
  const search = query.get('q');
  return search ? [searchFor(search), ...tests] : tests;
}

function orderOf(query: URLSearchParams): SortKey[] {
  const directions = query.getAll('_order').join().toLowerCase().split(',');
  const fields = query.getAll('_sort').join().split(',').filter(Boolean);
  return fields.map((field, i) => ({
    path: field.replace(/^-/, ''),
    isDescending: field[0] === '-' || directions[i] === 'desc',
  }));
}

function linksOf(url: string, page: number, limit: number, { rows, total }: Page): string {
  const isPartial = rows.length !== total;
  const pages = {
    first: isPartial && 1,
    prev: page > 1 && page - 1,
    next: page * limit < total && page + 1,
    last: isPartial && Math.ceil(total / limit),
  };
  const links = Object.entries(rows.length > 0 ? pages : {}).filter(([, number]) => number);
  return links
    .map(
      ([relation, number]) =>
        `<${url.replace(/(?<=[?&]_page=)[^&]*/, String(number))}>; rel="${relation}"`,
    )
    .join(', ');
}

/** A list as json-server 0.17 filters, sorts and slices it, with the headers that it sends. */
export function listRows(
  rows: Rows,
  query: URLSearchParams,
  url: string,
): Page & { headers: string[] } {
  const number = (name: string): number => Number.parseInt(query.get(name) ?? '', 10);
  const has = (name: string): boolean => Boolean(query.get(name));
  const select = (offset: number, limit: number): Page =>
    selectPage(rows, { tests: testsOf(query, rows), order: orderOf(query), offset, limit });
  if (has('_page')) {
    const [page, limit] = [
      Math.max(1, number('_page') || 1),
      Math.max(0, number('_limit') || number('_per_page')) || 10,
    ];
    const found = select((page - 1) * limit, limit);
    return {
      ...found,
      headers: ['X-Total-Count', String(found.total), 'Link', linksOf(url, page, limit, found)],
    };
  }
  const limit = has('_limit') ? '_limit' : '_per_page';
  if (!has('_end') && !has(limit)) return { ...select(0, Infinity), headers: [] };
  const start = number('_start') || 0;
  const end = (has('_end') ? number('_end') : start + number(limit)) || 0;
  // A negative bound counts from the end, which needs the whole list.
  const found =
    start < 0 || end < 0 ? select(0, Infinity) : select(start, Math.max(0, end - start));
  return {
    ...found,
    rows: start < 0 || end < 0 ? found.rows.slice(start, end) : found.rows,
    headers: ['X-Total-Count', String(found.total)],
  };
}
