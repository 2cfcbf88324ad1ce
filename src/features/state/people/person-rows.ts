// A user who has logged in is a row: in the collection of users, and in any other that names
// authors.
import { asObject } from '../../../base/json.ts';
import { normalizeName } from '../../../base/names.ts';
import { getPersonValue, PERSON_FIELDS, type Person } from '../../../core/exchange/caller.ts';
import { IMAGE_NAME, withInitials } from '../../../core/generate/vocabulary/images.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import type { Draft } from '../../../core/store/store.ts';
import type { Entry } from '../address.ts';
import { applyChanges, normalize } from '../changes.ts';
import { getAccountTable, type Row } from '../collection.ts';
import { getAt, listFields } from '../fields.ts';
import { generateKey } from '../ids.ts';
import { listChanges } from '../incoming.ts';
import { completeNewRow } from '../new-row.ts';
import { fits } from '../present.ts';
import { listKeys, type Resource } from '../resource.ts';
import { World } from '../world.ts';

/** Finds the row whose username or e-mail address is one of these, in any letter case. */
export function findByLogin(
  world: World,
  resource: Resource,
  logins: (string | undefined)[],
): Entry | undefined {
  const wanted = logins.flatMap((login) => login?.toLowerCase() ?? []);
  const fields = listFields(resource).filter(({ name }) =>
    [PERSON_FIELDS.email, PERSON_FIELDS.username].some((names) => names.test(normalizeName(name))),
  );
  for (const [key, row] of world.getRows(resource).entries()) {
    if (fields.some(({ path }) => wanted.includes(String(getAt(row, path)).toLowerCase())))
      return { key, row };
  }
  return undefined;
}

function findLinked(world: World, resource: Resource, { number }: Person): Entry | undefined {
  const key = world.state
    .rows(getAccountTable(world.model.getCollection(resource)))
    .get(String(number));
  const row = key === undefined ? undefined : world.getRows(resource).get(key);
  return row && { key: key as string, row };
}

export function findPersonRow(
  world: World,
  resource: Resource,
  person: Person | undefined,
): Entry | undefined {
  if (!person) return undefined;
  return (
    findLinked(world, resource, person) ??
    findByLogin(world, resource, [person.email, person.username])
  );
}

/** Builds a row that has what is known of a person, a picture, and no past. */
export function createPersonRow(world: World, resource: Resource, person: Person, keys: Row): Row {
  const generated = world.model.seeds.generateRow(resource, keys, false, person.number);
  const shownName = person.name ?? person.username ?? person.email ?? '';
  const known = listFields(resource).flatMap(({ name, path, outline }) => {
    const url = IMAGE_NAME.test(name.toLowerCase()) ? getAt(generated, path) : undefined;
    const picture = typeof url === 'string' ? withInitials(url, shownName) : url;
    const value = getPersonValue(person, normalizeName(name)) ?? picture;
    return value !== undefined && fits(outline, value) ? { path, value } : [];
  });
  const further = listChanges(asObject(person.fields), resource, getOutline(undefined), world);
  const given = { ...applyChanges({}, [...known, ...further]), ...keys };
  // A person is not their own author, so this world does not know the caller.
  return normalize(resource, completeNewRow(resource, given, new World(world.model, world.state)));
}

function addPersonRow(world: World, draft: Draft, resource: Resource, person: Person): Entry {
  const rows = world.getRows(resource);
  const number = rows.nextNumber(draft);
  const keys: Row = {};
  for (const key of listKeys(resource)) {
    const preferred = getPersonValue(person, normalizeName(key)) ?? person.username;
    const isTaken = (value: string): boolean => rows.some((row) => String(row[key]) === value);
    keys[key] = generateKey(resource, { key, number, preferred, isTaken });
  }
  const row = createPersonRow(world, resource, person, keys);
  const key = rows.findFreeKey(String(row[resource.idKey ?? '']));
  rows.add(draft, key, row, number);
  return { key, row };
}

/** Finds a person's row, or adds it. The link stays, also if their name or address changes. */
export function ensurePersonRow(
  world: World,
  draft: Draft,
  resource: Resource,
  person: Person,
): Entry {
  const linked = findLinked(world, resource, person);
  if (linked) return linked;
  const entry =
    findPersonRow(world, resource, person) ?? addPersonRow(world, draft, resource, person);
  draft.set(getAccountTable(world.model.getCollection(resource)), String(person.number), entry.key);
  return entry;
}
