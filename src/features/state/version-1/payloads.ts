// How version 1 of saved data reads a name and a body. These rules must never change.
import { normalizeName } from '../../../base/names.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { getOutline, type Outline } from '../../../core/schema/outline.ts';
import { followPath, isObjectLike, type Payload } from '../envelope.ts';
import { findSuccessMedia } from '../operations.ts';
import type { Overrides } from '../resource.ts';

const WRAPPER_NAME =
  /^(data|results?|items?|records?|content|values?|entries|list|rows|payload|response|resources?|objects?|embedded|elements|collection|hydramember)$/;
const MAX_DEPTH = 2;

export function toNoun(word: string): string {
  const name = normalizeName(word);
  if (/(ss|tus|bus|x|ch|sh)es$/.test(name)) return name.slice(0, -2);
  return name.replace(/(?<!mov|cook)ies$/, 'y').replace(/(?<![su])s$/, '');
}

export const getResponseOutline = (operation: Operation): Outline =>
  getOutline(findSuccessMedia(operation)?.schema);

export const hasId = ({ propertyNames }: Outline): boolean =>
  [...propertyNames].some((name) => /^(_?id|uuid)$/i.test(name));

function listWrappers({ propertyNames }: Outline, noun: string): string[] {
  const names = [...propertyNames];
  if (names.length === 1) return names;
  return [
    ...names.filter((name) => toNoun(name) === noun),
    ...names.filter((name) => WRAPPER_NAME.test(normalizeName(name))),
  ];
}

export function guessList(body: Outline, noun: string, path: string[] = []): Payload | undefined {
  const isList = (outline: Outline): boolean =>
    outline.types.has('array') && isObjectLike(outline.item());
  if (isList(body)) return { path, outline: body };
  if (path.length >= MAX_DEPTH) return undefined;
  const lists = [...body.propertyNames].filter(
    (name) => isList(body.property(name)) && !/error|warning|link|message/i.test(name),
  );
  const loneList = lists.length === 1 && !hasId(body) ? lists : [];
  return [...listWrappers(body, noun), ...loneList]
    .map((name) => guessList(body.property(name), noun, [...path, name]))
    .find(Boolean);
}

function guessItem(body: Outline, noun: string, path: string[] = []): Payload {
  if (hasId(body) || path.length >= MAX_DEPTH) return { path, outline: body };
  const wrapper = listWrappers(body, noun).find(
    (name) => body.property(name).propertyNames.size > 0,
  );
  if (wrapper === undefined) return { path, outline: body };
  return guessItem(body.property(wrapper), noun, [...path, wrapper]);
}

export function findList({ items }: Overrides, body: Outline, noun: string): Payload | undefined {
  if (items !== undefined) return followPath(body, items);
  return body.types.has('array') ? { path: [], outline: body } : guessList(body, noun);
}

export const findItem = ({ item }: Overrides, body: Outline, noun: string): Payload =>
  item === undefined ? guessItem(body, noun) : followPath(body, item);
