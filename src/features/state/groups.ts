import { isObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { didYouMean } from '../../base/nearest.ts';
import type { Warn } from '../../base/source.ts';
import type { Api, Operation } from '../../core/contract/model.ts';
import { pathTemplate } from '../../core/contract/router.ts';
import { nounOf } from './envelope.ts';

export const ACTIONS = ['list', 'create', 'read', 'replace', 'patch', 'delete'] as const;
export type Action = (typeof ACTIONS)[number];

/** What `x-apimock-resource` may say. */
export interface Correction {
  name?: string;
  id?: string;
  parentKey?: string;
  /** Where the list or the item is in the body, such as `data.rows`. */
  items?: string;
  item?: string;
  action?: Action;
  singleton?: boolean;
}

export interface Member {
  operation: Operation;
  correction: Correction;
  /** The parameter that names one item, if the path has one. */
  idParameter?: string;
  /** The parameters before the noun, each with the word before it. */
  scopes: { parameter: string; noun: string; groupKey: string }[];
}

/** The operations on one collection's path and on the path of its items. */
export interface Group {
  key: string;
  word: string;
  members: Member[];
}

const CORRECTION_KEYS = ['name', 'id', 'parentKey', 'items', 'item', 'action', 'singleton'];
const parameterIn = (segment = ''): string | undefined => /^\{([^{}]+)\}$/.exec(segment)?.[1];

function correctionOf({ resourceHint: hint, source }: Operation, warn: Warn): Correction {
  if (!isObject(hint)) return typeof hint === 'string' ? { name: hint } : {};
  const sound = Object.entries(hint).filter(([key, value]) => {
    const isKnown = CORRECTION_KEYS.includes(key);
    const isSound =
      key === 'singleton'
        ? typeof value === 'boolean'
        : key === 'action'
          ? ACTIONS.some((action) => action === value)
          : typeof value === 'string';
    if (!isKnown)
      warn(source, `x-apimock-resource has no field "${key}".${didYouMean(key, CORRECTION_KEYS)}`);
    else if (!isSound)
      warn(
        source,
        `"${key}" in x-apimock-resource cannot be ${JSON.stringify(value)}, so it is ignored.`,
      );
    return isKnown && isSound;
  });
  return Object.fromEntries(sound);
}

/** `/pets` and `/pet/{id}.json` belong together. */
export function groupOperations({ operations }: Api, warn: Warn): Group[] {
  const groups = new Map<string, Group>();
  for (const operation of operations.filter(({ resourceHint }) => resourceHint !== false)) {
    const correction = correctionOf(operation, warn);
    const segments = pathTemplate(operation)
      .replace(/(\.json|\/)$/, '')
      .split('/');
    const keyAt = (at: number): string =>
      `${segments
        .slice(0, at)
        .join('/')
        .replace(/\{[^}]*\}/g, '{}')}/${nounOf(segments[at] ?? '')}`;
    const namesItem =
      correction.action !== undefined &&
      correction.action !== 'list' &&
      correction.action !== 'create';
    const idAt = namesItem
      ? segments.findLastIndex((segment) => segment.includes('{'))
      : parameterIn(segments.at(-1))
        ? segments.length - 1
        : -1;
    const nounAt = idAt < 0 ? segments.length - 1 : idAt - 1;
    const word = correction.name ?? segments[nounAt] ?? '';
    if (word === '' || /[{:]/.test(word)) continue;
    const scopes = segments.slice(0, nounAt).flatMap((segment, at) => {
      const parameter = parameterIn(segment);
      return parameter ? { parameter, noun: segments[at - 1] ?? '', groupKey: keyAt(at - 1) } : [];
    });
    const key = keyAt(nounAt) + (correction.action ? ` ${word}` : '');
    const group = getOrCreate(groups, key, (): Group => ({ key, word, members: [] }));
    if (
      correction.name ??
      (word.length > group.word.length && !group.members.some((member) => member.correction.name))
    )
      group.word = word;
    group.members.push({
      operation,
      correction,
      scopes,
      idParameter: /\{([^{}]+)\}/.exec(segments[idAt] ?? '')?.[1],
    });
  }
  return [...groups.values()];
}
