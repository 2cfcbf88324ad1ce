import pluralize from 'pluralize';
import { getOwn, setOwn } from '../../../base/json.ts';
import { addField } from '../../../core/http/url-encoding.ts';
import type { Row, Rows } from '../collection.ts';
import type { Lists } from './served-rows.ts';

/** A stored row that refers to another, and where it is. */
interface Referrer {
  name: string;
  rows: Rows;
  key: string;
  row: Row;
}

/** Gives the id that the value of a foreign key names, or undefined if it names none. */
export type ReadKey = (value: unknown) => string | undefined;

/** Turns `posts` into `postId`. */
export const toForeignKey = (name: string): string => `${pluralize.singular(name)}Id`;

/** Returns the rows with the children that `_embed` names and the parents that `_expand` names. */
export function withRelations(
  rows: Row[],
  name: string,
  query: URLSearchParams,
  lists: Lists,
  readKey: ReadKey,
): Row[] {
  const childNames = query.getAll('_embed');
  const parentNames = query.getAll('_expand');
  if (childNames.length === 0 && parentNames.length === 0) return rows;

  const copies = rows.map((row) => ({ ...row }));
  const foreignKey = toForeignKey(name);
  for (const childName of childNames) {
    const children = lists.find(childName);
    if (!children) {
      // In json-server 1.x, `_embed` names parents too.
      parentNames.push(childName);
      continue;
    }
    const byParent = new Map<string, Row[]>();
    for (const child of children) {
      const parentId = readKey(getOwn(child, foreignKey));
      if (parentId !== undefined) addField(byParent, parentId, child);
    }
    for (const row of copies) setOwn(row, childName, byParent.get(String(row.id)) ?? []);
  }
  for (const parentName of parentNames) {
    const parents = lists.find(pluralize.plural(parentName));
    if (!parents) continue;
    for (const row of copies) {
      const parentId = readKey(getOwn(row, `${parentName}Id`));
      setOwn(row, parentName, parentId === undefined ? undefined : parents.get(parentId));
    }
  }
  return copies;
}

/** Finds the rows of all lists whose foreign key names this row of the collection `name`. */
export function findReferrers(
  name: string,
  target: Row,
  lists: Lists,
  readKey: ReadKey,
): Referrer[] {
  const foreignKey = toForeignKey(name);
  const referrers: Referrer[] = [];
  for (const otherName of lists.names) {
    const rows = lists.find(otherName)?.stored;
    if (!rows) continue;
    for (const [key, row] of rows.entries()) {
      if (readKey(getOwn(row, foreignKey)) !== String(target.id)) continue;
      referrers.push({ name: otherName, rows, key, row });
    }
  }
  return referrers;
}
