import { asObject, getOwn, isObject } from '../../base/json.ts';
import type { Parameter } from '../../core/contract/model.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import type { PagingRole } from '../../core/validation/paging.ts';
import type { RequestInput } from '../../core/validation/request.ts';
import { createFilters, parseSort } from './filters.ts';
import { getResponseOutline } from './operations.ts';
import { createSearchFilter, type RowFilter, type SortKey } from './page.ts';
import {
  assignRoles,
  findRoleByName,
  getFirstPage,
  type Roles,
  type Term,
} from './paging-roles.ts';
import type { Binding } from './resource.ts';
import type { Viewer } from './viewer.ts';
import type { World } from './world.ts';

/** The page size where a client can ask for the next page, but the spec gives no default. */
const DEFAULT_LIMIT = 20;
/** Links carry this where the spec has a limit, but no parameter that says where a page starts. */
const OWN_OFFSET = '__offset';

export interface ListContext {
  binding: Binding;
  world: World;
  viewer: Viewer;
}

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
  const { name, schema, style, required, description } = parameter;
  const outline = getOutline(schema);
  const isFreePage = name === 'page' && style === 'deepObject' && outline.propertyNames.size === 0;
  const keys = isFreePage ? ['number', 'size'] : [...outline.propertyNames];
  const isSpread = keys.length > 0 && (style !== 'deepObject' || name === 'page');
  if (!isSpread) return [{ name, outline, value, isRequired: required, description }];
  return keys.map((key) => ({
    name: style === 'deepObject' ? `${name}[${key}]` : key,
    outline: outline.property(key),
    value: isObject(value) ? getOwn(value, key) : undefined,
    isRequired: false,
  }));
}

/** A search by POST has its terms in the body, at the top or in an object such as `filters`. */
function listBodyTerms(outline: Outline, body: unknown, depth = 0): Term[] {
  return [...outline.propertyNames].flatMap((name) => {
    const property = outline.property(name);
    const value = getOwn(asObject(body), name) ?? undefined;
    const isGroup = depth === 0 && /^(filters?|where|pag(e|ing|ination)|options)$/i.test(name);
    if (isGroup && property.propertyNames.size > 0) return listBodyTerms(property, value, 1);
    const isEmpty = isObject(value) || (Array.isArray(value) && value.length === 0);
    return { name, outline: property, value: isEmpty ? undefined : value, isRequired: false };
  });
}

/** Some specs describe paging only in their introduction, and then only the envelope shows it. */
function listUndeclaredTerms(
  declared: Term[],
  { binding }: ListContext,
  query: RequestInput['query'],
): Term[] {
  const isPaging = (name: string): boolean =>
    /^(limit|offset|page)$/.test(findRoleByName(name) ?? '');
  const isBareList = getResponseOutline(binding.operation).types.has('array');
  if (isBareList || declared.some(({ name }) => isPaging(name))) return [];
  return [...query.keys()].filter(isPaging).map((name) => ({
    name,
    outline: getOutline(undefined),
    value: query.get(name)?.[0],
    isRequired: false,
  }));
}

export function parseListQuery(
  context: ListContext,
  { parameters, query, body, media }: RequestInput,
): ListQuery {
  const declared = context.binding.operation
    .details()
    .parameters.filter((parameter) => parameter.in === 'query');
  const terms = [
    ...declared.flatMap((parameter) => listTerms(parameter, parameters.get(parameter))),
    ...listBodyTerms(getOutline(media?.schema), body),
  ];
  const roles = assignRoles(
    [...terms, ...listUndeclaredTerms(terms, context, query)],
    context.binding.resource,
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
  // The default of a cursor stands for the first page, whatever it is.
  const cursor = roles.cursor?.value;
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
