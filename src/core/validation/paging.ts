import { plainName } from '../../base/names.ts';
import type { Parameter } from '../contract/model.ts';

const ROLES = {
  limit:
    /^(limit|perpage|page(size|limit|len|length)|size|count|take|top|first|rows|max(results|items|count|records)?|(items|results)perpage)$/,
  offset: /^(offset|skip|start|startindex|startat|pageoffset)$/,
  page: /^(page|page(number|no|num|index))$/,
  cursor:
    /^(cursor|after|startingafter|(next|page|nextpage|continuation)(token|cursor)|marker|pageafter)$/,
  sort: /^(sort|sortby|orderby|ordering|sortfield|sortkey)$/,
  direction: /^(order|direction|dir|sort(order|direction|dir))$/,
  search: /^(q|query|search|searchterm|searchtext|keywords?|term)$/,
};

export type PagingRole = keyof typeof ROLES;

/** What a query parameter does to a list, going by the names that APIs commonly use. */
export function findPagingRole({ name, in: place }: Parameter): PagingRole | undefined {
  if (place !== 'query') return undefined;
  const plain = plainName(name);
  return (Object.keys(ROLES) as PagingRole[]).find((role) => ROLES[role].test(plain));
}
