import { textFromBase64, textToBase64 } from '../../base/bytes.ts';
import { plainName } from '../../base/names.ts';
import type { Parameter } from '../../core/contract/model.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import { requestOrigin } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { formDecode } from '../../core/http/url-encoding.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { findPagingRole, type PagingRole } from '../../core/validation/paging.ts';
import type { Rows } from './collection.ts';
import { fieldNamed, orderFor, testsFor } from './filters.ts';
import type { Binding } from './infer.ts';
import { type Page, type RowTest, searchFor, selectPage } from './page.ts';

/** The size of a page where a client can ask for the next one, and the spec has no default. */
const USUAL_LIMIT = 20;

/** A page, and what a response may say about the others. */
export interface Listing extends Page {
  offset: number;
  /** Undefined if all rows are on one page. */
  limit?: number;
  page: number;
  pages: number;
  /** Undefined where there is no such page, or no parameter that leads to it. */
  links: Partial<Record<'self' | 'first' | 'prev' | 'next' | 'last', string>>;
  cursors: Partial<Record<'prev' | 'next', string>>;
  hasNext: boolean;
}

/** The base64 of such a text never has `+` or `/`, so without its padding it is safe in a URL. */
const cursorAt = (offset: number): string => textToBase64(`offset:${offset}`).replaceAll('=', '');

function rolesOf({ operation, resource }: Binding): Partial<Record<PagingRole, Parameter>> {
  const roles: Partial<Record<PagingRole, Parameter>> = {};
  for (const parameter of operation.details().parameters) {
    const role = findPagingRole(parameter);
    const { types } = getOutline(parameter.schema);
    // `size=large` filters, where a row has a size.
    const isField =
      /^(size|count|start|order|top|term|keywords?|direction)$/.test(plainName(parameter.name)) &&
      fieldNamed(parameter.name, resource) !== undefined;
    const isCursor =
      (role === 'page' || role === 'offset') &&
      types.has('string') &&
      !types.has('integer') &&
      /cursor|token/i.test(parameter.name);
    if (role && !isField) roles[isCursor ? 'cursor' : role] ??= parameter;
  }
  return roles;
}

function linkWith({ request }: Exchange, replaced: Parameter[], pair: string | undefined): string {
  const kept = request.query
    .split('&')
    .filter(
      (other) =>
        other !== '' &&
        !replaced.some(({ name }) => name === formDecode(other.split('=')[0] ?? '')),
    );
  const query = [...kept, ...(pair ? [pair] : [])]
    .join('&')
    .replace(/[^\w%&=+,.:;@/~*!$'()-]/g, encodeURIComponent);
  return `${requestOrigin(request)}${request.path}${query && `?${query}`}`;
}

/** Filters, sorts and pages the rows as the operation's declared query parameters say. */
export function list(
  rows: Rows,
  binding: Binding,
  scopeTests: RowTest[],
  exchange: Exchange,
): Listing {
  const { resource } = binding;
  const { parameters } = exchange.input;
  const roles = rolesOf(binding);
  const given = (role: PagingRole): unknown =>
    roles[role] && (parameters.get(roles[role]) ?? getOutline(roles[role].schema).find('default'));
  const count = (role: PagingRole): number | undefined =>
    [Math.floor(Number(given(role) ?? NaN))].find((number) => number >= 0);
  const steering = [roles.offset, roles.page, roles.cursor].filter(
    (parameter) => parameter !== undefined,
  );
  const filters = [...parameters].filter(
    ([parameter]) => parameter.in === 'query' && !Object.values(roles).includes(parameter),
  );
  const tests = [
    ...scopeTests,
    ...filters.flatMap(([parameter, value]) => testsFor(parameter, value, resource)),
    ...(given('search') ? [searchFor(String(given('search')))] : []),
  ];
  const order = orderFor(given('sort') ?? given('direction'), given('direction'), resource);
  const limit = count('limit') ?? (steering.length > 0 ? USUAL_LIMIT : undefined);
  const pageOutline = getOutline(roles.page?.schema);
  const firstPage =
    Number(pageOutline.find('default') ?? pageOutline.find('minimum')) === 0 ? 0 : 1;

  const offsetOfCursor = (cursor: string): number => {
    const decoded = /^offset:(\d+)$/.exec(textFromBase64(cursor))?.[1];
    if (decoded !== undefined) return Number(decoded);
    const after = selectPage(rows, { tests, order, offset: 0, limit: Infinity }).rows.findIndex(
      (row) => String(row[resource.idKey ?? '']) === cursor,
    );
    if (after < 0)
      throw new Problem(
        'UNPROCESSABLE_ENTITY',
        `${roles.cursor?.name} is neither a cursor from an earlier page nor the id of an item.`,
      );
    return after + 1;
  };
  const offset = given('cursor')
    ? offsetOfCursor(String(given('cursor')))
    : count('offset') || Math.max(0, (count('page') ?? firstPage) - firstPage) * (limit ?? 0);
  const page = selectPage(rows, { tests, order, offset, limit: limit ?? Infinity });
  const step = limit || Math.max(page.total, 1);
  const pages = Math.max(1, Math.ceil(page.total / step));
  const hasNext = limit !== 0 && offset + step < page.total;

  const via = steering.find((parameter) => parameters.has(parameter)) ?? steering.at(-1);
  const linkTo = (at: number): string | undefined => {
    const value =
      via === roles.cursor
        ? cursorAt(at)
        : via === roles.page
          ? Math.floor(at / step) + firstPage
          : at;
    return via && linkWith(exchange, steering, `${encodeURIComponent(via.name)}=${value}`);
  };
  const before = Math.max(0, offset - step);
  return {
    ...page,
    offset,
    limit,
    page: Math.floor(offset / step) + firstPage,
    pages,
    hasNext,
    links: {
      self: linkWith(exchange, [], undefined),
      first: linkTo(0),
      last: linkTo((pages - 1) * step),
      next: hasNext ? linkTo(offset + step) : undefined,
      prev: offset > 0 ? linkTo(before) : undefined,
    },
    cursors: roles.cursor
      ? {
          next: hasNext ? cursorAt(offset + step) : undefined,
          prev: offset > 0 ? cursorAt(before) : undefined,
        }
      : {},
  };
}
