// How version 1 of saved data groups operations, and what each does. These rules must never change.
import { getOrCreate } from '../../../base/memo.ts';
import { normalizeName } from '../../../base/names.ts';
import type { Api, Operation } from '../../../core/contract/model.ts';
import { getPathTemplate } from '../../../core/contract/router.ts';
import { isObjectLike } from '../envelope.ts';
import { COLLECTION_ACTIONS, ITEM_ACTIONS } from '../infer/actions.ts';
import { parseOverrides } from '../infer/overrides.ts';
import { documentsSuccess, getRequestOutline } from '../operations.ts';
import type { Action, Overrides } from '../resource.ts';
import { findList, getResponseOutline, guessList, hasId, toNoun } from './payloads.ts';

export interface Member {
  operation: Operation;
  overrides: Overrides;
  idParameter?: string;
  /** The parameters before the collection's name, each with the segment before it. */
  parents: { parameter: string; word: string; groupKey: string }[];
}

export interface Group {
  key: string;
  word: string;
  members: Member[];
}

const parseParameter = (segment = ''): string | undefined => /^\{([^{}]+)\}$/.exec(segment)?.[1];

function createKey(segments: string[], wordIndex: number): string {
  const prefix = segments.slice(0, wordIndex).join('/');
  return `${prefix.replace(/\{[^}]*\}/g, '{}')}/${toNoun(segments[wordIndex] ?? '')}`;
}

/** Returns -1 if the path names no single item. */
function findIdIndex(segments: string[], { action }: Overrides): number {
  const actsOnItem = action !== undefined && action !== 'list' && action !== 'create';
  if (actsOnItem) return segments.findLastIndex((segment) => segment.includes('{'));
  return parseParameter(segments.at(-1)) ? segments.length - 1 : -1;
}

function rank({ members, key }: Group): number {
  return members.some(({ overrides }) => overrides.action) ? 1000 : key.split('/').length;
}

/** Parents come before their children. The order decides which collection gets a plain name. */
export function listGroups({ operations }: Api): Group[] {
  const groups = new Map<string, Group>();
  for (const operation of operations) {
    if (operation.resourceHint === false) continue;
    // Today's inference reports any mistakes in the overrides.
    const overrides = parseOverrides(operation, () => {});
    const segments = getPathTemplate(operation)
      .replace(/(\.json|\/)$/, '')
      .split('/');
    const idIndex = findIdIndex(segments, overrides);
    const wordIndex = idIndex < 0 ? segments.length - 1 : idIndex - 1;
    const word = overrides.name ?? segments[wordIndex] ?? '';
    if (word === '' || /[{:]/.test(word) || overrides.action === 'act') continue;

    const key = createKey(segments, wordIndex) + (overrides.action ? ` ${word}` : '');
    const group = getOrCreate(groups, key, (): Group => ({ key, word, members: [] }));
    const hasDeclaredName = group.members.some((member) => member.overrides.name);
    if (overrides.name || (word.length > group.word.length && !hasDeclaredName)) group.word = word;
    const parents = segments.slice(0, wordIndex).flatMap((segment, i) => {
      const parameter = parseParameter(segment);
      if (!parameter) return [];
      return { parameter, word: segments[i - 1] ?? '', groupKey: createKey(segments, i - 1) };
    });
    const idParameter = /\{([^{}]+)\}/.exec(segments[idIndex] ?? '')?.[1];
    group.members.push({ operation, overrides, parents, idParameter });
  }
  return [...groups.values()].sort((a, b) => rank(a) - rank(b));
}

export function isSingletonGroup({ members, word }: Group): boolean {
  for (const { overrides } of members) {
    if (overrides.singleton !== undefined) return overrides.singleton;
  }
  const reader = members.find(({ operation }) => operation.method === 'GET');
  const hasItems = members.some(({ idParameter, parents }) => idParameter || parents.length > 1);
  if (!reader || hasItems) return false;
  const body = getResponseOutline(reader.operation);
  if (body.types.has('array') || body.propertyNames.size === 0) return false;
  if (members.some(({ operation }) => /^(PUT|PATCH)$/.test(operation.method))) return true;
  const isList = toNoun(word) !== normalizeName(word) && guessList(body, toNoun(word));
  return !isList && /^(me|self|profile)$/.test(word);
}

export function inferAction(
  { operation, overrides, idParameter }: Member,
  noun: string,
  isSingleton: boolean,
): Action | undefined {
  if (overrides.action) return overrides.action;
  if (!documentsSuccess(operation)) return undefined;
  const actsOnItem = Boolean(idParameter) || isSingleton;
  const action = (actsOnItem ? ITEM_ACTIONS : COLLECTION_ACTIONS)[operation.method];
  if (action === 'patch' || action === 'delete') return action;
  const response = getResponseOutline(operation);
  if (action === 'list') return findList(overrides, response, noun) ? action : undefined;
  if (action === 'read')
    return isObjectLike(response) && response.schemas.length > 0 ? action : undefined;
  const request = getRequestOutline(operation);
  if (action === 'replace' && !actsOnItem) return hasId(request) ? action : undefined;
  return isObjectLike(request) ? action : undefined;
}
