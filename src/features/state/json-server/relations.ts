import pluralize from 'pluralize';
import { getOwn, setOwn } from '../../../base/json.ts';
import { addField } from '../../../core/http/url-encoding.ts';
import type { Draft, State } from '../../../core/store/store.ts';
import { type Collection, type Row, Rows } from '../collection.ts';

type Collections = ReadonlyMap<string, Collection>;

export const foreignKeyOf = (name: string): string => `${pluralize.singular(name)}Id`;

function rowsNamed(name: string, collections: Collections, state: State): Rows | undefined {
  const collection = collections.get(name);
  return collection?.idKey === undefined ? undefined : new Rows(collection, state);
}

/** Adds the children that `_embed` names, and the parents that `_expand` names. In 1.x, `_embed` takes both. */
export function withRelations(
  rows: Row[],
  name: string,
  query: URLSearchParams,
  collections: Collections,
  state: State,
): Row[] {
  const [embedded, expanded] = [query.getAll('_embed'), query.getAll('_expand')];
  const copies = embedded.length + expanded.length > 0 ? rows.map((row) => ({ ...row })) : rows;
  for (const childName of embedded) {
    const children = rowsNamed(childName, collections, state);
    if (!children) expanded.push(childName);
    const byParent = new Map<string, Row[]>();
    for (const child of children ?? [])
      addField(byParent, String(getOwn(child, foreignKeyOf(name))), child);
    for (const row of children ? copies : [])
      setOwn(row, childName, byParent.get(String(row.id)) ?? []);
  }
  for (const parentName of expanded) {
    const parents = rowsNamed(pluralize.plural(parentName), collections, state);
    for (const row of parents ? copies : [])
      setOwn(row, parentName, parents?.get(String(getOwn(row, `${parentName}Id`))));
  }
  return copies;
}

/** Removes the rows that point at one that is gone. json-server also removes any other row whose key dangles. */
export function removeDependents(
  name: string,
  id: string,
  collections: Collections,
  draft: Draft,
): void {
  const key = foreignKeyOf(name);
  for (const other of collections.keys()) {
    const rows = rowsNamed(other, collections, draft);
    const dependents = [...(rows?.entries() ?? [])].filter(
      ([, row]) => String(getOwn(row, key)) === id,
    );
    for (const [dependent] of dependents) rows?.delete(draft, dependent);
  }
}
