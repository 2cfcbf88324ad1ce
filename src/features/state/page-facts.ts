import type { JsonObject } from '../../base/json.ts';
import { plainName } from '../../base/names.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { ObjectHint } from '../../core/generate/hints.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Listing } from './listing.ts';
import { fits } from './present.ts';

/** `isText` says whether the field can hold a link or a cursor. A fact is null where there is no such page. */
type Fact = (listing: Listing, isText: boolean) => unknown;

const TOTAL =
  /^(total(count|items|results|records|elements|entries|size|rows|hits)?|(items|results|records)total|numfound)$/;

function neighbour(direction: 'next' | 'prev', prefers: 'links' | 'cursors'): Fact {
  return (listing, isText) => {
    const { links, cursors, hasNext, offset, page } = listing;
    if (!(direction === 'next' ? hasNext : offset > 0)) return null;
    return isText
      ? (listing[prefers][direction] ?? links[direction] ?? cursors[direction] ?? null)
      : page + (direction === 'next' ? 1 : -1);
  };
}

/** What the fields of an envelope, and the headers beside it, mean by the names that APIs give them. */
const FACTS: [RegExp, Fact][] = [
  [TOTAL, ({ total }) => total],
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
    neighbour('next', 'cursors'),
  ],
  [/^(prev(ious)?(page)?(cursor|token)|before)$/, neighbour('prev', 'cursors')],
  [/^next(page)?(url|uri|link)?$/, neighbour('next', 'links')],
  [/^prev(ious)?(page)?(url|uri|link)?$/, neighbour('prev', 'links')],
];

function factFor(name: string, isText: boolean, listing: Listing, hasTotal: boolean): unknown {
  const plain = plainName(name);
  // Beside a total, `count` is the length of this page. Alone, it is the total.
  if (plain === 'count') return hasTotal ? listing.rows.length : listing.total;
  return FACTS.find(([names]) => names.test(plain))?.[1](listing, isText);
}

function hintFor(
  name: string,
  outline: Outline,
  holder: Outline,
  listing: Listing,
  depth: number,
): unknown {
  const isLink = outline.propertyNames.has('href');
  const hasTotal = [...holder.propertyNames].some((other) => TOTAL.test(plainName(other)));
  if (outline.propertyNames.size > 0 && !isLink) {
    const fields = depth < 2 ? pageFields(outline, listing, depth + 1) : {};
    return Object.keys(fields).length > 0 ? new ObjectHint(fields) : undefined;
  }
  const fact = factFor(name, isLink || outline.types.has('string'), listing, hasTotal);
  if (fact === undefined) return undefined;
  if (fact !== null)
    return isLink
      ? new ObjectHint({ href: fact })
      : [convertScalar(fact, outline)].find((value) => fits(outline, value));
  const isRequired = holder.members.some(({ rules }) => rules.required?.includes(name));
  return fits(outline, null) ? null : isRequired ? '' : undefined;
}

/** The true values for the fields of an envelope. */
export function pageFields(outline: Outline, listing: Listing, depth = 0): JsonObject {
  const entries = [...outline.propertyNames].map((name) => [
    name,
    hintFor(name, outline.property(name), outline, listing, depth),
  ]);
  return Object.fromEntries(entries.filter(([, hint]) => hint !== undefined));
}

/** The true values for documented headers. An empty one is left out. */
export function pageHeaders(names: string[], listing: Listing): Record<string, string> {
  const links = Object.entries(listing.links).filter(
    ([relation, url]) => url && relation !== 'self',
  );
  const valueFor = (name: string): unknown =>
    name.toLowerCase() === 'link'
      ? links.map(([relation, url]) => `<${url}>; rel="${relation}"`).join(', ')
      : factFor(name.replace(/^x-(pagination-)?/i, ''), !/page$/i.test(name), listing, false);
  return Object.fromEntries(
    names.flatMap((name) =>
      valueFor(name) === undefined ? [] : [[name, String(valueFor(name) ?? '')]],
    ),
  );
}
