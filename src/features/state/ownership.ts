import type { Row } from './collection.ts';
import { toNoun } from './envelope.ts';
import { getDeclaredRelations, type Relation } from './infer/relations.ts';
import type { RowFilter } from './page.ts';
import { getReferencedKey, listReferences, refersTo } from './references.ts';
import type { Locator, Scope } from './resource.ts';

/** Passes the rows that belong to one parent. */
export function createOwnerFilter(
  locator: Locator,
  { key }: Scope,
  relation: Relation,
  parent: Row,
): RowFilter {
  const { resource } = locator;
  const owner = relation.target;
  const word = 'word' in locator ? String(locator.word) : resource.noun;
  // The parent may list its rows itself, as an issue does its labels.
  const list = getDeclaredRelations(owner).find(
    ({ name, isList, target }) =>
      isList && target === resource && toNoun(name.replace(/_?ids$/i, '')) === toNoun(word),
  );
  const listed = new Set(
    list &&
      listReferences(parent, list).map((reference) => String(getReferencedKey(reference, list))),
  );
  const parentId = String(parent[owner.idKey ?? '']);
  return (row) => {
    if (refersTo(row, relation, parent)) return true;
    // Version 1 of saved data links a row by this key, even if it also embeds its parent.
    if (key !== relation.name && row[key] !== undefined) return String(row[key]) === parentId;
    return list !== undefined && listed.has(String(row[list.targetKey]));
  };
}

/** A parent that was just named gets the initial rows of the first one that has any. */
export function createLoanFilter(
  { resource }: Locator,
  relation: Relation,
  initial: ReadonlyMap<string, Row>,
): RowFilter {
  const [firstReference] = [...initial.values()].flatMap((row) => listReferences(row, relation));
  const first = { [relation.targetKey]: getReferencedKey(firstReference, relation) };
  return (row) => initial.has(String(row[resource.idKey ?? ''])) && refersTo(row, relation, first);
}
