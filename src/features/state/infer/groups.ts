import { isObject } from '../../../base/json.ts';
import { getOrCreate } from '../../../base/memo.ts';
import { didYouMean } from '../../../base/nearest.ts';
import type { Warn } from '../../../base/source.ts';
import type { Api, Operation } from '../../../core/contract/model.ts';
import { getPathTemplate } from '../../../core/contract/router.ts';
import { toNoun } from '../envelope.ts';
import { ACTIONS, type Overrides } from '../resource.ts';

/** A path parameter before the collection's name. */
interface ParentParameter {
  parameter: string;
  /** The segment before the parameter, such as `users` in `/users/{id}/posts`. */
  word: string;
  /** The key of the group that the parameter would identify an item of. */
  groupKey: string;
}

export interface Member {
  operation: Operation;
  overrides: Overrides;
  /** The path parameter that identifies one item, if there is one. */
  idParameter?: string;
  parents: ParentParameter[];
}

/** The operations on the path of one collection and on the path of its items. */
export interface Group {
  key: string;
  /** The collection's name as the paths spell it, unless an override gives another. */
  word: string;
  members: Member[];
}

const OVERRIDE_KEYS = ['name', 'id', 'parentKey', 'items', 'item', 'action', 'singleton'];

function isValidOverride(key: string, value: unknown): boolean {
  if (key === 'singleton') return typeof value === 'boolean';
  if (key === 'action') return ACTIONS.some((action) => action === value);
  return typeof value === 'string';
}

function parseOverrides({ resourceHint, source }: Operation, warn: Warn): Overrides {
  if (typeof resourceHint === 'string') return { name: resourceHint };
  if (!isObject(resourceHint)) return {};
  const overrides: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(resourceHint)) {
    if (!OVERRIDE_KEYS.includes(key)) {
      warn(source, `x-apimock-resource has no field "${key}".${didYouMean(key, OVERRIDE_KEYS)}`);
    } else if (isValidOverride(key, value)) {
      overrides[key] = value;
    } else {
      const found = JSON.stringify(value);
      warn(source, `"${key}" in x-apimock-resource cannot be ${found}, so it is ignored.`);
    }
  }
  return overrides;
}

/** Returns the parameter's name if the whole segment is one parameter. */
const parseParameter = (segment = ''): string | undefined => /^\{([^{}]+)\}$/.exec(segment)?.[1];

/** The key ignores plurals and the names of parameters. */
function createGroupKey(segments: string[], wordIndex: number): string {
  const prefix = segments.slice(0, wordIndex).join('/');
  return `${prefix.replace(/\{[^}]*\}/g, '{}')}/${toNoun(segments[wordIndex] ?? '')}`;
}

/** Returns the index of the segment that identifies one item, or -1. */
function findIdIndex(segments: string[], { action }: Overrides): number {
  // With a declared action, the id need not come last, as in `/books/{id}/remove`.
  const actsOnItem = action !== undefined && action !== 'list' && action !== 'create';
  if (actsOnItem) return segments.findLastIndex((segment) => segment.includes('{'));
  return parseParameter(segments.at(-1)) ? segments.length - 1 : -1;
}

function findParents(segments: string[], wordIndex: number): ParentParameter[] {
  return segments.slice(0, wordIndex).flatMap((segment, i) => {
    const parameter = parseParameter(segment);
    if (!parameter) return [];
    return { parameter, word: segments[i - 1] ?? '', groupKey: createGroupKey(segments, i - 1) };
  });
}

/** Groups operations by collection, so that `/pets` and `/pet/{id}.json` end up together. */
export function groupOperations({ operations }: Api, warn: Warn): Group[] {
  const groups = new Map<string, Group>();
  for (const operation of operations) {
    if (operation.resourceHint === false) continue;
    const overrides = parseOverrides(operation, warn);
    const path = getPathTemplate(operation).replace(/(\.json|\/)$/, '');
    const segments = path.split('/');
    const idIndex = findIdIndex(segments, overrides);
    const wordIndex = idIndex < 0 ? segments.length - 1 : idIndex - 1;
    const word = overrides.name ?? segments[wordIndex] ?? '';
    // A parameter or a custom method, such as `books:search`, does not name a collection.
    if (word === '' || /[{:]/.test(word)) continue;

    const key = createGroupKey(segments, wordIndex) + (overrides.action ? ` ${word}` : '');
    const group = getOrCreate(groups, key, (): Group => ({ key, word, members: [] }));
    // A declared name wins. Otherwise the longest spelling does, which is usually the plural.
    const hasDeclaredName = group.members.some((member) => member.overrides.name);
    const isLonger = word.length > group.word.length;
    if (overrides.name || (isLonger && !hasDeclaredName)) group.word = word;
    group.members.push({
      operation,
      overrides,
      parents: findParents(segments, wordIndex),
      idParameter: /\{([^{}]+)\}/.exec(segments[idIndex] ?? '')?.[1],
    });
  }
  return [...groups.values()];
}
