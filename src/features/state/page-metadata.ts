import { type JsonObject, setOwn } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { ObjectHint } from '../../core/generate/hints.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { toNoun } from './envelope.ts';
import type { Listing } from './listing.ts';
import { fits } from './present.ts';

/**
 * Gives the value of one paging field, or null if it refers to a page that does not exist.
 * `isText` says whether the field can hold a link or a cursor.
 */
type Getter = (listing: Listing, isText: boolean) => unknown;

const MAX_DEPTH = 2;
const TOTAL_NAME =
  /^(total(count|items|results|records|elements|entries|size|rows|hits|number|available)?|(items|results|records)total|paginationcount|sum|nbhits|numfound|odatacount|hydratotalitems|total(item|record|result)count)$/;

function adjacentPage(direction: 'next' | 'prev', preferred: 'links' | 'cursors'): Getter {
  return (listing, isText) => {
    const { links, cursors, hasNext, offset, page } = listing;
    const exists = direction === 'next' ? hasNext : offset > 0;
    if (!exists) return null;
    if (!isText && /^\d+$/.test(cursors[direction] ?? '')) return cursors[direction];
    if (!isText) return direction === 'next' ? page + 1 : page - 1;
    return listing[preferred][direction] ?? links[direction] ?? cursors[direction] ?? null;
  };
}

/** These are the names that APIs give to paging fields and headers, each with its meaning. */
const PAGING_FIELDS: [name: RegExp, getValue: Getter][] = [
  [TOTAL_NAME, ({ total }) => total],
  [
    /^(totalpages|pagecount|pages|numpages|lastpage|pages?total|numberofpages)$/,
    ({ pages, links }, isText) => (isText ? (links.last ?? pages) : pages),
  ],
  [/^(page|currentpage|pagenumber|pageindex|number)$/, ({ page }) => page],
  [
    /^(limit|perpage|pagesize|size|itemsperpage|pagelen|maxresults|take|hitsperpage|resultsperpage|pagelimit)$/,
    ({ limit, total }) => limit ?? total,
  ],
  [/^(offset|skip|skipped|start|startindex|startat)$/, ({ offset }) => offset],
  [
    /^(numberofelements|returned|resultcount|itemcount|currentpageitems|itemsonpage)$/,
    ({ rows }) => rows.length,
  ],
  [
    /^(hasmore|hasnext|hasnextpage|more|moreresults|hasmore(results|items|pages)|(is)?truncated)$/,
    ({ hasNext }) => hasNext,
  ],
  [/^hasprev(ious)?(page)?$/, ({ offset }) => offset > 0],
  [
    /^(islast|islastpage|last|last(page)?ur[il])$/,
    ({ hasNext, links }, isText) => (isText ? (links.last ?? links.self) : !hasNext),
  ],
  [
    /^(first|first(page)?ur[il])$/,
    ({ offset, links }, isText) => (isText ? (links.first ?? links.self) : offset === 0),
  ],
  [/^(self|href|ur[il])$/, ({ links }) => links.self],
  [
    /^remaining(itemcount|count)?$/,
    ({ total, offset, rows }) => Math.max(0, total - offset - rows.length),
  ],
  [/^done$/, ({ hasNext }) => !hasNext],
  [/^empty$/, ({ rows }) => rows.length === 0],
  [/^(end|endindex)$/, ({ offset, rows }) => Math.max(offset, offset + rows.length - 1)],
  [/^nextoffset$/, ({ hasNext, offset, rows }) => (hasNext ? offset + rows.length : null)],
  [
    /^((next|end|continuation)(page)?(cursor|token|marker|key)|cursor|after|continue|iterator|marker|pagetoken)$/,
    adjacentPage('next', 'cursors'),
  ],
  [/^(prev(ious)?(page)?(cursor|token|iterator)|before)$/, adjacentPage('prev', 'cursors')],
  [
    /^next$/,
    (listing, isText) =>
      listing.hasNext && listing.isByOffset && !isText
        ? listing.offset + listing.rows.length
        : adjacentPage('next', 'links')(listing, isText),
  ],
  [/^(odata|hydra)?next(page)?(url|uri|link|href)?$/, adjacentPage('next', 'links')],
  [/^prev(ious)?(page)?(url|uri|link)?$/, adjacentPage('prev', 'links')],
];

/** Returns undefined if the name is not that of a paging field. */
export function getPagingValue(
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

/** Turns `articlesCount` and `total_articles` into `total`. */
function generalize(name: string, nouns: string[]): string {
  const [, prefixed, suffixed] =
    /^(?:(?:total|num|numberof)(.+?)(?:count)?|(.+?)(?:count|total))$/.exec(normalizeName(name)) ??
    [];
  return nouns.includes(toNoun(prefixed ?? suffixed ?? '')) ? 'total' : name;
}

/** Asana and others describe the next page in an object, such as `{ offset, uri }`. */
function createNextPageHint(property: Outline, listing: Listing): unknown {
  if (!listing.hasNext) return fits(property, null) ? null : undefined;
  const { links, cursors, offset, rows, page } = listing;
  const getValue = (name: string): unknown => {
    if (/ur[il]|link|href|path/i.test(name)) return links.next;
    return /^page/i.test(name) ? page + 1 : (cursors.next ?? offset + rows.length);
  };
  const names = [...property.propertyNames].filter((name) => !/limit|size/i.test(name));
  return new ObjectHint(
    Object.fromEntries(
      names.map((name) => [name, convertScalar(getValue(name), property.property(name))]),
    ),
  );
}

/** A field such as `next` may hold a link or a cursor, and its example tells which. */
function hasCursorAsExample(property: Outline, { cursors }: Listing): boolean {
  const example = property.find('examples')?.[0];
  return (
    Boolean(cursors.next ?? cursors.prev) && typeof example === 'string' && /^[^/?]+$/.test(example)
  );
}

const withCursorsAsLinks = (listing: Listing): Listing => ({
  ...listing,
  links: { ...listing.links, ...listing.cursors },
});

function createFieldHint(
  name: string,
  parent: Outline,
  listing: Listing,
  nouns: string[],
  depth: number,
): unknown {
  const property = parent.property(name);
  if (
    /^next(page)?$/.test(normalizeName(name)) &&
    property.propertyNames.size > 0 &&
    !property.types.has('string')
  ) {
    return createNextPageHint(property, listing);
  }
  // In HAL, a link is an object with an `href`.
  const isLinkObject = property.propertyNames.has('href');
  if (property.propertyNames.size > 0 && !isLinkObject) {
    if (depth >= MAX_DEPTH) return undefined;
    const inner = /^cursors?$/i.test(name) ? withCursorsAsLinks(listing) : listing;
    const fields = getPagingFields(property, inner, nouns, depth + 1);
    return Object.keys(fields).length > 0 ? new ObjectHint(fields) : undefined;
  }

  const isText = isLinkObject || property.types.has('string');
  const hasTotal = [...parent.propertyNames].some((other) => TOTAL_NAME.test(normalizeName(other)));
  const value = getPagingValue(
    generalize(name, nouns),
    isText,
    hasCursorAsExample(property, listing) ? withCursorsAsLinks(listing) : listing,
    hasTotal,
  );
  if (value === undefined) return undefined;
  if (value === null) {
    if (fits(property, null)) return null;
    // A required field would otherwise get a generated link to a page that does not exist.
    return parent.requires(name) ? '' : undefined;
  }
  if (isLinkObject) return new ObjectHint({ href: value });
  // A schema may want a link without its origin.
  const forms = [convertScalar(value, property), String(value).replace(/^https?:\/\/[^/]+/, '')];
  return forms.find((form) => fits(property, form));
}

/** Returns the actual values for the paging fields of an envelope. `nouns` name what is listed. */
export function getPagingFields(
  outline: Outline,
  listing: Listing,
  nouns: string[],
  depth = 0,
): JsonObject {
  const fields: JsonObject = {};
  for (const name of outline.propertyNames) {
    const hint = createFieldHint(name, outline, listing, nouns, depth);
    if (hint !== undefined) setOwn(fields, name, hint);
  }
  return fields;
}
