import type { JsonObject } from '../../base/json.ts';
import { hashText } from '../../base/random.ts';
import type { Media } from '../../core/contract/model.ts';
import { ObjectHint } from '../../core/generate/hints.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import type { Row } from './collection.ts';
import { findItem, findList, isObjectLike } from './envelope.ts';
import type { Listing } from './listing.ts';
import { getPagingFields } from './page-metadata.ts';
import { generate, present, REQUIRED_FIELDS } from './present.ts';
import { type Binding, getId } from './resource.ts';

/** Creates a hint with the payload at a path. `getSiblings` adds fields at each level above it. */
function wrap(
  payload: unknown,
  path: readonly string[],
  outline: Outline,
  getSiblings?: (envelope: Outline) => JsonObject,
): unknown {
  const [key, ...rest] = path;
  if (key === undefined) return payload;
  const inner = wrap(payload, rest, outline.property(key), getSiblings);
  return new ObjectHint({ ...getSiblings?.(outline), [key]: inner });
}

export function buildListBody(
  { resource, overrides }: Binding,
  listing: Listing,
  scopeValues: Row,
  media: Media,
): unknown {
  const outline = getOutline(media.schema);
  const list = findList(overrides, outline, resource.noun) ?? { path: [], outline };
  const view = list.outline.item();
  // Some lists have only the ids.
  const items = listing.rows.map((row) =>
    isObjectLike(view) ? present({ ...scopeValues, ...row }, view, resource) : getId(row, resource),
  );
  const hint = wrap(items, list.path, outline, (envelope) => getPagingFields(envelope, listing));
  return generate(outline, REQUIRED_FIELDS, 0, hint);
}

export function buildItemBody(binding: Binding, row: Row, media: Media): unknown {
  const { resource, action, overrides } = binding;
  const outline = getOutline(media.schema);
  const confirmsDeletion = action === 'delete' && outline.propertyNames.has('deleted');
  const shown = confirmsDeletion ? { ...row, deleted: true } : row;
  const id = getId(row, resource);

  // Some operations return a list of one, or the id alone.
  if (outline.types.has('array')) {
    const view = outline.item();
    const onlyItem = isObjectLike(view) ? present(shown, view, resource) : id;
    return generate(outline, REQUIRED_FIELDS, 0, [onlyItem]);
  }
  if (!isObjectLike(outline)) return generate(outline, REQUIRED_FIELDS, 0, id);
  if (!media.schema && action === 'delete') return media.examples[0]?.value ?? {};

  const item = findItem(overrides, outline, resource.noun);
  const hint = wrap(present(shown, item.outline, resource), item.path, outline);
  return generate(outline, REQUIRED_FIELDS, hashText(resource.name), hint);
}
