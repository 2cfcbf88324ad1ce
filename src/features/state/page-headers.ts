import { setOwn } from '../../base/json.ts';
import type { Operation } from '../../core/contract/model.ts';
import { findPagingRole } from '../../core/validation/paging.ts';
import type { Listing } from './listing.ts';
import { getResponseOutline } from './operations.ts';
import { getPagingValue } from './page-metadata.ts';

const HEADER_IN_PROSE = /\bX(-\w+)+|\b(\w+-)+[Nn]ext(-\w+)+/g;

/** Formats a Link header (RFC 8288). */
function formatLinks({ links }: Listing): string {
  return Object.entries(links)
    .filter(([relation, url]) => url && relation !== 'self')
    .map(([relation, url]) => `<${url}>; rel="${relation}"`)
    .join(', ');
}

function getHeaderValue(name: string, listing: Listing): unknown {
  if (name.toLowerCase() === 'link') return formatLinks(listing);
  if (/cursor|token/i.test(name) && /next|prev/i.test(name))
    return listing.cursors[/next/i.test(name) ? 'next' : 'prev'] ?? null;
  // A header such as `X-Next-Page` holds a number.
  const isText = !/page$/i.test(name);
  return getPagingValue(
    name.replace(/^(x-)?((pagination|paging|list|wp)-)?/i, ''),
    isText,
    listing,
    false,
  );
}

/** A list with no envelope can point at its next page only in headers, which few specs declare. */
export function listImpliedHeaders(operation: Operation, { hasNext, offset }: Listing): string[] {
  if (!getResponseOutline(operation).types.has('array') || !(hasNext || offset > 0)) return [];
  const descriptions = operation
    .details()
    .parameters.filter(findPagingRole)
    .map(({ description }) => description);
  return ['Link', ...(descriptions.join(' ').match(HEADER_IN_PROSE) ?? [])];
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
