import { normalizeName } from '../../base/names.ts';
import type { Parameter } from '../../core/contract/model.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { findPagingRole, type PagingRole } from '../../core/validation/paging.ts';
import type { RequestInput } from '../../core/validation/request.ts';
import { createFilters, findField, parseSort } from './filters.ts';
import { createSearchFilter, type RowFilter, type SortKey } from './page.ts';
import type { Binding } from './resource.ts';

/** The page size where a client can ask for the next page, but the spec gives no default. */
const DEFAULT_LIMIT = 20;

/** These names may control paging or name a field: `size=large` filters if a row has a size. */
const AMBIGUOUS_NAME = /^(size|count|start|order|top|term|keywords?|direction)$/;

type Roles = Partial<Record<PagingRole, Parameter>>;

/** What a request asks of a list, through the query parameters that its operation declares. */
export interface ListQuery {
  /** The parameter that plays each role in paging, sorting and searching. */
  roles: Roles;
  /** The parameters that say where a page starts. */
  positionParameters: Parameter[];
  filters: RowFilter[];
  order: SortKey[];
  limit: number | undefined;
  /** A cursor takes precedence over this. */
  offset: number;
  cursor: string | undefined;
  /** The number of the first page, which is 0 or 1. */
  firstPage: number;
}

/** A parameter such as `pageToken` is named like a page, but holds a cursor. */
function holdsCursor({ name, schema }: Parameter, role: PagingRole): boolean {
  if (role !== 'page' && role !== 'offset') return false;
  const { types } = getOutline(schema);
  return types.has('string') && !types.has('integer') && /cursor|token/i.test(name);
}

function assignRoles({ operation, resource }: Binding): Roles {
  const roles: Roles = {};
  for (const parameter of operation.details().parameters) {
    const { name } = parameter;
    const role = findPagingRole(parameter);
    if (!role) continue;
    if (AMBIGUOUS_NAME.test(normalizeName(name)) && findField(name, resource)) continue;
    roles[holdsCursor(parameter, role) ? 'cursor' : role] ??= parameter;
  }
  return roles;
}

function getFirstPage(parameter: Parameter | undefined): number {
  const outline = getOutline(parameter?.schema);
  const lowest = outline.find('default') ?? outline.find('minimum');
  return Number(lowest) === 0 ? 0 : 1;
}

export function parseListQuery(binding: Binding, { parameters }: RequestInput): ListQuery {
  const { resource } = binding;
  const roles = assignRoles(binding);
  const getValue = (role: PagingRole): unknown => {
    const parameter = roles[role];
    if (!parameter) return undefined;
    return parameters.get(parameter) ?? getOutline(parameter.schema).find('default');
  };
  const getCount = (role: PagingRole): number | undefined => {
    const count = Math.floor(Number(getValue(role) ?? NaN));
    return count >= 0 ? count : undefined;
  };

  const filters: RowFilter[] = [];
  for (const [parameter, value] of parameters) {
    if (parameter.in !== 'query' || Object.values(roles).includes(parameter)) continue;
    filters.push(...createFilters(parameter.name, value, resource));
  }
  const search = getValue('search');
  if (search) filters.push(createSearchFilter(String(search)));

  const direction = getValue('direction');
  const order = parseSort(getValue('sort') ?? direction, direction, resource);

  const positionParameters = [roles.offset, roles.page, roles.cursor].filter(
    (parameter) => parameter !== undefined,
  );
  const limit = getCount('limit') ?? (positionParameters.length > 0 ? DEFAULT_LIMIT : undefined);
  const firstPage = getFirstPage(roles.page);
  const skippedPages = Math.max(0, (getCount('page') ?? firstPage) - firstPage);
  const cursor = getValue('cursor');
  return {
    roles,
    positionParameters,
    filters,
    order,
    limit,
    offset: getCount('offset') || skippedPages * (limit ?? 0),
    cursor: cursor ? String(cursor) : undefined,
    firstPage,
  };
}
