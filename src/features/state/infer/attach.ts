// The last step of inference: the operations that are no plain create, read, update or delete, but
// still concern a row.
import { normalizeName } from '../../../base/names.ts';
import { findList, guessItem, toNoun } from '../envelope.ts';
import { findField } from '../fields.ts';
import { isLongRunning } from '../long-running.ts';
import { documentsSuccess, getResponseOutline } from '../operations.ts';
import type { Action, Binding, Locator, Resource } from '../resource.ts';
import { findView } from './collections.ts';
import { getEffects } from './effects.ts';
import { type Entities, listNamedSchemas, measureOverlap } from './entities.ts';
import type { Group, Member } from './groups.ts';
import { findKeyProperty, inferIdField, inferScopes } from './keys.ts';
import { getDeclaredRelations } from './relations.ts';
import { holdsResourceName } from './resource-names.ts';

export interface AttachContext {
  entities: Entities;
  resourcesByGroup: ReadonlyMap<string, Resource>;
}

type Attachment = Locator & Pick<Binding, 'action' | 'word' | 'parentField'>;

/** Some APIs spell out what REST leaves to the method, as in `POST /books/{id}/delete`. */
const CRUD_VERBS: [RegExp, Action][] = [
  [/^(delete|remove|destroy)$/, 'delete'],
  [/^(update|edit|modify)$/, 'patch'],
];
const DETAIL_ACTIONS: Record<string, Action> = { GET: 'read', PUT: 'patch', PATCH: 'patch' };
const NAME_ACTIONS: Record<string, Action> = {
  GET: 'read',
  PUT: 'replace',
  PATCH: 'patch',
  DELETE: 'delete',
};

/** Whether an operation answers with a row of this resource. */
export function answersWithRow(
  { operation }: Pick<Member, 'operation'>,
  resource: Resource,
): boolean {
  const { outline } = guessItem(getResponseOutline(operation), resource.noun);
  if (listNamedSchemas(outline).length > 0 && resource.entities.findBySchema(outline) === resource)
    return true;
  return outline.propertyNames.size > 1 && measureOverlap(outline.propertyNames, resource) >= 0.7;
}

function findAnsweredEntity(
  member: Member,
  word: string,
  entities: Entities,
): Resource | undefined {
  const view = findView(member, 'read', toNoun(word));
  return view && entities.findBySchema(view);
}

/**
 * `/v1/{name}` serves every collection. The name says which, so this binding is only the first
 * guess.
 */
function attachByResourceName(member: Member, { entities }: AttachContext): Attachment | undefined {
  const { operation, idParameter, verb } = member;
  const view = findView(member, 'read', '');
  const named = entities.all.filter(({ pathWord }) => pathWord);
  const isShownBy = (other: Resource): boolean =>
    view !== undefined &&
    view.propertyNames.size > 2 &&
    measureOverlap(view.propertyNames, other) === 1;
  const shown = named.find(({ views }) => view && views.includes(view)) ?? named.find(isShownBy);
  const answered = shown ?? findAnsweredEntity(member, '', entities);
  // A delete answers with nothing, and a slow update with its progress.
  const hidesRow =
    operation.method === 'DELETE' ||
    (operation.method !== 'GET' && isLongRunning(getResponseOutline(operation)));
  const fallback = hidesRow && !verb ? named[0] : undefined;
  const resource = answered?.pathWord && !isLongRunning(view) ? answered : (fallback ?? shown);
  const action = verb ? 'act' : NAME_ACTIONS[operation.method];
  if (!resource || !action || (verb && operation.method === 'GET')) return undefined;
  if (idParameter !== 'parent')
    return { resource, scopes: [], idParameter, idField: 'name', action, word: verb ?? '' };
  return verb
    ? { resource, scopes: [{ parameter: 'parent', key: 'name' }], action: 'create', word: verb }
    : undefined;
}

/**
 * Locates the row that a path names before its verb, as in `/jobs/{id}/cancel` or
 * `/jobs/{id}:cancel`.
 */
function locateSubject(
  group: Group,
  member: Member,
  { resourcesByGroup }: AttachContext,
): Locator | undefined {
  const { idParameter, verb, parents } = member;
  if (idParameter !== undefined) {
    const resource = verb ? resourcesByGroup.get(group.key) : undefined;
    if (!resource || resource.isSingleton) return undefined;
    const scopes = inferScopes(member, resource, resourcesByGroup);
    return { resource, scopes, idParameter, idField: inferIdField(resource, idParameter, member) };
  }
  const resource = resourcesByGroup.get(parents.at(-1)?.groupKey ?? '');
  return resource && inferScopes(member, resource, resourcesByGroup).at(-1)?.parent;
}

function attachAction(group: Group, member: Member, subject: Locator): Attachment | undefined {
  const word = member.verb ?? group.word;
  const crudAction = CRUD_VERBS.find(([verbs]) => verbs.test(normalizeName(word)))?.[1];
  if (crudAction) return { ...subject, action: crudAction, word };
  const attachment = { ...subject, action: 'act', word } as const;
  const { operation, overrides } = member;
  const hasEffect = getEffects({ ...attachment, operation, overrides }).length > 0;
  return hasEffect || answersWithRow(member, subject.resource) ? attachment : undefined;
}

/** Reads the row that a field of the parent refers to, as in `/books/{id}/author`. */
function attachRelated(group: Group, member: Member, subject: Locator): Attachment | undefined {
  const field = findField(subject.resource, group.word, `${group.word}id`);
  const relation = getDeclaredRelations(subject.resource).find(({ path }) => path === field?.path);
  if (!relation || relation.isList || !answersWithRow(member, relation.target)) return undefined;
  const scopes = [{ parameter: subject.idParameter ?? '', key: '', parent: subject }];
  return {
    resource: relation.target,
    scopes,
    action: 'read',
    word: group.word,
    parentField: relation.name,
  };
}

/** Finds rows by a field that the path names, as in `/users/by-email/{email}`. */
function attachFinder(
  group: Group,
  member: Member,
  context: AttachContext,
): Attachment | undefined {
  const { operation, overrides, idParameter = '' } = member;
  const list = findList(overrides, getResponseOutline(operation), toNoun(group.word));
  const answered = findAnsweredEntity(member, group.word, context.entities);
  const resource = answered ?? (list && context.entities.findBySchema(list.outline.item()));
  const idField = resource && findKeyProperty(resource.views, [normalizeName(idParameter)]);
  if (!resource || idField === undefined) return undefined;
  const scopes = inferScopes(member, resource, context.resourcesByGroup);
  const { word } = group;
  if (answered) return { resource, scopes, idParameter, idField, action: 'read', word };
  return {
    resource,
    scopes: [...scopes, { parameter: idParameter, key: idField }],
    action: 'list',
    word,
  };
}

/** Where an item's own path is for its content, the row may be one step below, as at `/meta`. */
function showsDetails({ word, members }: Group, { resource }: Locator): boolean {
  const reader = members.find(({ operation }) => operation.method === 'GET');
  return (
    /^(meta|metadata|details?|info)$/i.test(word) &&
    reader !== undefined &&
    answersWithRow(reader, resource)
  );
}

/** Returns undefined if the operation is left to its examples. */
export function attach(
  group: Group,
  member: Member,
  context: AttachContext,
): Attachment | undefined {
  const { operation, idParameter, verb } = member;
  if (!documentsSuccess(operation)) return undefined;
  if (holdsResourceName(member, idParameter)) return attachByResourceName(member, context);
  const subject = locateSubject(group, member, context);
  const detailAction = DETAIL_ACTIONS[operation.method];
  if (subject && detailAction && !idParameter && showsDetails(group, subject))
    return { ...subject, action: detailAction, word: group.word };
  if (operation.method !== 'GET') {
    return subject && /^(POST|PUT|PATCH|DELETE)$/.test(operation.method)
      ? attachAction(group, member, subject)
      : undefined;
  }
  if (verb) return undefined;
  if (idParameter !== undefined) return attachFinder(group, member, context);
  return subject && attachRelated(group, member, subject);
}
