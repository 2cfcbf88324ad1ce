import { normalizeName, snakeCase } from '../../../base/names.ts';
import { describesFile } from '../../../core/codecs/form-fields.ts';
import type { Operation } from '../../../core/contract/model.ts';
import {
  findItem,
  findList,
  guessItem,
  guessList,
  hasIdProperty,
  isBatch,
  isObjectLike,
  toNoun,
} from '../envelope.ts';
import { documentsSuccess, getRequestOutline, getResponseOutline } from '../operations.ts';
import type { Action } from '../resource.ts';
import type { Group, Member } from './groups.ts';

export const ITEM_ACTIONS: Record<string, Action> = {
  GET: 'read',
  PUT: 'replace',
  PATCH: 'patch',
  POST: 'patch',
  DELETE: 'delete',
};
export const COLLECTION_ACTIONS: Record<string, Action> = {
  GET: 'list',
  POST: 'create',
  PUT: 'replace',
};

/** Tells whether a group is about one object, such as `/me`, and not about a collection. */
export function isSingletonGroup({ members, word }: Group): boolean {
  for (const { overrides } of members) {
    if (overrides.singleton !== undefined) return overrides.singleton;
  }
  const reader = members.find(({ operation, verb }) => operation.method === 'GET' && !verb);
  if (!reader) return false;
  if (members.some(({ idParameter, parents }) => idParameter || parents.length > 1)) return false;

  const body = getResponseOutline(reader.operation);
  if (body.types.has('array') || body.propertyNames.size === 0) return false;
  const isWritable = members.some(({ operation }) => /^(PUT|PATCH)$/.test(operation.method));
  if (isWritable) return true;
  const isPlural = toNoun(word) !== normalizeName(word);
  if (isPlural && guessList(body, toNoun(word))) return false;
  return /^(me|self|profile)$/.test(word);
}

const saysCreate = ({ operationId = '', summary = '' }: Operation): boolean =>
  [operationId, summary].some((text) =>
    /(^|_)(creates?|adds?|insert)(_|$)/.test(snakeCase(text.replaceAll(' ', '_'))),
  );

/**
 * An update or a delete that lists only errors is meant to work, unless it says that it does not.
 */
function forgetsSuccess({ operation, idParameter }: Member): boolean {
  const { responses } = operation.details();
  return (
    idParameter !== undefined &&
    /^(PUT|PATCH|DELETE)$/.test(operation.method) &&
    responses.every(({ status }) => /^(40[0-49]|422|429|50[03])$/.test(status))
  );
}

/** The method suggests an action, and the bodies must bear it out. */
function inferAction(member: Member, group: Group, isSingleton: boolean): Action | undefined {
  const { operation, idParameter, overrides } = member;
  if (overrides.action) return overrides.action;
  if (member.verb || !(documentsSuccess(operation) || forgetsSuccess(member))) return undefined;

  const noun = toNoun(group.word);
  const actsOnItem = Boolean(idParameter) || isSingleton;
  const action =
    member.namedAction ?? (actsOnItem ? ITEM_ACTIONS : COLLECTION_ACTIONS)[operation.method];
  if (action === 'patch' || action === 'delete') return action;
  const itemMembers = group.members.filter((other) => other.idParameter);
  const response = getResponseOutline(operation);
  if (action === 'list') {
    const list = findList(overrides, response, noun);
    // A list of words in an envelope has keys only if paths take those keys.
    const hasWords = list && list.path.length > 0 && !isObjectLike(list.outline.item());
    return list && (!hasWords || itemMembers.length > 0) ? action : undefined;
  }
  if (action === 'read') {
    const { outline: item, isInList } = findItem(overrides, response, noun);
    // A list may as well be the result of a search, unless the same path changes one row.
    if (isInList && response.types.has('array') && itemMembers.length < 2) return undefined;
    return isObjectLike(item) && item.schemas.length > 0 ? action : undefined;
  }
  const request = getRequestOutline(operation);
  // A PUT to the collection's own path needs an id in its body to say which item it replaces.
  if (action === 'replace' && !actsOnItem) {
    if (saysCreate(operation) && isObjectLike(request)) return 'create';
    const item = guessItem(request, noun).outline;
    const hasId =
      hasIdProperty(item) ||
      [...item.propertyNames].some((name) => normalizeName(name) === `${noun}id`);
    return hasId ? action : undefined;
  }
  const isUpload = describesFile(request) && itemMembers.length > 0;
  const createsOtherwise = action === 'create' && (isBatch(request) || isUpload);
  return isObjectLike(request) || createsOtherwise ? action : undefined;
}

/** Maps each member to its action. A member that is no CRUD operation is left out. */
export function inferActions(group: Group, isSingleton: boolean): Map<Member, Action> {
  const actions = new Map<Member, Action>();
  for (const member of group.members) {
    const action = inferAction(member, group, isSingleton);
    if (action) actions.set(member, action);
  }
  return actions;
}
