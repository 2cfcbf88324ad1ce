import { normalizeName } from '../../../base/names.ts';
import { convertScalar } from '../../../core/codecs/coerce.ts';
import { getPersonValue, type Identity } from '../../../core/exchange/caller.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import type { Draft } from '../../../core/store/store.ts';
import { listFields, toDotted } from '../fields.ts';
import type { Change } from '../incoming.ts';
import { getRelations, isAuthorName, isAuthorRelation } from '../infer/relations.ts';
import { fits } from '../present.ts';
import { toOnlyReference } from '../references.ts';
import type { Resource } from '../resource.ts';
import type { World } from '../world.ts';
import { ensurePersonRow } from './person-rows.ts';

/** Describes the caller in a field that refers to no collection. */
function describeCaller(name: string, outline: Outline, { caller }: Identity): unknown {
  const getValue = (plainName: string, property: Outline): unknown =>
    plainName.endsWith('id')
      ? convertScalar(caller.id, property)
      : getPersonValue(caller, plainName);
  if (outline.propertyNames.size > 0) {
    const names = [...outline.propertyNames].filter((inner) => !/.id$/.test(normalizeName(inner)));
    const values = names.map((inner) => [
      inner,
      getValue(normalizeName(inner), outline.property(inner)),
    ]);
    return Object.fromEntries(values.filter(([, value]) => value !== undefined));
  }
  const candidates = name.endsWith('id') ? ['id'] : ['username', 'email', 'id'];
  return candidates
    .map((plainName) => getValue(plainName, outline))
    .find((value) => fits(outline, value));
}

/** Lists the changes that make the caller the owner or author of a new row. */
export function listAuthorChanges(world: World, draft: Draft, resource: Resource): Change[] {
  const { identity } = world;
  const person = identity?.person;
  if (!identity || !person) return [];
  const relations = getRelations(resource);
  const references = relations
    .filter(
      (relation) => isAuthorRelation(relation) && !relation.isList && relation.target !== resource,
    )
    .map((relation) => {
      const { row } = ensurePersonRow(world, draft, relation.target, person);
      return { path: relation.path, value: toOnlyReference(row, relation) };
    });
  const related = new Set(relations.map(({ path }) => toDotted(path)));
  const isPlainAuthor = (name: string): boolean =>
    isAuthorName(name) && normalizeName(name) !== `${resource.noun}id` && name !== resource.idKey;
  const plain = listFields(resource)
    .filter(({ name, path }) => isPlainAuthor(name) && !related.has(toDotted(path)))
    .map(({ name, path, outline }) => ({
      path,
      value: describeCaller(normalizeName(name), outline, identity),
    }));
  return [...references, ...plain];
}
