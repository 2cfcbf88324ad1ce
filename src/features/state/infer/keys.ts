import { normalizeName, snakeCase } from '../../../base/names.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { toNoun } from '../envelope.ts';
import { listPropertyNames, listScopes, type Resource, type Scope } from '../resource.ts';
import type { Group, Member } from './groups.ts';

const canBeKey = ({ types }: Outline): boolean =>
  types.has('string') || types.has('integer') || types.has('number');

/** Finds a string or number property with one of these names. Earlier names win. */
function findKeyProperty(views: Outline[], plainNames: string[]): string | undefined {
  const names = views.flatMap((view) =>
    [...view.propertyNames].filter((name) => canBeKey(view.property(name))),
  );
  return plainNames
    .map((wanted) => names.find((name) => normalizeName(name) === wanted))
    .find(Boolean);
}

/** Finds the property that identifies a row. */
export function inferIdKey({ members }: Group, noun: string, views: Outline[]): string | undefined {
  const declared = members.find(({ overrides }) => overrides.id)?.overrides.id;
  if (declared) return declared;

  const idParameter = members.find((member) => member.idParameter)?.idParameter;
  const parameter = idParameter ?? 'id';
  const lastWord = snakeCase(parameter).split('_').at(-1) ?? '';
  const namesFromPath = [normalizeName(parameter), lastWord, noun + lastWord];
  const commonNames = ['id', `${noun}id`, 'uuid', 'gid', 'sid', 'uid'];
  const idKey = findKeyProperty(views, [...namesFromPath, ...commonNames]);
  if (idKey !== undefined || idParameter === undefined) return idKey;

  // The paths address single items, so something has to serve as their id.
  const naturalKey = findKeyProperty(views, ['slug', 'key', 'code', 'name']);
  return naturalKey ?? (views[0]?.propertyNames.size ? parameter : 'id');
}

/** Finds, for each parent in a path, the field that links a row to it. */
export function inferScopes(
  { parents, overrides }: Member,
  resource: Resource,
  resourcesByGroup: Map<string, Resource>,
): Scope[] {
  return parents.map(({ parameter, word, groupKey }, i) => {
    const noun = toNoun(word);
    const declared = i === parents.length - 1 ? overrides.parentKey : undefined;
    const likelyNames = [normalizeName(parameter), `${noun}id`, noun].filter(
      (name) => name !== 'id',
    );
    const found = declared ?? findKeyProperty(resource.views, likelyNames);
    // Only a singleton can use the same field for its own id and for its parent's.
    const isUsable = found !== undefined && (found !== resource.idKey || resource.isSingleton);
    const parent = resourcesByGroup.get(groupKey);
    return {
      parameter,
      key: isUsable ? found : `${noun || parameter}Id`,
      parent: parent?.isSingleton || parent === resource ? undefined : parent,
    };
  });
}

/** Finds the collection that a property such as `userId` or `tagIds` refers to. */
function findTarget(name: string, owner: Resource, collections: Resource[]): Resource | undefined {
  const noun = /^(.+?)ids?$/.exec(normalizeName(name))?.[1];
  if (noun === undefined) return undefined;
  const target = collections.find(
    (other) => other.noun === noun || (noun === 'parent' && other === owner),
  );
  if (target) return target;
  const isPerson = /^(owner|author|creator|assignee)$/.test(noun);
  return isPerson ? collections.find((other) => other.noun === 'user') : undefined;
}

/** Fills in the foreign keys of all resources. */
export function linkResources(resources: Resource[]): void {
  const collections = resources.filter(({ isSingleton }) => !isSingleton);
  for (const resource of resources) {
    for (const name of listPropertyNames(resource)) {
      const target = findTarget(name, resource, collections);
      if (target && name !== resource.idKey) resource.references.set(name, target);
    }
    for (const { key, parent } of listScopes(resource)) {
      if (parent) resource.references.set(key, parent);
    }
  }
}
