import type { Draft } from '../../core/store/store.ts';
import type { Row } from './collection.ts';
import { withValueAt } from './fields.ts';
import { getParentRelations, getRelations } from './infer/relations.ts';
import { getReferencedKey, listReferences, refersTo, toReference } from './references.ts';
import { getId, listScopes, type Resource } from './resource.ts';
import type { World } from './world.ts';

/**
 * Keeps nested rows under a parent whose key has changed. With `movesAll`, any reference follows.
 */
export function moveChildren(
  world: World,
  draft: Draft,
  resource: Resource,
  old: Row,
  renamed: Row,
  movesAll = false,
): void {
  const nested = resource.entities.all.filter(
    (other) => movesAll || listScopes(other).some(({ parent }) => parent?.resource === resource),
  );
  for (const children of nested) {
    const rows = world.getRows(children);
    for (const relation of (movesAll ? getRelations : getParentRelations)(children)) {
      const { target, targetKey, path, outline, isList } = relation;
      if (target !== resource || old[targetKey] === renamed[targetKey]) continue;
      const update = (reference: unknown): unknown =>
        String(getReferencedKey(reference, relation)) === String(old[targetKey])
          ? toReference(renamed, relation, outline, reference)
          : reference;
      const affected = [...rows.entries()].filter(([, child]) => refersTo(child, relation, old));
      for (const [key, child] of affected) {
        const references = listReferences(child, relation).map(update);
        const moved = withValueAt(child, path, isList ? references : references[0]);
        // A nested singleton is stored under its parent's key.
        if (children.isSingleton) rows.delete(draft, key);
        rows.set(draft, children.isSingleton ? String(getId(moved, children)) : key, moved);
      }
    }
  }
}
