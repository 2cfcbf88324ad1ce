import { normalizeName } from '../../base/names.ts';
import type { Parameter } from '../contract/model.ts';

/** Builds a pattern that matches a whole name against any of the alternatives. */
const names = (...alternatives: string[]): RegExp => new RegExp(`^(${alternatives.join('|')})$`);

const ROLES = {
  limit: names(
    'limit|perpage|page(size|limit|len|length)|size|count|take|top|first|rows|rowcount|length|per|numresults|(num|number)perpage',
    'max(results|items|count|records|pagesize|resultcount)?|[a-z]+perpage|rpp',
  ),
  offset: names(
    'offset|skip|start|startindex|startat|pageoffset|skipcount|limitstart|firstresult|startrow',
  ),
  page: names('page|pg|page(number|no|nr|num|index)|currentpage'),
  cursor: names(
    'cursor|after|afterid|sinceid|startingafter|startafter|marker|pageafter|continue|iterator|next|nextpage',
    '(next|page|nextpage|continuation|pagination|start|skip)(token|cursor|marker)|searchafter|pagekey|nextpagekey',
  ),
  sort: names('sort|sortby|orderby|ordering|sortfield|sortkey'),
  direction: names('order|direction|dir|sort(order|direction|dir)'),
  search: names('q|query|search|searchterm|searchtext|keywords?|term'),
};

export type PagingRole = keyof typeof ROLES;

/** What a query parameter does to a list, going by the names that APIs commonly use. */
export function findPagingRole({
  name,
  in: place,
}: Pick<Parameter, 'name' | 'in'>): PagingRole | undefined {
  if (place !== 'query') return undefined;
  const plain = normalizeName(name);
  return (Object.keys(ROLES) as PagingRole[]).find((role) => ROLES[role].test(plain));
}
