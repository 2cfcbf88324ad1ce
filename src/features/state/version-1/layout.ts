// The names and keys under which version 1 of saved data has its rows. These rules must never
// change.
import { memoize } from '../../../base/memo.ts';
import { normalizeName, snakeCase } from '../../../base/names.ts';
import type { Contract } from '../../../core/contract/load.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { isObjectLike, type Payload } from '../envelope.ts';
import { findKeyProperty } from '../infer/keys.ts';
import type { Action, Binding } from '../resource.ts';
import { type Group, inferAction, isSingletonGroup, listGroups, type Member } from './groups.ts';
import { findItem, findList, getResponseOutline, toNoun } from './payloads.ts';

export interface SavedScope {
  parameter: string;
  /** The field in which a row has the parameter's value. */
  key: string;
  parent?: SavedCollection;
}

export interface SavedBinding
  extends Pick<Binding, 'operation' | 'overrides' | 'action' | 'idParameter' | 'word'> {
  scopes: SavedScope[];
}

export interface SavedCollection {
  name: string;
  noun: string;
  idKey: string | undefined;
  isSingleton: boolean;
  views: Outline[];
  bindings: SavedBinding[];
}

type Actions = [Member, Action][];

function findPayload(member: Member, action: Action, noun: string): Payload | undefined {
  const find = action === 'list' ? findList : findItem;
  return find(member.overrides, getResponseOutline(member.operation), noun);
}

function collectViews(actions: Actions, noun: string): Outline[] {
  const collect = (wanted: Action): Outline[] =>
    actions.flatMap(([member, action]) => {
      const outline = action === wanted ? findPayload(member, action, noun)?.outline : undefined;
      const view = action === 'list' ? outline?.item() : outline;
      return view && isObjectLike(view) && view.schemas.length > 0 ? view : [];
    });
  const views = [...collect('read'), ...collect('list')];
  return views.length > 0 ? views : collect('create');
}

function inferIdKey({ members }: Group, noun: string, views: Outline[]): string | undefined {
  const idParameter = members.find((member) => member.idParameter)?.idParameter;
  const parameter = idParameter ?? 'id';
  const lastWord = snakeCase(parameter).split('_').at(-1) ?? '';
  const fromPath = [normalizeName(parameter), lastWord, noun + lastWord];
  const idKey =
    members.find(({ overrides }) => overrides.id)?.overrides.id ??
    findKeyProperty(views, [...fromPath, 'id', `${noun}id`, 'uuid', 'gid', 'sid', 'uid']);
  if (idKey !== undefined || idParameter === undefined) return idKey;
  const naturalKey = findKeyProperty(views, ['slug', 'key', 'code', 'name']);
  return naturalKey ?? (views[0]?.propertyNames.size ? parameter : 'id');
}

function isAlias({ word, members }: Group, views: Outline[], known: SavedCollection): boolean {
  if (members.some(({ overrides }) => overrides.name === known.name)) return true;
  if (known.isSingleton || known.noun !== toNoun(word)) return false;
  const knownSchemas = known.views.flatMap(({ schemas }) => schemas);
  const schemas = views.flatMap((view) => view.schemas);
  return (
    views.length === 0 || schemas.some((schema) => schema.name && knownSchemas.includes(schema))
  );
}

function findOrAddCollection(
  group: Group,
  actions: Actions,
  isSingleton: boolean,
  all: SavedCollection[],
): SavedCollection | undefined {
  const { word, members } = group;
  const noun = toNoun(word);
  const views = collectViews(actions, noun);
  const known = isSingleton ? undefined : all.find((other) => isAlias(group, views, other));
  if (known || views.length === 0) return known;
  let idKey: string | undefined;
  if (!isSingleton) {
    const kinds = new Set(actions.map(([, action]) => action));
    idKey = inferIdKey(group, noun, views);
    if (kinds.has('create') && kinds.has('list')) idKey ??= 'id';
    if (idKey === undefined || !(kinds.has('list') || kinds.size > 1)) return undefined;
  }
  const isFree = (name: string): boolean => all.every((other) => other.name !== name);
  const qualifiedName = `${members[0]?.parents.at(-1)?.word ?? 'other'}.${word}`;
  const name = [word, qualifiedName].find(isFree) ?? `${word}.${all.length}`;
  const collection = { name, noun, idKey, isSingleton, views, bindings: [] };
  all.push(collection);
  return collection;
}

function inferScopes(
  { parents, overrides }: Member,
  collection: SavedCollection,
  collectionsByGroup: ReadonlyMap<string, SavedCollection>,
): SavedScope[] {
  return parents.map(({ parameter, word, groupKey }, i) => {
    const noun = toNoun(word);
    const names = [normalizeName(parameter), `${noun}id`, noun].filter((name) => name !== 'id');
    const declared = i === parents.length - 1 ? overrides.parentKey : undefined;
    const found = declared ?? findKeyProperty(collection.views, names);
    const isUsable = found !== undefined && (found !== collection.idKey || collection.isSingleton);
    const parent = collectionsByGroup.get(groupKey);
    return {
      parameter,
      key: isUsable ? found : `${noun || parameter}Id`,
      parent: parent?.isSingleton || parent === collection ? undefined : parent,
    };
  });
}

/** Lists the collections of a contract as version 1 of saved data has them. */
export const getSavedLayout = memoize(({ apis }: Contract): SavedCollection[] => {
  const all: SavedCollection[] = [];
  for (const api of apis) {
    const collectionsByGroup = new Map<string, SavedCollection>();
    for (const group of listGroups(api)) {
      const isSingleton = isSingletonGroup(group);
      const noun = toNoun(group.word);
      const actions = group.members.flatMap((member): Actions => {
        const action = inferAction(member, noun, isSingleton);
        return action ? [[member, action]] : [];
      });
      if (actions.length === 0) continue;
      const collection = findOrAddCollection(group, actions, isSingleton, all);
      if (!collection) continue;
      collectionsByGroup.set(group.key, collection);
      for (const [member, action] of actions) {
        const scopes = inferScopes(member, collection, collectionsByGroup);
        if (isSingleton) collection.idKey = scopes[0]?.key;
        const place = findPayload(member, action, noun)?.path.join('.');
        const overrides = { ...member.overrides, [action === 'list' ? 'items' : 'item']: place };
        collection.bindings.push({ ...member, overrides, action, scopes, word: group.word });
      }
    }
  }
  return all;
});
