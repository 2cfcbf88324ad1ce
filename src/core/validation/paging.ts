import { normalizeName } from '../../base/names.ts';
import type { Parameter } from '../contract/model.ts';

/** Builds a pattern that matches a whole name against any of the alternatives. */
const names = (...alternatives: string[]): RegExp => new RegExp(`^(${alternatives.join('|')})$`);

const ROLES = {
  limit: names(
    'limit|perpage|page(size|limit|len|length)|size|count|take|top|first|rows',
    'max(results|items|count|records)?|(items|results)perpage',
  ),
  offset: names('offset|skip|start|startindex|startat|pageoffset'),
  page: names('page|page(number|no|num|index)'),
  cursor: names(
    'cursor|after|startingafter|marker|pageafter',
    '(next|page|nextpage|continuation)(token|cursor)',
  ),
  sort: names('sort|sortby|orderby|ordering|sortfield|sortkey'),
  direction: names('order|direction|dir|sort(order|direction|dir)'),
  search: names('q|query|search|searchterm|searchtext|keywords?|term'),
};

export type PagingRole = keyof typeof ROLES;

/** What a query parameter does to a list, going by the names that APIs commonly use. */
export function findPagingRole({ name, in: place }: Parameter): PagingRole | undefined {
  if (place !== 'query') return undefined;
  const plain = normalizeName(name);
  return (Object.keys(ROLES) as PagingRole[]).find((role) => ROLES[role].test(plain));
}
