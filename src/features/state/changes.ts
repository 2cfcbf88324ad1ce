// How a row changes. An update keeps what it does not mention, and never makes up a value.
import { canonicalJson, getOwn, setOwn } from '../../base/json.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { createBlank } from './blank.ts';
import type { Row } from './collection.ts';
import { type Field, getAt, listFields, toDotted, withValueAt } from './fields.ts';
import type { Change } from './incoming.ts';
import { listDerivedPaths } from './infer/derived.ts';
import { getParentRelations, getRelations, isAuthorRelation } from './infer/relations.ts';
import { listSendable, listWritable } from './infer/written.ts';
import { isRequiredField, listRequestDefaults } from './new-row.ts';
import { applyMergePatch } from './patch.ts';
import { fits, presentInAllViews } from './present.ts';
import { findProperty, listKeys, listScopes, type Resource } from './resource.ts';
import { formatTime, isCreatedAt, isUpdatedAt } from './times.ts';

export function applyChanges(row: Row, changes: readonly Change[]): Row {
  return changes.reduce((changed, { path, value }) => withValueAt(changed, path, value), row);
}

/**
 * Merges objects as a JSON Merge Patch does. With `keepsNull`, null is stored where it is allowed.
 */
export function mergeChanges(
  resource: Resource,
  row: Row,
  changes: readonly Change[],
  keepsNull: boolean,
): Row {
  const view = resource.views[0] as Outline;
  let merged = row;
  for (const { path, value, isWhole } of changes) {
    const patch = withValueAt({}, path, value);
    merged = isWhole
      ? withValueAt(merged, path, value)
      : (applyMergePatch(merged, patch, view, keepsNull) as Row);
  }
  return merged;
}

/**
 * Many APIs use PUT for a partial update. One that requires half of its fields means to replace.
 */
function replacesWhole(request: Outline): boolean {
  const sendable = listSendable(request);
  const required = sendable.filter(({ path: [name = ''] }) => request.requires(name));
  return required.length * 2 >= sendable.length;
}

/** Lists the changes that clear what a PUT may send. What it does send is applied after them. */
export function listClearings(resource: Resource, request: Outline): Change[] {
  if (!replacesWhole(request)) return [];
  const isFreeForm = request.propertyNames.size === 0;
  const writable = isFreeForm
    ? listFields(resource).filter(({ outline }) => !outline.find('readOnly'))
    : listWritable(resource, request);
  const ties = [
    ...getParentRelations(resource),
    ...getRelations(resource).filter(isAuthorRelation),
  ];
  const kept = new Set([...listKeys(resource), ...ties.map(({ path }) => toDotted(path))]);
  const isCleared = ({ name, path }: Field): boolean =>
    !kept.has(toDotted(path)) && !isCreatedAt(name);
  const clearings = writable.filter(isCleared).flatMap((field) => {
    const { name, outline, path } = field;
    const value = createBlank(
      { name, outline, isRequired: false, isClients: true, generated: undefined },
      Date.now(),
    );
    // A field that has to be there and cannot be empty keeps its value.
    return value === undefined && isRequiredField(resource, field) ? [] : { path, value };
  });
  return [...clearings, ...listRequestDefaults(resource, request)];
}

/**
 * Drops what no view shows, such as a password, and makes the rest valid. Derived fields are not
 * stored.
 */
export function normalize(resource: Resource, row: Row): Row {
  const normalized = presentInAllViews(row, resource);
  const hiddenKeys = [...listKeys(resource), ...listScopes(resource).map(({ key }) => key)];
  for (const key of hiddenKeys) {
    const isHidden = !findProperty(resource, key) || key === resource.idKey;
    if (isHidden && getOwn(row, key) !== undefined) setOwn(normalized, key, row[key]);
  }
  const ownDerived = listDerivedPaths(resource).filter((path) => getAt(row, path) === undefined);
  return ownDerived.reduce((rest, path) => withValueAt(rest, path, undefined), normalized);
}

/**
 * Builds the row to store after an update. A field that was not touched stays exactly as it was.
 */
export function finishUpdate(resource: Resource, old: Row, changed: Row): Row {
  let row = changed;
  for (const { name, path, outline } of listFields(resource)) {
    const now = isUpdatedAt(name) ? formatTime(Date.now(), outline) : undefined;
    if (now !== undefined) row = withValueAt(row, path, now);
    if (isCreatedAt(name)) row = withValueAt(row, path, getAt(old, path) ?? getAt(row, path));
  }
  const normalized = normalize(resource, row);
  const result: Row = {};
  for (const [name, value] of Object.entries(row)) {
    const isUntouched =
      Object.hasOwn(old, name) && canonicalJson(value) === canonicalJson(old[name]);
    const property = findProperty(resource, name);
    // A value that the response cannot show does not replace one that it can.
    const isUnusable =
      typeof value !== 'object' && property !== undefined && !fits(property, value);
    const stored = isUntouched || isUnusable ? getOwn(old, name) : getOwn(normalized, name);
    if (stored !== undefined) setOwn(result, name, stored);
  }
  return result;
}
