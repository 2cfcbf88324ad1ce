import { normalizeName } from '../../../base/names.ts';
import { findList, guessList, hasIdProperty, isObjectLike, toNoun } from '../envelope.ts';
import { getRequestOutline, getResponseOutline } from '../operations.ts';
import type { Action } from '../resource.ts';
import type { Group, Member } from './groups.ts';

const ITEM_ACTIONS: Record<string, Action> = {
  GET: 'read',
  PUT: 'replace',
  PATCH: 'patch',
  POST: 'patch',
  DELETE: 'delete',
};
const COLLECTION_ACTIONS: Record<string, Action> = { GET: 'list', POST: 'create', PUT: 'replace' };

/** Tells whether a group is about one object, such as `/me`, and not about a collection. */
export function isSingletonGroup({ members, word }: Group): boolean {
  for (const { overrides } of members) {
    if (overrides.singleton !== undefined) return overrides.singleton;
  }
  const reader = members.find(({ operation }) => operation.method === 'GET');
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

/** The method suggests an action, and the bodies must bear it out. */
function inferAction(member: Member, noun: string, isSingleton: boolean): Action | undefined {
  const { operation, idParameter, overrides } = member;
  if (overrides.action) return overrides.action;
  const { responses } = operation.details();
  const canSucceed = responses.some(({ status }) => status[0] === '2' || status === 'default');
  if (!canSucceed) return undefined;

  const actsOnItem = Boolean(idParameter) || isSingleton;
  const action = (actsOnItem ? ITEM_ACTIONS : COLLECTION_ACTIONS)[operation.method];
  if (action === 'patch' || action === 'delete') return action;
  if (action === 'list' || action === 'read') {
    const response = getResponseOutline(operation);
    if (action === 'list') return findList(overrides, response, noun) ? action : undefined;
    return isObjectLike(response) && response.schemas.length > 0 ? action : undefined;
  }
  const request = getRequestOutline(operation);
  // A PUT to the collection's own path needs an id in its body to say which item it replaces.
  if (action === 'replace' && !actsOnItem) return hasIdProperty(request) ? action : undefined;
  return isObjectLike(request) ? action : undefined;
}

/** Maps each member to its action. A member that is no CRUD operation is left out. */
export function inferActions({ members, word }: Group, isSingleton: boolean): Map<Member, Action> {
  const actions = new Map<Member, Action>();
  for (const member of members) {
    const action = inferAction(member, toNoun(word), isSingleton);
    if (action) actions.set(member, action);
  }
  return actions;
}
