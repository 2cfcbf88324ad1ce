// The first step of inference: which groups of paths have rows, and which of them share their rows.
import type { Outline } from '../../../core/schema/outline.ts';
import { findItem, findList, findListedItem, isObjectLike, toNoun } from '../envelope.ts';
import { getResponseOutline } from '../operations.ts';
import type { Action, Resource } from '../resource.ts';
import { inferActions, isSingletonGroup } from './actions.ts';
import type { Entities } from './entities.ts';
import type { Group, Member } from './groups.ts';
import { implyBodies } from './implied-bodies.ts';
import { inferIdKey } from './keys.ts';
import { holdsResourceName, isNamedByPath } from './resource-names.ts';

/** A group of paths, with what each of its operations does. */
export interface Candidate {
  group: Group;
  actions: Map<Member, Action>;
  isSingleton: boolean;
  views: Outline[];
  /** Whether a row's name is its whole path. */
  hasResourceNames: boolean;
  resource?: Resource;
}

/** Finds the schema with which one operation shows a row. */
export function findView(
  { operation, overrides }: Member,
  action: Action,
  noun: string,
): Outline | undefined {
  const body = getResponseOutline(operation);
  const list = action === 'list' ? findList(overrides, body, noun) : undefined;
  if (action === 'list' && !list) return undefined;
  const view = (list ? findListedItem(list.outline, noun) : findItem(overrides, body, noun))
    .outline;
  return isObjectLike(view) && view.schemas.length > 0 ? view : undefined;
}

/**
 * A read shows the most detail, so it comes first. The reply to a create counts if it adds to it.
 */
function collectViews(actions: Map<Member, Action>, noun: string): Outline[] {
  const collect = (wanted: Action): Outline[] =>
    [...actions]
      .filter(([, action]) => action === wanted)
      .flatMap(([member]) => findView(member, wanted, noun) ?? []);
  const views = [...collect('read'), ...collect('list')];
  const [first] = views;
  const extendsFirst = ({ propertyNames }: Outline): boolean =>
    !first || [...first.propertyNames].every((name) => propertyNames.has(name));
  return [...new Set([...views, ...collect('create').filter(extendsFirst)])];
}

export function toCandidate(group: Group, sharesItemPath: boolean): Candidate {
  implyBodies(group);
  const isSingleton = isSingletonGroup(group);
  const actions = inferActions(group, isSingleton);
  const views = collectViews(actions, toNoun(group.word));
  const hasResourceNames = isNamedByPath(group, views, sharesItemPath);
  return { group, actions, isSingleton, views, hasResourceNames };
}

/** Fewer properties may be the same by chance. */
const MIN_COPIED_PROPERTIES = 5;

/** Some specs repeat a schema in each place, and give it no name. */
const isCopy = ({ propertyNames: names }: Outline, { propertyNames: others }: Outline): boolean =>
  names.size >= MIN_COPIED_PROPERTIES &&
  names.size === others.size &&
  [...names].every((name) => others.has(name));

/** Tells whether a group leads to a resource's rows, as `/users/{id}/posts` does for `/posts`. */
function isAlias(candidate: Candidate, resource: Resource): boolean {
  const { group, views, hasResourceNames } = candidate;
  const { word, members } = group;
  if (members.some(({ overrides }) => overrides.name === resource.name)) return true;
  if (resource.isSingleton || resource.noun !== toNoun(word)) return false;
  if (views.length === 0) return true;
  if (hasResourceNames !== (resource.pathWord !== undefined)) return false;
  if (views.some((view) => resource.views.some((known) => isCopy(view, known)))) return true;
  const knownSchemas = resource.views.flatMap(({ schemas }) => schemas);
  return views.some(({ schemas }) =>
    schemas.some((schema) => schema.name && knownSchemas.includes(schema)),
  );
}

/** Saved data and Redis keys have these names, so their form must not change. */
const toQualifiedName = ({ word, members }: Group): string =>
  `${members[0]?.parents.at(-1)?.previous ?? 'other'}.${word}`;

/** If the plain name is taken, the parent's name qualifies it, as in `users.posts`. */
function chooseName(group: Group, resources: Resource[]): string {
  const isFree = (name: string): boolean => resources.every((other) => other.name !== name);
  return [group.word, toQualifiedName(group)].find(isFree) ?? `${group.word}.${resources.length}`;
}

export function addResource(
  { group, isSingleton, views }: Candidate,
  idKey: string | undefined,
  entities: Entities,
): Resource {
  const name = chooseName(group, entities.all);
  const noun = toNoun(group.word);
  const resource = {
    name,
    aliases: [],
    noun,
    idKey,
    isSingleton,
    views: [...views],
    bindings: [],
    entities,
  };
  entities.all.push(resource);
  return resource;
}

export const findAliased = (candidate: Candidate, entities: Entities): Resource | undefined =>
  entities.all.find((resource) => isAlias(candidate, resource));

/** Returns undefined if the group's operations are better served without state. */
export function findOrAddResource(
  candidate: Candidate,
  entities: Entities,
  keptNames: ReadonlySet<string>,
): Resource | undefined {
  const { group, actions, isSingleton, views } = candidate;
  const [member] = actions.keys();
  if (!member || group.word === '' || holdsResourceName(member, member.idParameter))
    return undefined;
  if (isSingleton)
    return views.length > 0 ? addResource(candidate, undefined, entities) : undefined;
  const known = findAliased(candidate, entities);
  const ownName = toQualifiedName(group);
  const isUnclaimed = entities.findByName(ownName) === undefined;
  // Rows that a data file has under this name stay apart.
  if (known && !(isUnclaimed && keptNames.has(ownName))) {
    if (isUnclaimed) known.aliases.push(ownName);
    known.views = [...new Set([...known.views, ...views])];
    return known;
  }

  const kinds = new Set(actions.values());
  // An item that can only be read is better served by its example, which works for any id.
  if (views.length === 0 || !(kinds.has('list') || kinds.size > 1)) return undefined;
  if (candidate.hasResourceNames)
    return Object.assign(addResource(candidate, 'name', entities), { pathWord: group.word });
  let idKey = inferIdKey(group, toNoun(group.word), views);
  if (kinds.has('create') && kinds.has('list')) idKey ??= 'id';
  return idKey === undefined ? undefined : addResource(candidate, idKey, entities);
}

/**
 * A name such as `comments.91` counts the collections before it, and that count changes with the
 * spec and with apimock. So each such name in a data file goes to the collection whose number is
 * nearest.
 */
export function adoptNumberedNames(entities: Entities, keptNames: ReadonlySet<string>): void {
  const parse = (name: string): { word?: string; number: number } => {
    const [, word, digits] = /^(.+)\.(\d+)$/.exec(name) ?? [];
    return { word, number: Number(digits) };
  };
  for (const kept of keptNames) {
    const { word, number } = parse(kept);
    if (word === undefined || entities.findByName(kept)) continue;
    const distance = ({ name }: Resource): number => Math.abs(parse(name).number - number);
    const [nearest] = entities.all
      .filter(({ name }) => parse(name).word === word && !keptNames.has(name))
      .sort((a, b) => distance(a) - distance(b));
    if (nearest) nearest.name = kept;
  }
}
