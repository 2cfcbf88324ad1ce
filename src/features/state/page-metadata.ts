import { type JsonObject, setOwn } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { ObjectHint } from '../../core/generate/hints.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { isRequired } from './envelope.ts';
import type { Listing } from './listing.ts';
import { fits } from './present.ts';

/**
 * Gives the value of one paging field, or null if it refers to a page that does not exist.
 * `isText` says whether the field can hold a link or a cursor.
 */
type Getter = (listing: Listing, isText: boolean) => unknown;

const MAX_DEPTH = 2;
const TOTAL_NAME =
  /^(total(count|items|results|records|elements|entries|size|rows|hits)?|(items|results|records)total|numfound)$/;

function adjacentPage(direction: 'next' | 'prev', preferred: 'links' | 'cursors'): Getter {
  return (listing, isText) => {
    const { links, cursors, hasNext, offset, page } = listing;
    const exists = direction === 'next' ? hasNext : offset > 0;
    if (!exists) return null;
    if (!isText) return direction === 'next' ? page + 1 : page - 1;
    return listing[preferred][direction] ?? links[direction] ?? cursors[direction] ?? null;
  };
}

/** These are the names that APIs give to paging fields and headers, each with its meaning. */
const PAGING_FIELDS: [name: RegExp, getValue: Getter][] = [
  [TOTAL_NAME, ({ total }) => total],
  [
    /^(totalpages|pagecount|pages|numpages|lastpage)$/,
    ({ pages, links }, isText) => (isText ? (links.last ?? pages) : pages),
  ],
  [/^(page|currentpage|pagenumber|pageindex|number)$/, ({ page }) => page],
  [/^(limit|perpage|pagesize|size|itemsperpage|pagelen)$/, ({ limit, total }) => limit ?? total],
  [/^(offset|skip|start|startindex|startat)$/, ({ offset }) => offset],
  [/^(numberofelements|returned|resultcount|itemcount)$/, ({ rows }) => rows.length],
  [/^(hasmore|hasnext|hasnextpage|more|moreresults)$/, ({ hasNext }) => hasNext],
  [/^hasprev(ious)?(page)?$/, ({ offset }) => offset > 0],
  [
    /^(islast|islastpage|last|lasturl|lastpageurl)$/,
    ({ hasNext, links }, isText) => (isText ? (links.last ?? links.self) : !hasNext),
  ],
  [
    /^(first|firsturl|firstpageurl)$/,
    ({ offset, links }, isText) => (isText ? (links.first ?? links.self) : offset === 0),
  ],
  [/^(self|href|url)$/, ({ links }) => links.self],
  [/^nextoffset$/, ({ hasNext, offset, rows }) => (hasNext ? offset + rows.length : null)],
  [
    /^((next|end|continuation)(page)?(cursor|token|marker)|cursor|after)$/,
    adjacentPage('next', 'cursors'),
  ],
  [/^(prev(ious)?(page)?(cursor|token)|before)$/, adjacentPage('prev', 'cursors')],
  [/^next(page)?(url|uri|link)?$/, adjacentPage('next', 'links')],
  [/^prev(ious)?(page)?(url|uri|link)?$/, adjacentPage('prev', 'links')],
];

/** Returns undefined if the name is not that of a paging field. */
function getPagingValue(
  name: string,
  isText: boolean,
  listing: Listing,
  hasTotal: boolean,
): unknown {
  const plain = normalizeName(name);
  // Beside a total, `count` is the length of this page. Alone, it is the total.
  if (plain === 'count') return hasTotal ? listing.rows.length : listing.total;
  for (const [pattern, getValue] of PAGING_FIELDS) {
    if (pattern.test(plain)) return getValue(listing, isText);
  }
  return undefined;
}

function createFieldHint(name: string, parent: Outline, listing: Listing, depth: number): unknown {
  const property = parent.property(name);
  // In HAL, a link is an object with an `href`.
  const isLinkObject = property.propertyNames.has('href');
  if (property.propertyNames.size > 0 && !isLinkObject) {
    if (depth >= MAX_DEPTH) return undefined;
    const fields = getPagingFields(property, listing, depth + 1);
    return Object.keys(fields).length > 0 ? new ObjectHint(fields) : undefined;
  }

  const isText = isLinkObject || property.types.has('string');
  const hasTotal = [...parent.propertyNames].some((other) => TOTAL_NAME.test(normalizeName(other)));
  const value = getPagingValue(name, isText, listing, hasTotal);
  if (value === undefined) return undefined;
  if (value === null) {
    if (fits(property, null)) return null;
    // A required field would otherwise get a generated link to a page that does not exist.
    return isRequired(parent, name) ? '' : undefined;
  }
  if (isLinkObject) return new ObjectHint({ href: value });
  const converted = convertScalar(value, property);
  return fits(property, converted) ? converted : undefined;
}

/** Returns the actual values for the paging fields of an envelope, as hints. */
export function getPagingFields(outline: Outline, listing: Listing, depth = 0): JsonObject {
  const fields: JsonObject = {};
  for (const name of outline.propertyNames) {
    const hint = createFieldHint(name, outline, listing, depth);
    if (hint !== undefined) setOwn(fields, name, hint);
  }
  return fields;
}

/** Formats a Link header (RFC 8288). */
function formatLinks({ links }: Listing): string {
  return Object.entries(links)
    .filter(([relation, url]) => url && relation !== 'self')
    .map(([relation, url]) => `<${url}>; rel="${relation}"`)
    .join(', ');
}

function getHeaderValue(name: string, listing: Listing): unknown {
  if (name.toLowerCase() === 'link') return formatLinks(listing);
  // A header such as `X-Next-Page` holds a number.
  const isText = !/page$/i.test(name);
  return getPagingValue(name.replace(/^x-(pagination-)?/i, ''), isText, listing, false);
}

/** Returns the actual values for documented paging headers. An empty one is not to be sent. */
export function getPagingHeaders(names: string[], listing: Listing): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const name of names) {
    const value = getHeaderValue(name, listing);
    if (value !== undefined) setOwn(headers, name, String(value ?? ''));
  }
  return headers;
}
