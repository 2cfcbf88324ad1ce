import { slugify } from '../../base/names.ts';
import { Problem } from '../../core/http/problem.ts';
import type { Address } from './address.ts';
import type { Row } from './collection.ts';
import { convertKey, generateKey, isNaturalKey } from './ids.ts';
import { readKey } from './infer/mirrors.ts';
import { findTitle } from './new-row.ts';
import { type Binding, listKeys } from './resource.ts';
import type { World } from './world.ts';

export interface KeyedRow {
  row: Row;
  /** The key under which to store the row. */
  key: string;
  /** The next number of the collection, if a key was made from it. Otherwise it is 0. */
  usedNumber: number;
}

/**
 * Gives a new row a value for each of its keys. `chosenId` is the one that the URL gives. Throws a
 * Problem if the client's own value is taken.
 */
export function assignKeys(
  given: Row,
  chosenId: unknown,
  binding: Binding,
  address: Address,
  world: World,
): KeyedRow {
  const { resource, operation, idField = resource.idKey } = binding;
  const { name, idKey, pathWord, isSingleton } = resource;
  if (idKey === undefined || isSingleton)
    return { row: given, key: String(chosenId ?? ''), usedNumber: 0 };
  const rows = world.getRows(resource);
  const number = rows.nextNumber(world.state);
  const documentsConflict = operation.details().responses.some(({ status }) => status === '409');
  const title = findTitle(resource, given);
  const row = { ...given };
  let usedNumber = 0;

  for (const key of listKeys(resource)) {
    const isNatural = isNaturalKey(resource, key);
    // A name has to be unique only among its siblings, as a label's is in its repository.
    const isTaken = (value: string): boolean =>
      Boolean(isNatural ? address.findBy(key, value) : world.find(resource, key, value));
    const fromUrl = key === idField ? chosenId : undefined;
    // Generated clients send 0 or "" when they have no id.
    let value = convertKey(resource, key, fromUrl ?? (readKey(resource, given, key) || undefined));
    // Many specs forget to mark an auto-incremented id as readOnly. So unless the operation
    // documents a conflict, the server replaces a number that is taken.
    const isReplaceable = typeof value === 'number' && fromUrl === undefined && !documentsConflict;
    if (isReplaceable && isTaken(String(value))) value = undefined;
    if (value === undefined) {
      value = generateKey(resource, { key, number, preferred: title && slugify(title), isTaken });
      usedNumber = number;
    }
    if (value === undefined) throw new Problem('CONFLICT', `${name} has no unused ${key} left.`);
    if (pathWord && !String(value).includes('/')) value = address.toResourceName(String(value));
    if (isTaken(String(value)))
      throw new Problem('CONFLICT', `${name} already has an item ${value}.`);
    row[key] = value;
  }
  return { row, key: rows.findFreeKey(String(row[idKey])), usedNumber };
}
