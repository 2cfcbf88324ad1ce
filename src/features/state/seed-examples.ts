import { asObject, isObject } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import { IMAGE_NAME } from '../../core/generate/vocabulary/images.ts';
import { filterFields, type Row } from './collection.ts';
import { findItem, findList, findListedItem, unwrap } from './envelope.ts';
import { findSuccessMedia, getResponseOutline, listExampleBodies } from './operations.ts';
import type { Binding, Resource } from './resource.ts';

/** Takes the items out of the response examples of one operation. */
function listExampleItems({ operation, action, overrides, resource }: Binding): unknown[] {
  const media = findSuccessMedia(operation);
  if (!media) return [];
  const findPayload = action === 'list' ? findList : findItem;
  const payload = findPayload(overrides, getResponseOutline(operation), resource.noun);
  const innerPath =
    payload && action === 'list' ? findListedItem(payload.outline, resource.noun).path : [];
  return listExampleBodies(media)
    .flatMap((body) => unwrap(body, payload?.path ?? []))
    .map((item) => unwrap(item, innerPath));
}

/** Returns the row with which the example of a create answers. It shows what a new row has. */
export const findNewRowExample = memoize(
  ({ bindings }: Resource): Row =>
    asObject(bindings.filter(({ action }) => action === 'create').flatMap(listExampleItems)[0]),
);

/** Lists the rows that the spec's examples show, the most detailed first. */
export function listExampleRows({ bindings, views }: Resource): Row[] {
  const readers = bindings.filter(({ action }) => action === 'read');
  const listers = bindings.filter(({ action }) => action === 'list');
  const responseExamples = [...readers, ...listers].flatMap(listExampleItems);
  const schemas = views.flatMap((view) => view.schemas);
  const schemaExamples = schemas.flatMap(({ rules }) => rules.examples ?? []);
  return [...responseExamples, ...schemaExamples].filter(isObject).map(withoutRemoteImages);
}

/** Unlike `image_type` or `cover_letter`, such a name ends with the image. */
const IMAGE_FIELD = new RegExp(`(${IMAGE_NAME.source}|thumbnail)s?(_?ur[il]s?)?$`, 'i');

/** An example's images are on hosts that are often dead, so the mock's own take their place. */
function withoutRemoteImages(example: Row): Row {
  const isRemoteImage = (name: string): boolean =>
    IMAGE_FIELD.test(name) && /^https?:/.test(String(example[name]));
  const kept = Object.entries(filterFields(example, (name) => !isRemoteImage(name)));
  return Object.fromEntries(
    kept.map(([name, value]) => [name, isObject(value) ? withoutRemoteImages(value) : value]),
  );
}
