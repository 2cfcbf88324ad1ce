import pluralize from 'pluralize';
import { getOwn, setOwn } from '../../../base/json.ts';
import { addField } from '../../../core/http/url-encoding.ts';
import type { Draft, State } from '../../../core/store/store.ts';
import { type Collection, type Row, Rows } from '../collection.ts';

type Collections = ReadonlyMap<string, Collection>;

/** Turns `posts` into `postId`. */
export const toForeignKey = (name: string): string => `${pluralize.singular(name)}Id`;

/** Returns undefined for an unknown name and for a singleton. */
function findRows(name: string, collections: Collections, state: State): Rows | undefined {
  const collection = collections.get(name);
  return collection?.idKey === undefined ? undefined : new Rows(collection, state);
}

/** Returns the rows with the children that `_embed` names and the parents that `_expand` names. */
export function withRelations(
  rows: Row[],
  name: string,
  query: URLSearchParams,
  collections: Collections,
  state: State,
): Row[] {
  const childNames = query.getAll('_embed');
  const parentNames = query.getAll('_expand');
  if (childNames.length === 0 && parentNames.length === 0) return rows;

  const copies = rows.map((row) => ({ ...row }));
  const foreignKey = toForeignKey(name);
  for (const childName of childNames) {
    const children = findRows(childName, collections, state);
    if (!children) {
      // In json-server 1.x, `_embed` names parents too.
      parentNames.push(childName);
      continue;
    }
    const byParent = new Map<string, Row[]>();
    for (const child of children) addField(byParent, String(getOwn(child, foreignKey)), child);
    for (const row of copies) setOwn(row, childName, byParent.get(String(row.id)) ?? []);
  }
  for (const parentName of parentNames) {
    const parents = findRows(pluralize.plural(parentName), collections, state);
    if (!parents) continue;
    for (const row of copies) {
      const parentId = String(getOwn(row, `${parentName}Id`));
      setOwn(row, parentName, parents.get(parentId));
    }
  }
  return copies;
}

/**
 * Removes the rows that refer to a deleted row.
 * Unlike json-server, this leaves other rows with a dangling foreign key alone.
 */
export function removeDependents(
  name: string,
  id: string,
  collections: Collections,
  draft: Draft,
): void {
  const foreignKey = toForeignKey(name);
  for (const otherName of collections.keys()) {
    const rows = findRows(otherName, collections, draft);
    if (!rows) continue;
    const entries = [...rows.entries()];
    const dependents = entries.filter(([, row]) => String(getOwn(row, foreignKey)) === id);
    for (const [key] of dependents) rows.delete(draft, key);
  }
}
