// Which parameter of a list sets its size, its position, its order or its search.
import { normalizeName } from '../../base/names.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { findPagingRole, type PagingRole } from '../../core/validation/paging.ts';
import { findField } from './fields.ts';
import type { Resource } from './resource.ts';

/**
 * One name in the query. A parameter that is an object, such as Spring's `pageable`, has several.
 */
export interface Term {
  name: string;
  outline: Outline;
  /** Undefined if the request does not have it. */
  value: unknown;
  isRequired: boolean;
  description?: string;
}

export type Roles = Partial<Record<PagingRole, Term>>;

/** These names may control paging or name a field: `size=large` filters if a row has a size. */
const AMBIGUOUS_NAME = /^(size|length|count|start|order|top|term|keywords?|direction)$/;

/** A number with an unusual name may still say in its description what it does. */
const DESCRIBED_ROLES: [PagingRole, RegExp][] = [
  [
    'offset',
    /\boffset\b|\bto (skip|bypass)\b|\bindex of the first\b|\bfrom this (index|position)\b/i,
  ],
  [
    'limit',
    /\bper page\b|\bpage size\b|\b(number|amount) of [\w ]{3,30} (to|that will be) (be )?(return|retriev|fetch|list|show)/i,
  ],
  [
    'page',
    /\bpage (number|index)\b|\b(which|the) page\b|\bpage (of results )?to (be )?(return|retriev|fetch|show)/i,
  ],
];
const ZERO_BASED =
  /\b(start|begin|default)\w* (at|from|with|to|is|value is|page is):? (page )?[`'"]?(0|zero)\b|\b(zero|0)[- ](based|index)|\(0\.\.n\)|\bfirst page is [`'"]?0\b/i;

/** Magento wraps its names, as in `searchCriteria[pageSize]`. */
export const findRoleByName = (name: string): PagingRole | undefined =>
  findPagingRole({
    name: name.replace(/^(?:search|pag)\w*\[(page\w+|currentPage)\]$/i, '$1'),
    in: 'query',
  });

const DESCRIBED_CURSOR = /\bnext ?(page|set|token)|\bpaginat|\bprevious (call|request|response)/i;

function findRoleByDescription({ name, outline, description = '' }: Term): PagingRole | undefined {
  if (!outline.types.has('integer') && !outline.types.has('number')) {
    const isCursor =
      /token|cursor|marker|position/i.test(name) && DESCRIBED_CURSOR.test(description);
    return isCursor ? 'cursor' : undefined;
  }
  return DESCRIBED_ROLES.find(([, words]) => words.test(description))?.[0];
}

/** A term such as `offset` is named like a number, but may hold a token from the page before. */
function holdsCursor({ name, outline: { types, members } }: Term, role: PagingRole): boolean {
  if (role !== 'page' && role !== 'offset') return false;
  const examples = members.flatMap(({ rules }) => rules.examples ?? []);
  const isOpaque =
    /cursor|token/i.test(name) || examples.some((example) => Number.isNaN(Number(example)));
  return types.has('string') && !types.has('integer') && isOpaque;
}

/** `start` or `after` may as well bound a time. */
function isTime({ outline, value }: Term): boolean {
  const sample = value ?? outline.find('examples')?.[0];
  return /date/.test(outline.find('format') ?? '') || /^\d{4}-\d\d-\d\d($|T)/.test(String(sample));
}

function findRole(term: Term, resource: Resource): PagingRole | undefined {
  const { name } = term;
  const role = findRoleByName(name);
  if (role === undefined) return undefined;
  if (AMBIGUOUS_NAME.test(normalizeName(name)) && findField(resource, name))
    return findRoleByDescription(term);
  if (isTime(term)) return undefined;
  if (role !== 'cursor') return holdsCursor(term, role) ? 'cursor' : role;
  return findRoleByDescription(term) === 'offset' ? 'offset' : role;
}

const isOffsetLike = (term: Term | undefined): boolean =>
  term !== undefined && /^\d{1,7}$/.test(String(term.value ?? 0));

export function assignRoles(terms: Term[], resource: Resource): Roles {
  const roles: Roles = {};
  // Where two terms can play one role, the one that the request uses does.
  const ordered = terms.toSorted(
    (a, b) => Number(a.value === undefined) - Number(b.value === undefined),
  );
  for (const term of ordered) {
    // `first` is a size in Relay's style, and an offset beside another size.
    const isOffset =
      term.name === 'first' &&
      terms.some((other) => other !== term && findRole(other, resource) === 'limit');
    const role = isOffset ? 'offset' : findRole(term, resource);
    if (role) roles[role] ??= term;
  }
  for (const term of ordered) {
    const isUnknown = !findRoleByName(term.name) && !findField(resource, term.name);
    const role = isUnknown ? findRoleByDescription(term) : undefined;
    if (role) roles[role] ??= term;
  }
  // `from` more often bounds a time, so it is an offset only where nothing else could be.
  const from = terms.find(
    ({ name, outline }) => name === 'from' && !outline.find('format')?.startsWith('date'),
  );
  if (roles.limit && !(roles.offset ?? roles.page ?? roles.cursor) && isOffsetLike(from))
    roles.offset = from;
  return roles;
}

/** Returns the number of the first page, which is 0 or 1. */
export function getFirstPage(term: Term | undefined): number {
  const lowest = term?.outline.find('default') ?? term?.outline.find('minimum');
  if (lowest !== undefined) return Number(lowest) === 0 ? 0 : 1;
  return ZERO_BASED.test(term?.description ?? '') ? 0 : 1;
}
