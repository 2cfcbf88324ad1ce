// A singleton such as `/me` has a record for each user. Fields that it shares with the collection
// of users come from the user's row there.
import { canonicalJson } from '../../../base/json.ts';
import type { Person } from '../../../core/exchange/caller.ts';
import type { Draft } from '../../../core/store/store.ts';
import type { Entry } from '../address.ts';
import { finishUpdate } from '../changes.ts';
import { filterFields, getAccountTable, type Row } from '../collection.ts';
import { generateKey } from '../ids.ts';
import { moveChildren } from '../renaming.ts';
import { findProperty, type Resource } from '../resource.ts';
import type { World } from '../world.ts';
import { createPersonRow, findPersonRow } from './person-rows.ts';

export const isOwnRecord = ({ identity }: World, { isSingleton, idKey }: Resource): boolean =>
  isSingleton &&
  idKey === undefined &&
  identity?.isAboutSelf === true &&
  identity.person !== undefined;

/** The key is no id, so that these records stay out of the state API and of data files. */
const toKey = ({ number }: Person): string => `\naccount ${number}`;

function createOwnRecord(world: World, singleton: Resource, person: Person): Row {
  const request = { key: 'id', number: person.number, isTaken: () => false };
  const keys = findProperty(singleton, 'id') ? { id: generateKey(singleton, request) } : {};
  return createPersonRow(world, singleton, person, keys);
}

export function readOwnRecord(world: World, singleton: Resource, person: Person): Entry {
  const key = toKey(person);
  const own = world.getRows(singleton).get(key) ?? createOwnRecord(world, singleton, person);
  const users = singleton.entities.findUsers();
  const userRow = (users && findPersonRow(world, users, person)?.row) ?? {};
  const shared = filterFields(userRow, (name) => findProperty(singleton, name) !== undefined);
  return { key, row: { ...own, ...shared } };
}

/** Stores the record as it is now, so that its timestamps stay. */
export function ensureOwnRecord(
  world: World,
  draft: Draft,
  singleton: Resource,
  person: Person,
): void {
  const rows = world.getRows(singleton);
  if (!rows.get(toKey(person)))
    rows.set(draft, toKey(person), readOwnRecord(world, singleton, person).row);
}

/** Repeats a change of the caller's own record in their row of the users. */
export function copyToUserRow(
  world: World,
  draft: Draft,
  singleton: Resource,
  old: Row,
  row: Row,
): void {
  const users = singleton.entities.findUsers();
  const person = world.identity?.person;
  const entry = users && findPersonRow(world, users, person);
  if (!users || !person || !entry) return;
  const isChanged = (name: string): boolean =>
    findProperty(users, name) !== undefined &&
    canonicalJson(row[name]) !== canonicalJson(old[name]);
  const { idKey = '' } = users;
  const changed = finishUpdate(users, entry.row, { ...entry.row, ...filterFields(row, isChanged) });
  const rows = world.getRows(users);
  if (String(changed[idKey]) === String(entry.row[idKey])) {
    rows.set(draft, entry.key, changed);
    return;
  }
  const key = rows.findFreeKey(String(changed[idKey]));
  rows.set(draft, key, changed);
  rows.delete(draft, entry.key);
  draft.set(getAccountTable(world.model.getCollection(users)), String(person.number), key);
  moveChildren(world, draft, users, entry.row, changed, true);
}
