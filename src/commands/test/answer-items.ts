// Finds the items in the body of an answer, with or without an envelope.
import { asObject, isObject, type JsonObject } from '../../base/json.ts';
import { normalizeName, singular } from '../../base/names.ts';

const WRAPPER_NAME =
  /^(data|results?|items?|records|content|values?|entries|list|rows|embedded|elements)$/;
const MAX_DEPTH = 2;

export const isScalar = (value: unknown): boolean =>
  ['string', 'number', 'bigint'].includes(typeof value) && value !== '';

export const hasId = (object: JsonObject): boolean =>
  Object.keys(object).some((key) => /^(_?id|uuid)$/i.test(key));

const isWrapper = (key: string, noun: string): boolean =>
  WRAPPER_NAME.test(normalizeName(key)) || singular(normalizeName(key)) === noun;

/** Returns undefined if the body is one item, and no list. */
export function findList(body: unknown, noun: string, depth = 0): unknown[] | undefined {
  if (Array.isArray(body)) return body;
  if (!isObject(body) || hasId(body) || depth >= MAX_DEPTH) return undefined;
  const entries = Object.entries(body);
  const wrapped = entries
    .filter(([key]) => isWrapper(key, noun))
    .map(([, value]) => findList(value, noun, depth + 1))
    .find(Boolean);
  const lists = entries.map(([, value]) => value).filter(Array.isArray);
  const isOnlyList = lists.length === 1 && entries.length <= 4 && lists[0]?.every(isObject);
  return wrapped ?? (isOnlyList && !('name' in body) ? lists[0] : undefined);
}

/**
 * Finds the one item in an answer. A list, or an object that the item refers to, may be older, and
 * is never taken.
 */
export function findItem(body: unknown, noun: string): JsonObject {
  if (!isObject(body)) return {};
  const wrapped = Object.entries(body).find(
    ([key, value]) =>
      isObject(value) && (/^(data|result|item)$/.test(key) || normalizeName(key) === noun),
  )?.[1] as JsonObject | undefined;
  if (!wrapped) return body;
  if (!hasId(body)) return wrapped;
  // With an id on both levels, there is no telling which one is the item's.
  return hasId(wrapped) ? {} : body;
}

/** Finds a text or a number by any spelling of its name. */
export const findScalar = (item: unknown, plainName: string): unknown =>
  Object.entries(asObject(item)).find(
    ([key, value]) => normalizeName(key) === plainName && isScalar(value),
  )?.[1];

/** Returns the plain name of the field by which an item is known again in a list. */
export const findIdentityName = (item: unknown, noun: string): string | undefined =>
  ['id', 'uuid', `${noun}id`, 'slug', 'key', 'name'].find(
    (name) => findScalar(item, name) !== undefined,
  );
