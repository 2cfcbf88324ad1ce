import { normalizeName } from '../../base/names.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Row } from './collection.ts';
import { toDotted } from './fields.ts';
import { listDerivedPaths } from './infer/derived.ts';
import { getResponseOutline } from './operations.ts';
import { findProperty, type Resource } from './resource.ts';

const ID_NAME = /^(entity|resource|object|record|item|new|created|insert(ed)?)?(id|uuid|guid)$/;
const LINK_NAME = /^(href|location|link|self|(resource)?ur[il])$/;

/** The answer to a write may be a receipt, which has only the row's id or a link to it. */
export function createReceiptFields(
  resource: Resource,
  view: Outline,
  id: unknown,
  url: string,
): Row {
  const derived = listDerivedPaths(resource).map(toDotted);
  const isReceipt = !resource.views.includes(view);
  const fields: Row = {};
  for (const name of view.propertyNames) {
    if (derived.includes(name)) continue;
    const plain = normalizeName(name);
    const property = view.property(name);
    const isReceiptField = isReceipt && !findProperty(resource, name);
    if (plain === 'id' || plain === `${resource.noun}id` || (isReceiptField && ID_NAME.test(plain)))
      fields[name] = convertScalar(id, property);
    else if (isReceiptField && LINK_NAME.test(plain) && property.types.has('string'))
      fields[name] = url;
  }
  return fields;
}

/**
 * A flag such as `success` is no field of the row if the answers to a list or a delete have it too.
 */
export function getSuccessFlags(resource: Resource, view: Outline): Row {
  const isAboutCall = (name: string): boolean =>
    !findProperty(resource, name) ||
    resource.bindings.some(
      ({ action, operation }) =>
        (action === 'list' || action === 'delete') &&
        getResponseOutline(operation).propertyNames.has(name) &&
        !resource.views.includes(getResponseOutline(operation)),
    );
  const names = [...view.propertyNames].filter((name) => /^(ok|success)$/i.test(name));
  return Object.fromEntries(names.filter(isAboutCall).map((name) => [name, true]));
}
