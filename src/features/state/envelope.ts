import { asObject, getOwn } from '../../base/json.ts';
import { normalizeName, singular } from '../../base/names.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { findProperty, type Overrides, type Resource } from './resource.ts';

/** The list or item inside a body: its path, such as `['data']`, and its outline. */
export interface Payload {
  path: string[];
  outline: Outline;
  /** Whether the one item stands in a list at that path, as in `{ "Contacts": [{…}] }`. */
  isInList?: boolean;
}

const WRAPPER_NAME =
  /^(data|results?|items?|records?|content|values?|entries|list|rows|payload|response|resources?|objects?|embedded|elements|collection|hydramember)$/;
const METADATA_NAME = /error|warning|link|message|included/i;
/** Beside its payload, an envelope has only such properties. */
const ENVELOPE_NAME =
  /^(ok|success|status|code|meta(data)?|pag(e|es|ing|ination)|count|total\w*|limit|offset|next|prev(ious)?)$|error|warning|link|message/;
const PAGING_NAME =
  /^(total(count|results|pages)?|limit|offset|page(size)?|perpage|next|pagination)$/;
const KEY_LIST_NAME = /^(ids|names|keys|uuids|guids)$/;
const MAX_DEPTH = 2;

/** Turns `Books` and `book` into the same word. */
export const toNoun = (name: string): string => singular(normalizeName(name));

export const isObjectLike = ({ types }: Outline): boolean =>
  types.has('object') || types.size === 0;

export const hasIdProperty = ({ propertyNames }: Outline): boolean =>
  [...propertyNames].some((name) => /^(_?id|uuid|gid|sid)$/i.test(name));

const isListOfObjects = (outline: Outline): boolean =>
  outline.types.has('array') && isObjectLike(outline.item());

/** Lists the properties that may hold the payload, the likeliest first. */
function listWrappers(outline: Outline, noun: string): string[] {
  const names = [...outline.propertyNames];
  const recognized = [
    ...names.filter((name) => toNoun(name) === noun),
    ...names.filter((name) => WRAPPER_NAME.test(normalizeName(name))),
  ];
  // A lone property may be a wrapper, whatever it is called.
  return recognized.length === 0 && names.length === 1 ? names : recognized;
}

/** Guesses where a body has its list of objects. */
export function guessList(
  outline: Outline,
  noun: string,
  path: string[] = [],
): Payload | undefined {
  if (isListOfObjects(outline)) return { path, outline };
  return guessListInEnvelope(outline, noun, path);
}

export function guessListInEnvelope(
  outline: Outline,
  noun: string,
  path: string[] = [],
): Payload | undefined {
  if (path.length >= MAX_DEPTH) return undefined;
  const candidates = listWrappers(outline, noun);
  const lists = [...outline.propertyNames].filter(
    (name) => isListOfObjects(outline.property(name)) && !METADATA_NAME.test(name),
  );
  // An object with an id is an item, and a list inside it is just one of its fields.
  if (lists.length === 1 && !hasIdProperty(outline)) candidates.push(...lists);
  for (const name of candidates) {
    const list = guessList(outline.property(name), noun, [...path, name]);
    if (list) return list;
  }
  return undefined;
}

/**
 * An envelope may have the id beside its `result`. A row with a result would have more of its own.
 */
function repeatsId(outline: Outline): boolean {
  const isAboutColumns = (name: string): boolean => /^(id|result)$|columns$|title$/.test(name);
  return (
    outline.property('result').propertyNames.size > 0 &&
    [...outline.propertyNames].every(isAboutColumns)
  );
}

/** Tells the envelope of a list from a row that has a list, as an order has its `items`. */
function isListEnvelope({ propertyNames }: Outline, payload: string): boolean {
  const others = [...propertyNames].filter((name) => name !== payload).map(normalizeName);
  const hasPaging = others.filter((name) => PAGING_NAME.test(name)).length >= 2;
  const isPlain = /^(data|results?|records?|response|payload)$/.test(normalizeName(payload));
  return hasPaging || (isPlain && others.every((name) => ENVELOPE_NAME.test(name)));
}

/**
 * A row may have a field such as `resource` or `content`, but an envelope has few fields of its
 * own.
 */
function hasOwnFields({ propertyNames }: Outline, noun: string): boolean {
  const names = [...propertyNames].map(normalizeName);
  if (names.some((name) => toNoun(name) === noun)) return false;
  const own = names.filter((name) => !ENVELOPE_NAME.test(name) && !WRAPPER_NAME.test(name));
  return own.length >= (own.includes('name') || own.includes('title') ? 3 : 8);
}

/** Guesses where a body has its one item. Unless the item is wrapped, it is the body itself. */
export function guessItem(outline: Outline, noun: string, path: string[] = []): Payload {
  const isRow = hasIdProperty(outline) ? !repeatsId(outline) : hasOwnFields(outline, noun);
  if (isRow || path.length >= MAX_DEPTH) return { path, outline };
  const wrappers = listWrappers(outline, noun);
  const holdsRows = (name: string): boolean => isListOfObjects(outline.property(name));
  const wrapper = wrappers.find(
    (name) => outline.property(name).propertyNames.size > 0 && !holdsRows(name),
  );
  if (wrapper !== undefined) return guessItem(outline.property(wrapper), noun, [...path, wrapper]);
  const list = wrappers.find(
    (name) => holdsRows(name) && (toNoun(name) === noun || isListEnvelope(outline, name)),
  );
  if (list === undefined) return { path, outline };
  return { path: [...path, list], outline: outline.property(list).item(), isInList: true };
}

/** Finds the row in one item of a list. Rails wraps each, as in `[{ "page": {…} }]`. */
export function findListedItem(list: Outline, noun: string): Payload {
  const item = list.item();
  const inner = guessItem(item, noun);
  const [wrapper = ''] = inner.path;
  const isWrapped =
    !inner.isInList &&
    item.propertyNames.size === 1 &&
    (toNoun(wrapper) === noun || WRAPPER_NAME.test(wrapper));
  return isWrapped ? inner : { path: [], outline: item };
}

/** Whether a request is a list of rows. A JSON Patch is a list of operations. */
export const isBatch = (body: Outline): boolean =>
  isListOfObjects(body) &&
  body.item().propertyNames.size > 0 &&
  !body.item().propertyNames.has('op');

/** Finds the item in a request. What looks like an envelope may be one of the row's own fields. */
export function findRequestItem(body: Outline, resource: Resource): Payload {
  if (isBatch(body)) return { path: [], outline: body.item(), isInList: true };
  const item = guessItem(body, resource.noun);
  return findProperty(resource, item.path[0] ?? '') ? { path: [], outline: body } : item;
}

export function followPath(body: Outline, dottedPath: string): Payload {
  const path = dottedPath.split('.').filter(Boolean);
  const outline = path.reduce((inner, key) => inner.property(key), body);
  return { path, outline };
}

/** Finds the list where the spec's overrides say it is, or else by guessing. */
export function findList(overrides: Overrides, body: Outline, noun: string): Payload | undefined {
  if (overrides.items !== undefined) return followPath(body, overrides.items);
  return body.types.has('array')
    ? { path: [], outline: body }
    : (guessList(body, noun) ?? guessKeyList(body, noun));
}

/** Some envelopes list only the keys of the rows. */
function guessKeyList(body: Outline, noun: string): Payload | undefined {
  const isKeyList = (name: string): boolean => {
    const plain = normalizeName(name);
    const isNamed =
      KEY_LIST_NAME.test(plain.replace(noun, '')) ||
      WRAPPER_NAME.test(plain) ||
      toNoun(name) === noun;
    return isNamed && body.property(name).types.has('array');
  };
  const name = hasIdProperty(body) ? undefined : [...body.propertyNames].find(isKeyList);
  return name === undefined ? undefined : followPath(body, name);
}

/** Finds the item where the spec's overrides say it is, or else by guessing. */
export function findItem(overrides: Overrides, body: Outline, noun: string): Payload {
  if (overrides.item !== undefined) return followPath(body, overrides.item);
  const isList = isListOfObjects(body) && !body.types.has('object');
  return isList ? { path: [], outline: body.item(), isInList: true } : guessItem(body, noun);
}

/** Takes the payload out of an actual body. */
export const unwrap = (body: unknown, path: readonly string[]): unknown =>
  path.reduce((inner, key) => getOwn(asObject(inner), key), body);
