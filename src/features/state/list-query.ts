import { getOwn, isObject } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import type { Parameter } from '../../core/contract/model.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import { findPagingRole, type PagingRole } from '../../core/validation/paging.ts';
import type { RequestInput } from '../../core/validation/request.ts';
import { findField } from './fields.ts';
import { createFilters, parseSort } from './filters.ts';
import { getResponseOutline } from './operations.ts';
import { createSearchFilter, type RowFilter, type SortKey } from './page.ts';
import type { Binding } from './resource.ts';
import type { Viewer } from './viewer.ts';
import type { World } from './world.ts';

/** The page size where a client can ask for the next page, but the spec gives no default. */
const DEFAULT_LIMIT = 20;
/** These names may control paging or name a field: `size=large` filters if a row has a size. */
const AMBIGUOUS_NAME = /^(size|length|count|start|order|top|term|keywords?|direction)$/;
/** Links carry this where the spec has a limit, but no parameter that says where a page starts. */
const OWN_OFFSET = '__offset';

export interface ListContext {
  binding: Binding;
  world: World;
  viewer: Viewer;
}

/** One name in the query. A parameter that is an object, such as Spring's `pageable`, has several. */
export interface Term {
  name: string;
  outline: Outline;
  /** Undefined if the request does not have it. */
  value: unknown;
  isRequired: boolean;
}

type Roles = Partial<Record<PagingRole, Term>>;

/** What a request asks of a list, through the query parameters that its operation declares. */
export interface ListQuery {
  /** The term that plays each role in paging, sorting and searching. */
  roles: Roles;
  /** The terms that say where a page starts. */
  positions: Term[];
  filters: RowFilter[];
  order: SortKey[];
  limit: number | undefined;
  /** A cursor takes precedence over this. */
  offset: number;
  cursor: string | undefined;
  /** The number of the first page, which is 0 or 1. */
  firstPage: number;
}

function listTerms(parameter: Parameter, value: unknown): Term[] {
  const { name, schema, style, required } = parameter;
  const outline = getOutline(schema);
  const isFreePage = name === 'page' && style === 'deepObject' && outline.propertyNames.size === 0;
  const keys = isFreePage ? ['number', 'size'] : [...outline.propertyNames];
  const isSpread = keys.length > 0 && (style !== 'deepObject' || name === 'page');
  if (!isSpread) return [{ name, outline, value, isRequired: required }];
  return keys.map((key) => ({
    name: style === 'deepObject' ? `${name}[${key}]` : key,
    outline: outline.property(key),
    value: isObject(value) ? getOwn(value, key) : undefined,
    isRequired: false,
  }));
}

/** A term such as `offset` is named like a number, but may hold a token from the page before. */
function holdsCursor({ name, outline: { types, members } }: Term, role: PagingRole): boolean {
  if (role !== 'page' && role !== 'offset') return false;
  const examples = members.flatMap(({ rules }) => rules.examples ?? []);
  const isOpaque =
    /cursor|token/i.test(name) || examples.some((example) => Number.isNaN(Number(example)));
  return types.has('string') && !types.has('integer') && isOpaque;
}

const isOffsetLike = (term: Term | undefined): boolean =>
  term !== undefined && /^\d{1,7}$/.test(String(term.value ?? 0));

/** Magento wraps its names, as in `searchCriteria[pageSize]`. */
const findRole = (name: string): PagingRole | undefined =>
  findPagingRole({
    name: name.replace(/^(?:search|pag)\w*\[(page\w+|currentPage)\]$/i, '$1'),
    in: 'query',
  });

function assignRoles(terms: Term[], { resource }: Binding): Roles {
  const roles: Roles = {};
  for (const term of terms) {
    const { name, outline } = term;
    const role = findRole(name);
    // `after` may as well bound a time.
    if (!role || (role === 'cursor' && /date/.test(outline.find('format') ?? ''))) continue;
    if (AMBIGUOUS_NAME.test(normalizeName(name)) && findField(resource, name)) continue;
    roles[holdsCursor(term, role) ? 'cursor' : role] ??= term;
  }
  // `from` more often bounds a time, so it is an offset only where nothing else could be.
  const from = terms.find(
    ({ name, outline }) => name === 'from' && !outline.find('format')?.startsWith('date'),
  );
  if (roles.limit && !(roles.offset ?? roles.page ?? roles.cursor) && isOffsetLike(from))
    roles.offset = from;
  return roles;
}

/** Some specs describe paging only in their introduction, and then only the envelope shows it. */
function listUndeclaredTerms(
  declared: Term[],
  { binding }: ListContext,
  query: RequestInput['query'],
): Term[] {
  const isPaging = (name: string): boolean => /^(limit|offset|page)$/.test(findRole(name) ?? '');
  const isBareList = getResponseOutline(binding.operation).types.has('array');
  if (isBareList || declared.some(({ name }) => isPaging(name))) return [];
  return [...query.keys()].filter(isPaging).map((name) => ({
    name,
    outline: getOutline(undefined),
    value: query.get(name)?.[0],
    isRequired: false,
  }));
}

function getFirstPage(term: Term | undefined): number {
  const lowest = term?.outline.find('default') ?? term?.outline.find('minimum');
  return Number(lowest) === 0 ? 0 : 1;
}

export function parseListQuery(
  context: ListContext,
  { parameters, query }: RequestInput,
): ListQuery {
  const declared = context.binding.operation
    .details()
    .parameters.filter((parameter) => parameter.in === 'query');
  const terms = declared.flatMap((parameter) => listTerms(parameter, parameters.get(parameter)));
  const roles = assignRoles(
    [...terms, ...listUndeclaredTerms(terms, context, query)],
    context.binding,
  );
  const isPaged = Boolean(roles.offset ?? roles.page ?? roles.cursor);
  if (roles.limit && !isPaged) {
    roles.offset = {
      name: OWN_OFFSET,
      outline: getOutline(undefined),
      value: query.get(OWN_OFFSET)?.[0],
      isRequired: false,
    };
  }
  const getValue = (role: PagingRole): unknown =>
    roles[role]?.value ?? roles[role]?.outline.find('default');
  const getCount = (role: PagingRole): number | undefined => {
    const count = Math.floor(Number(getValue(role) ?? NaN));
    return count >= 0 ? count : undefined;
  };

  const filterTerms = terms.filter(
    (term) => term.value !== undefined && !Object.values(roles).includes(term),
  );
  const filters = filterTerms.flatMap((term) => createFilters(term, context));
  const search = getValue('search');
  if (search) filters.push(createSearchFilter(String(search)));

  const direction = getValue('direction');
  const limit = getCount('limit') ?? (isPaged ? DEFAULT_LIMIT : undefined);
  const firstPage = getFirstPage(roles.page);
  const skippedPages = Math.max(0, (getCount('page') ?? firstPage) - firstPage);
  const cursor = getValue('cursor');
  return {
    roles,
    positions: [roles.offset, roles.page, roles.cursor].filter((term) => term !== undefined),
    filters,
    order: parseSort(getValue('sort') ?? direction, direction, context),
    limit,
    offset: getCount('offset') || skippedPages * (limit ?? 0),
    cursor: cursor ? String(cursor) : undefined,
    firstPage,
  };
}
