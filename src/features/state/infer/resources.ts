import { memoize } from '../../../base/memo.ts';
import type { Warn } from '../../../base/source.ts';
import type { Contract } from '../../../core/contract/load.ts';
import type { Api, Operation } from '../../../core/contract/model.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import type { Schema } from '../../../core/schema/schema.ts';
import { findItem, findList, isObjectLike, toNoun } from '../envelope.ts';
import { getResponseOutline } from '../operations.ts';
import type { Action, Binding, Resource } from '../resource.ts';
import { inferActions, isSingletonGroup } from './actions.ts';
import { type Group, groupOperations, type Member } from './groups.ts';
import { inferIdKey, inferScopes, linkResources } from './keys.ts';

/** Finds the schema with which one operation shows a row. */
function findView(member: Member, action: Action, noun: string): Outline | undefined {
  const body = getResponseOutline(member.operation);
  const view =
    action === 'list'
      ? findList(member.overrides, body, noun)?.outline.item()
      : findItem(member.overrides, body, noun).outline;
  return view && isObjectLike(view) && view.schemas.length > 0 ? view : undefined;
}

/** A read shows the most detail, so it comes first. The reply to a create is the last resort. */
function collectViews(actions: Map<Member, Action>, noun: string): Outline[] {
  const collect = (wanted: Action): Outline[] =>
    [...actions]
      .filter(([, action]) => action === wanted)
      .flatMap(([member]) => findView(member, wanted, noun) ?? []);
  const views = [...collect('read'), ...collect('list')];
  return views.length > 0 ? views : collect('create');
}

const listNamedSchemas = (views: Outline[]): Schema[] =>
  views.flatMap(({ schemas }) => schemas.filter(({ name }) => name));

/** Tells whether a group leads to a resource's rows, as `/users/{id}/posts` does for `/posts`. */
function isAlias({ word, members }: Group, views: Outline[], resource: Resource): boolean {
  if (members.some(({ overrides }) => overrides.name === resource.name)) return true;
  if (resource.isSingleton || resource.noun !== toNoun(word)) return false;
  if (views.length === 0) return true;
  const knownSchemas = listNamedSchemas(resource.views);
  return listNamedSchemas(views).some((schema) => knownSchemas.includes(schema));
}

/** If the plain name is taken, the parent's name qualifies it, as in `users.posts`. */
function chooseName({ word, members }: Group, resources: Resource[]): string {
  const parentWord = members[0]?.parents.at(-1)?.word ?? 'other';
  const isFree = (name: string): boolean => resources.every((other) => other.name !== name);
  return [word, `${parentWord}.${word}`].find(isFree) ?? `${word}.${resources.length}`;
}

/** Returns undefined if the group's operations are better served without state. */
function findOrAddResource(
  group: Group,
  actions: Map<Member, Action>,
  isSingleton: boolean,
  resources: Resource[],
): Resource | undefined {
  const noun = toNoun(group.word);
  const views = collectViews(actions, noun);
  let idKey: string | undefined;
  if (!isSingleton) {
    const known = resources.find((resource) => isAlias(group, views, resource));
    if (known) return known;
    const kinds = new Set(actions.values());
    idKey = inferIdKey(group, noun, views);
    if (kinds.has('create') && kinds.has('list')) idKey ??= 'id';
    // An item that can only be read is better served by its example, which works for any id.
    const needsRows = kinds.has('list') || kinds.size > 1;
    if (idKey === undefined || !needsRows) return undefined;
  }
  if (views.length === 0) return undefined;
  const resource: Resource = {
    name: chooseName(group, resources),
    noun,
    idKey,
    isSingleton,
    views,
    bindings: [],
    references: new Map(),
  };
  resources.push(resource);
  return resource;
}

/** Parents come before their children. Declared actions come last, to join what was inferred. */
function rankGroup({ members, key }: Group): number {
  const hasDeclaredAction = members.some(({ overrides }) => overrides.action);
  return hasDeclaredAction ? 1000 : key.split('/').length;
}

function addResources(api: Api, resources: Resource[], warn: Warn): void {
  const resourcesByGroup = new Map<string, Resource>();
  const groups = groupOperations(api, warn).sort((a, b) => rankGroup(a) - rankGroup(b));
  for (const group of groups) {
    const isSingleton = isSingletonGroup(group);
    const actions = inferActions(group, isSingleton);
    if (actions.size === 0) continue;
    const resource = findOrAddResource(group, actions, isSingleton, resources);
    if (!resource) continue;
    resourcesByGroup.set(group.key, resource);
    for (const [member, action] of actions) {
      const { operation, overrides, idParameter } = member;
      const scopes = inferScopes(member, resource, resourcesByGroup);
      if (isSingleton) resource.idKey = scopes[0]?.key;
      resource.bindings.push({ operation, overrides, idParameter, resource, action, scopes });
    }
  }
}

/** Finds the collections and singletons of a contract, and what each operation does to them. */
export const inferResources = memoize(({ apis, warn }: Contract) => {
  const resources: Resource[] = [];
  for (const api of apis) addResources(api, resources, warn);
  linkResources(resources);
  const bindings = new Map<Operation, Binding>();
  for (const binding of resources.flatMap((resource) => resource.bindings)) {
    bindings.set(binding.operation, binding);
  }
  return { resources, bindings };
});
