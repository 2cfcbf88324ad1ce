import { memoize } from '../../../base/memo.ts';
import { normalizeName, snakeCase } from '../../../base/names.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { toNoun } from '../envelope.ts';
import { type Field, type FieldPath, listFields } from '../fields.ts';
import {
  findProperty,
  getOverrides,
  type Locator,
  listKeys,
  listScopes,
  type Resource,
  type Scope,
} from '../resource.ts';
import { isPersonNoun, listSchemaNouns, measureOverlap } from './entities.ts';
import { canBeKey } from './keys.ts';

/** A field that refers to rows of another collection, by their key or by embedding them. */
export interface Relation {
  name: string;
  path: FieldPath;
  /** There is none for the link to a parent that no view shows. */
  outline?: Outline;
  isList: boolean;
  target: Resource;
  /** The field of the target by which it is found. */
  targetKey: string;
}

const KEY_SUFFIX = /^(.+?)_?(id|uuid|gid|sid|uid)s?$/;
const OTHER_KEY_SUFFIX = /^(.+)_(slug|key|number|code)$/;

export const getItemOutline = (outline: Outline): Outline =>
  outline.types.has('array') ? outline.item() : outline;

/** Tries `billing_address` and then `address`. */
function findByLastWords(words: string, owner: Resource): Resource | undefined {
  const parts = words.split('_');
  for (let start = 0; start < parts.length; start++) {
    const target = owner.entities.findByNoun(toNoun(parts.slice(start).join('')), owner);
    // `external_user_id` is a key in another system.
    if (target || /^(external|remote|legacy)$/.test(parts[start] ?? '')) return target;
  }
  return undefined;
}

function findEmbeddedTarget({ name }: Field, item: Outline, owner: Resource): Resource | undefined {
  const { entities } = owner;
  // JSON:API names the collection in `type`.
  const types = item.property('type').find('enum') ?? [item.property('type').find('const')];
  const isLinkage =
    item.propertyNames.has('id') && item.propertyNames.size <= 3 && types.length === 1;
  const byType =
    isLinkage && typeof types[0] === 'string'
      ? entities.findByNoun(toNoun(types[0]), owner)
      : undefined;
  const byName = findByLastWords(snakeCase(name), owner);
  const fitsName = byName && (isLinkage || measureOverlap(item.propertyNames, byName) >= 0.5);
  const bySchema = entities.findBySchema(item);
  // One schema, such as `NamedRef`, may serve for references to many collections.
  if (fitsName && byName.noun === toNoun(name)) return byType ?? byName;
  return byType ?? bySchema ?? (fitsName ? byName : undefined);
}

/** A field that has only the entity's name, such as `customer`, holds an id if its type says so. */
function findBareKeyTarget({ name }: Field, item: Outline, owner: Resource): Resource | undefined {
  const target = owner.entities.findByNoun(toNoun(name), owner);
  const id = target && findProperty(target, target.idKey ?? '');
  if (!id || item.find('enum')) return undefined;
  // A plural such as `comments` is a count if it is no list.
  const isCount =
    item.types.has('integer') &&
    toNoun(name) !== normalizeName(name) &&
    findProperty(owner, name) === item;
  if (item.types.has('integer')) return id.types.has('integer') && !isCount ? target : undefined;
  const sharesFormat =
    item.find('format') !== undefined && item.find('format') === id.find('format');
  return sharesFormat ? target : undefined;
}

type Link = Pick<Relation, 'target' | 'targetKey'>;

function toLink(target: Resource | undefined, item: Outline): Link | undefined {
  if (!target) return undefined;
  const keys = listKeys(target);
  const targetKey =
    item.propertyNames.size > 0 ? keys.find((key) => item.propertyNames.has(key)) : keys[0];
  return targetKey === undefined ? undefined : { target, targetKey };
}

function inferLink(field: Field, item: Outline, owner: Resource): Link | undefined {
  if (item.propertyNames.size > 0) return toLink(findEmbeddedTarget(field, item, owner), item);
  if (!canBeKey(item) || listKeys(owner).includes(field.name)) return undefined;
  const words = snakeCase(field.name);
  const [, stem] = KEY_SUFFIX.exec(words) ?? [];
  if (stem !== undefined) {
    const target = findByLastWords(stem, owner);
    // `node_id` or `order_id` in an order is one more name for the row itself.
    const isOwnName = target === owner && toNoun(stem) === owner.noun;
    return isOwnName ? undefined : toLink(target, item);
  }
  const [, otherStem = '', suffix] = OTHER_KEY_SUFFIX.exec(words) ?? [];
  const target = suffix ? owner.entities.findByNoun(toNoun(otherStem), owner) : undefined;
  const targetKey = target && listKeys(target).find((key) => normalizeName(key) === suffix);
  if (target && target !== owner && targetKey) return { target, targetKey };
  return toLink(findBareKeyTarget(field, item, owner), item);
}

/** Lists the relations that a resource's own fields show. */
export const getDeclaredRelations = memoize((resource: Resource): Relation[] => {
  const overrides = getOverrides(resource, 'references');
  return listFields(resource).flatMap((field) => {
    const item = getItemOutline(field.outline);
    const declared = overrides.get(field.name);
    if (declared === false) return [];
    const link = declared
      ? toLink(resource.entities.findByName(declared), item)
      : inferLink(field, item, resource);
    return link ? { ...field, ...link, isList: item !== field.outline } : [];
  });
});

/** Finds the relation that a scope stands for. An embedded parent serves as well as its id. */
function findScopeRelation({ key, parent }: Scope, relations: Relation[]): Relation | undefined {
  const toParent = relations.filter(({ target }) => target === parent?.resource);
  const own = toParent.find(({ name }) => name === key);
  if (own || key.endsWith('Of')) return own;
  const isNamedForParent = ({ name, target }: Relation): boolean =>
    toNoun(name) === target.noun || listSchemaNounsOf(target).includes(toNoun(name));
  const isOwner = ({ name, isList }: Relation): boolean =>
    !isList && /^(owner|author|user|creator)/i.test(name);
  return toParent.find(isNamedForParent) ?? toParent.find(isOwner);
}

const listSchemaNounsOf = ({ views }: Resource): string[] => views.flatMap(listSchemaNouns);

function createScopeRelation(
  { key }: Scope,
  { resource: target, idField }: Locator,
  owner: Resource,
): Relation {
  const outline = findProperty(owner, key);
  const holdsId = !outline || /id$/i.test(key);
  const targetKey = (holdsId ? target.idKey : idField) ?? '';
  return { name: key, path: [key], outline, isList: false, target, targetKey };
}

/** Lists all relations of a resource: those that its fields show, and those that only paths do. */
export const getRelations = memoize((resource: Resource): Relation[] => {
  let relations = getDeclaredRelations(resource);
  for (const scope of listScopes(resource)) {
    if (!scope.parent || findScopeRelation(scope, relations)) continue;
    const others = relations.filter(({ name }) => name !== scope.key);
    relations = [...others, createScopeRelation(scope, scope.parent, resource)];
  }
  return relations;
});

export function getScopeRelation(resource: Resource, scope: Scope): Relation | undefined {
  if (!scope.parent) return undefined;
  return (
    findScopeRelation(scope, getRelations(resource)) ??
    createScopeRelation(scope, scope.parent, resource)
  );
}

/** Lists the relations through which a resource's rows belong to a parent in a path. */
export const getParentRelations = memoize((resource: Resource): Relation[] => {
  const nearest = resource.bindings.flatMap(
    ({ scopes }) => scopes.findLast(({ parent }) => parent) ?? [],
  );
  return [...new Set(nearest.flatMap((scope) => getScopeRelation(resource, scope) ?? []))];
});

/** Finds the relation by which the rows that a field lists or counts point back at their owner. */
export function findInverse(
  owner: Resource,
  name: string,
  children: Resource,
): Relation | undefined {
  const isBack = ({ target }: Relation): boolean => target === owner;
  const nested = children.bindings.find(
    ({ word, scopes }) =>
      toNoun(word) === toNoun(name) && scopes.at(-1)?.parent?.resource === owner,
  );
  if (nested) return getScopeRelation(children, nested.scopes.at(-1) as Scope);
  const back = getRelations(children).filter((relation) => isBack(relation) && !relation.isList);
  const isPlain = toNoun(name) === children.noun && back.length > 0;
  if (children === owner)
    return /^(sub|child|repl)/i.test(name)
      ? back.find((relation) => /^parent/i.test(relation.name))
      : undefined;
  return isPlain
    ? (back.find((relation) => getParentRelations(children).includes(relation)) ?? back[0])
    : undefined;
}

export const isAuthorName = (name: string): boolean =>
  /^(owner|author|creator|createdby|user|reporter|sender)(id)?$/.test(normalizeName(name));

/** Whether a relation names whoever made the row. */
export const isAuthorRelation = ({ name, target }: Relation): boolean =>
  isAuthorName(name) &&
  (target === target.entities.findUsers() ||
    isPersonNoun(target.noun) ||
    target.noun === 'profile');
