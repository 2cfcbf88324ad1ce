import { getOrCreate } from '../../../base/memo.ts';
import type { Warn } from '../../../base/source.ts';
import type { Api, Operation } from '../../../core/contract/model.ts';
import { getPathTemplate } from '../../../core/contract/router.ts';
import { isAmbientNoun } from '../ambient.ts';
import { guessList, hasIdProperty, toNoun } from '../envelope.ts';
import { getResponseOutline } from '../operations.ts';
import type { Action, Overrides } from '../resource.ts';
import { parseOverrides } from './overrides.ts';
import { findPathVerb } from './path-verbs.ts';

/** A path parameter before the last one, or before the collection's name. */
export interface ParentParameter {
  parameter: string;
  /** The name before the parameter, such as `users` in `/users/{id}/posts`. */
  word: string;
  /** The key of the group that the parameter would identify an item of. */
  groupKey: string;
  /** The segment right before it, which may be a parameter too. */
  previous: string;
}

export interface Member {
  operation: Operation;
  overrides: Overrides;
  /** The path parameter that identifies one item, if there is one. */
  idParameter?: string;
  parents: ParentParameter[];
  /** The verb of a custom method, such as `cancel` in `/jobs/{id}:cancel`. */
  verb?: string;
  /** The action that the path spells out, as `/books/create` does. */
  namedAction?: Action;
}

/** The operations on the path of one collection and on the path of its items. */
export interface Group {
  key: string;
  /** The collection's name as the paths spell it, unless an override gives another. */
  word: string;
  /** Whether several parameters name an item, as in `/repos/{owner}/{repo}`. */
  hasCompoundKey: boolean;
  members: Member[];
}

/** The name of a collection whose paths give it none. */
const NAMELESS = 'items';

const FORMAT_SUFFIX = /(\.json|\.?\{(format|mediaTypeExtension)\}(?<!\/\{format\})|\/)$/;

/** Returns the parameter's name if the whole segment is one parameter. */
const parseParameter = (segment = ''): string | undefined => /^\{([^{}]+)\}$/.exec(segment)?.[1];

/** Returns the index of the name that stands before the parameters which end at `index`. */
function findWordIndex(segments: string[], index: number): number {
  return segments.slice(0, index + 1).findLastIndex((segment) => !parseParameter(segment));
}

/** The key ignores plurals and the names of parameters. */
function createGroupKey(segments: string[], lastIndex: number): string {
  const wordIndex = findWordIndex(segments, lastIndex);
  const prefix = segments
    .slice(0, wordIndex)
    .join('/')
    .replace(/\{[^}]*\}/g, '{}');
  const qualifiers = '/{}'.repeat(Math.max(0, lastIndex - wordIndex - 1));
  return `${prefix}/${toNoun(segments[wordIndex] ?? '')}${qualifiers}`;
}

function findParents(segments: string[], end: number): ParentParameter[] {
  return segments.slice(0, end).flatMap((segment, i) => {
    const parameter = parseParameter(segment);
    if (!parameter) return [];
    const previous = segments[i - 1] ?? '';
    // In `/repos/{owner}/{repo}`, the owner only qualifies the parameter after it.
    if (parseParameter(segments[i + 1]))
      return { parameter, word: parameter, groupKey: '', previous };
    const word = segments[findWordIndex(segments, i)] ?? '';
    return { parameter, word, groupKey: createGroupKey(segments, i), previous };
  });
}

/** Splits a path into segments. A custom method, as in `{id}:cancel`, is returned apart. */
function splitPath(operation: Operation): { segments: string[]; verb?: string } {
  const template = getPathTemplate(operation).replace(FORMAT_SUFFIX, '');
  const [, path = template, verb] = /^(.*[^/]):([\w-]+)$/.exec(template) ?? [];
  return { segments: path.split('/'), verb };
}

/** Finds the collections whose path ends in a parameter, as `/flags/{project}` does. */
function findQualifiedCollections(operations: readonly Operation[]): Set<string> {
  const toShape = ({ path }: Operation): string => path.replace(/\{[^}]*\}/g, '{}');
  const shapes = new Set(operations.map(toShape));
  const isListing = (operation: Operation): boolean => {
    const shape = toShape(operation);
    if (operation.method !== 'GET' || !shape.endsWith('/{}') || !shapes.has(`${shape}/{}`))
      return false;
    const body = getResponseOutline(operation);
    const noun = toNoun(shape.split('/').findLast((segment) => segment !== '{}') ?? '');
    return (
      !hasIdProperty(body) && !body.propertyNames.has('name') && guessList(body, noun) !== undefined
    );
  };
  return new Set(operations.filter(isListing).map(({ path }) => path));
}

const createCollectionKey = (segments: string[]): string =>
  createGroupKey(segments, segments.length - 1);

/** Lists the keys of the collections whose items have paths of their own. */
function listItemPathKeys(operations: readonly Operation[]): Set<string> {
  const paths = operations.map((operation) => {
    const { segments } = splitPath(operation);
    return findPathVerb(operation.method, segments)?.segments ?? segments;
  });
  return new Set(paths.filter((path) => parseParameter(path.at(-1))).map(createCollectionKey));
}

/**
 * A collection at `/`, or after a version, has its name further left, perhaps in the server's URL.
 * Or else a parameter such as `{realm}` gives it.
 */
function findWord(segments: string[], wordIndex: number, { basePaths }: Operation): string {
  const isFiller = (segment: string): boolean => /^(v\d[\w.]*|[\d.]*)$/i.test(segment);
  const word = segments[wordIndex] ?? '';
  if (!isFiller(word)) return word;
  const parameter = parseParameter(segments.at(-1))?.replace(/[_-]?(id|name|key|slug)$/i, '');
  const earlier = [...(basePaths[0] ?? '').split('/'), ...segments.slice(0, wordIndex)];
  const named = earlier.findLast((segment) => !isFiller(segment) && !/^api$|\{/.test(segment));
  return (isAmbientNoun(toNoun(parameter ?? '')) ? parameter : named) ?? (parameter || NAMELESS);
}

/** Groups operations by collection, so that `/pets` and `/pet/{id}.json` end up together. */
export function groupOperations({ operations }: Api, warn: Warn): Group[] {
  const groups = new Map<string, Group>();
  const qualifiedCollections = findQualifiedCollections(operations);
  const itemPathKeys = listItemPathKeys(operations);
  for (const operation of operations) {
    if (operation.resourceHint === false) continue;
    const overrides = parseOverrides(operation, warn);
    const { action } = overrides;
    const { segments: written, verb } = splitPath(operation);
    const named = operation.resourceHint ? undefined : findPathVerb(operation.method, written);
    const isNamed = named !== undefined && itemPathKeys.has(createCollectionKey(named.segments));
    const segments = isNamed ? named.segments : written;
    // Such a collection is grouped by the path of its items.
    const isQualified = qualifiedCollections.has(operation.path) && !operation.resourceHint;
    if (isQualified) segments.push('{id}');
    // With a declared action, the id need not come last, as in `/books/{id}/remove`.
    const actsOnItem = action !== undefined && action !== 'list' && action !== 'create';
    const lastParameter = segments.findLastIndex((segment) => segment.includes('{'));
    const lastIndex = actsOnItem && lastParameter >= 0 ? lastParameter : segments.length - 1;
    const hasId = actsOnItem ? lastParameter >= 0 : parseParameter(segments.at(-1)) !== undefined;
    const wordIndex = hasId ? findWordIndex(segments, lastIndex - 1) : lastIndex;
    const word = overrides.name ?? findWord(segments, wordIndex, operation);
    if (word.includes('{')) continue;

    const keySegments = hasId ? segments.with(lastIndex, '{id}') : segments;
    const key = createGroupKey(keySegments, lastIndex) + (action ? ` ${word}` : '');
    const hasCompoundKey = lastIndex - wordIndex > 1;
    const group = getOrCreate(
      groups,
      key,
      (): Group => ({ key, word, hasCompoundKey, members: [] }),
    );
    // A declared name wins. Otherwise the longest spelling does, which is usually the plural.
    const hasDeclaredName = group.members.some((member) => member.overrides.name);
    const isLonger =
      word.length > group.word.length || (hasId && group.word === NAMELESS && word !== 'item');
    if (overrides.name || (isLonger && !hasDeclaredName)) group.word = word;
    group.members.push({
      operation,
      overrides,
      parents: findParents(segments, lastIndex),
      idParameter:
        hasId && !isQualified ? /\{([^{}]+)\}/.exec(segments[lastIndex] ?? '')?.[1] : undefined,
      namedAction: isNamed ? named.action : undefined,
      verb: verb ?? (action === 'act' ? segments.at(-1) : undefined),
    });
  }
  return [...groups.values()];
}
