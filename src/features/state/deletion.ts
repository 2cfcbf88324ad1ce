import { memoize } from '../../base/memo.ts';
import type { Draft } from '../../core/store/store.ts';
import type { Entry } from './address.ts';
import { isAdoptable } from './ambient.ts';
import { markDeleted, type Row } from './collection.ts';
import { toNoun } from './envelope.ts';
import { withValueAt } from './fields.ts';
import { getRelations, getScopeRelation, type Relation } from './infer/relations.ts';
import { isRequiredField } from './new-row.ts';
import { fits } from './present.ts';
import { getReferencedKey, listReferences, refersTo } from './references.ts';
import { listKeys, type Resource } from './resource.ts';
import type { World } from './world.ts';

interface Referrer {
  resource: Resource;
  relation: Relation;
  /** Whether the rows are nested under the target's path, and so cannot outlive it. */
  isOwned: boolean;
}

function isOwnedThrough(resource: Resource, relation: Relation): boolean {
  return resource.bindings.some(({ scopes, word }) => {
    const scope = scopes.at(-1);
    const isOwnName = toNoun(word) === resource.noun || resource.isSingleton;
    return (
      scope !== undefined &&
      isOwnName &&
      !relation.isList &&
      getScopeRelation(resource, scope) === relation
    );
  });
}

const listReferrers = memoize((target: Resource): Referrer[] =>
  target.entities.all.flatMap((resource) =>
    getRelations(resource)
      .filter((relation) => relation.target === target)
      .map((relation) => ({ resource, relation, isOwned: isOwnedThrough(resource, relation) })),
  ),
);

/** Returns the same row if the reference cannot be taken out, because the schema requires one. */
function withoutReference({ resource, relation }: Referrer, row: Row, target: Row): Row {
  const { path, outline, isList, targetKey } = relation;
  if (isList) {
    const isOther = (reference: unknown): boolean =>
      String(getReferencedKey(reference, relation)) !== String(target[targetKey]);
    return withValueAt(row, path, listReferences(row, relation).filter(isOther));
  }
  if (outline && fits(outline, null)) return withValueAt(row, path, null);
  return isRequiredField(resource, relation) ? row : withValueAt(row, path, undefined);
}

/**
 * Deletes a row and those that are nested under it, and takes it out of all rows that refer to it.
 */
export function deleteRow(
  world: World,
  draft: Draft,
  resource: Resource,
  { key, row }: Entry,
): void {
  world.getRows(resource).delete(draft, key);
  if (isAdoptable({ resource, scopes: [] })) {
    for (const field of listKeys(resource))
      markDeleted(world.model.getCollection(resource), draft, String(row[field]));
  }
  for (const referrer of listReferrers(resource)) {
    const rows = world.getRows(referrer.resource);
    const referring: Entry[] = [];
    for (const [otherKey, other] of rows.entries()) {
      if (refersTo(other, referrer.relation, row)) referring.push({ key: otherKey, row: other });
    }
    for (const entry of referring) {
      if (!rows.get(entry.key)) continue;
      const detached = referrer.isOwned ? undefined : withoutReference(referrer, entry.row, row);
      if (!detached) deleteRow(world, draft, referrer.resource, entry);
      else if (detached !== entry.row) rows.set(draft, entry.key, detached);
    }
  }
}
