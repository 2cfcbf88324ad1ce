import type { JsonObject } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import { hashText } from '../../base/random.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import type { Media } from '../../core/contract/model.ts';
import { ObjectHint } from '../../core/generate/hints.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Row } from './collection.ts';
import {
  findItem,
  findList,
  findListedItem,
  guessListInEnvelope,
  isObjectLike,
  toNoun,
} from './envelope.ts';
import type { Listing } from './listing.ts';
import { createFinishedOperation, isLongRunning } from './long-running.ts';
import { getReplyOutline } from './operations.ts';
import { getPagingFields } from './page-metadata.ts';
import { generate, REQUIRED_FIELDS } from './present.ts';
import { createReceiptFields, getSuccessFlags } from './receipt.ts';
import { type Binding, getId, type Resource } from './resource.ts';

/** Shows a stored row in one view. */
export type ShowRow = (row: Row, view: Outline) => Row;

/** Creates a hint with the payload at a path. `getSiblings` adds fields at each level above it. */
function wrap(
  payload: unknown,
  path: readonly string[],
  outline: Outline,
  getSiblings: (envelope: Outline) => JsonObject,
): unknown {
  const [key, ...rest] = path;
  if (key === undefined) return payload;
  const inner = wrap(payload, rest, outline.property(key), getSiblings);
  return new ObjectHint({ ...getSiblings(outline), [key]: inner });
}

/** An envelope may say whether the call worked, and link to what was asked for. */
function getEnvelopeFields({ propertyNames }: Outline, url: string): JsonObject {
  const fields = { ok: true, success: true, links: new ObjectHint({ self: url }) };
  return Object.fromEntries(Object.entries(fields).filter(([name]) => propertyNames.has(name)));
}

/** An envelope may list the ids of what was saved, as in `transaction_ids`. */
function getIdListFields({ propertyNames }: Outline, { noun }: Resource, id: unknown): JsonObject {
  const names = [...propertyNames].filter((name) =>
    ['ids', `${noun}ids`].includes(normalizeName(name)),
  );
  return Object.fromEntries(names.map((name) => [name, [id]]));
}

/** A list of one row says so. */
function getSizeFields({ propertyNames }: Outline): JsonObject {
  const names = [...propertyNames].filter((name) => /^(total|count|total_?count)$/i.test(name));
  return Object.fromEntries(names.map((name) => [name, 1]));
}

/** Shows rows as the items of a list. Some lists have only the ids. */
function showItems(
  { resource }: Binding,
  rows: readonly Row[],
  list: Outline,
  show: ShowRow,
): unknown[] {
  const { path, outline: view } = findListedItem(list, resource.noun);
  return rows.map((row) =>
    isObjectLike(view)
      ? wrap(show(row, view), path, list.item(), () => ({}))
      : convertScalar(getId(row, resource), view),
  );
}

export function buildListBody(
  binding: Binding,
  listing: Listing,
  show: ShowRow,
  media: Media,
): unknown {
  const { resource, overrides, word } = binding;
  const outline = getReplyOutline(binding.operation, media);
  // Where a list may come bare or in an envelope, only the envelope can lead to the other pages.
  const isPaged = overrides.items === undefined && (listing.hasNext || listing.offset > 0);
  const inEnvelope = isPaged ? guessListInEnvelope(outline, toNoun(word)) : undefined;
  const list = inEnvelope ??
    findList(overrides, outline, toNoun(word)) ??
    findList(overrides, outline, resource.noun) ?? { path: [], outline };
  const items = showItems(binding, listing.rows, list.outline, show);
  const nouns = [resource.noun, toNoun(list.path.at(-1) ?? word)];
  const hint = wrap(items, list.path, outline, (envelope) => ({
    ...getEnvelopeFields(envelope, listing.links.self),
    ...getPagingFields(envelope, listing, nouns),
  }));
  return generate(outline, REQUIRED_FIELDS, 0, hint);
}

/** Builds the answer to a create of several rows. Returns undefined if its schema has no list. */
export function buildBatchBody(
  binding: Binding,
  rows: readonly Row[],
  show: ShowRow,
  media: Media,
): unknown {
  const outline = getReplyOutline(binding.operation, media);
  const list = findList(binding.overrides, outline, binding.resource.noun);
  if (!list) return undefined;
  const hint = wrap(showItems(binding, rows, list.outline, show), list.path, outline, () => ({}));
  return generate(outline, REQUIRED_FIELDS, 0, hint);
}

export function buildItemBody(
  binding: Binding,
  row: Row,
  show: ShowRow,
  media: Media,
  url: string,
): unknown {
  const { resource, action, overrides } = binding;
  const outline = getReplyOutline(binding.operation, media);
  const confirmsDeletion = action === 'delete' && outline.propertyNames.has('deleted');
  const shown = confirmsDeletion ? { ...row, deleted: true } : row;
  const id = getId(row, resource);

  if (isLongRunning(outline) && !resource.views.includes(outline)) {
    const response = action === 'delete' ? {} : show(row, resource.views[0] ?? outline);
    return generate(outline, REQUIRED_FIELDS, 0, createFinishedOperation(response, url));
  }
  // Some operations return a list of one, or the id alone.
  if (outline.types.has('array')) {
    const view = outline.item();
    return generate(outline, REQUIRED_FIELDS, 0, [isObjectLike(view) ? show(shown, view) : id]);
  }
  if (!isObjectLike(outline)) return generate(outline, REQUIRED_FIELDS, 0, id);
  if (!media.schema && action === 'delete') return media.examples[0]?.value ?? {};

  const { path, outline: view, isInList } = findItem(overrides, outline, resource.noun);
  const item = show(
    {
      ...createReceiptFields(resource, view, id, url),
      ...shown,
      ...getSuccessFlags(resource, view),
    },
    view,
  );
  const hint = wrap(isInList ? [item] : item, path, outline, (envelope) => ({
    ...getEnvelopeFields(envelope, url),
    ...(isInList && getSizeFields(envelope)),
    ...getIdListFields(envelope, resource, id),
    ...(envelope.propertyNames.has('id') && { id: convertScalar(id, envelope.property('id')) }),
  }));
  return generate(outline, REQUIRED_FIELDS, hashText(resource.name), hint);
}
