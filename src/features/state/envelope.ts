import { plainName, singular } from '../../base/names.ts';
import type { Media, Operation } from '../../core/contract/model.ts';
import { bodyKind } from '../../core/http/media-type.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';

/** Where in a body the thing itself is, such as `['data']`, and its outline there. */
export interface Inner {
  path: string[];
  outline: Outline;
}

const WRAPPER =
  /^(data|results?|items?|records?|content|values?|entries|list|rows|payload|response|resources?|objects?|embedded|elements|collection|hydramember)$/;
const DEEPEST = 2;

export const isObjectLike = ({ types }: Outline): boolean =>
  types.has('object') || types.size === 0;
export const nounOf = (name: string): string => singular(plainName(name));
export const hasOwnId = ({ propertyNames }: Outline): boolean =>
  [...propertyNames].some((name) => /^(_?id|uuid)$/i.test(name));

export const structuredMedia = (content: readonly Media[]): Media | undefined =>
  content.find(({ type }) => bodyKind(type) === 'json') ??
  content.find(
    ({ type, schema }) =>
      schema && (type === '*/*' || /^(form|multipart|xml)$/.test(bodyKind(type))),
  );

/** The statuses of success that an operation documents, the lowest first. */
export function successesOf(operation: Operation): number[] {
  const statuses = operation
    .details()
    .responses.flatMap(({ status }) =>
      status[0] === '2' ? Number(status.replace('XX', '00')) : [],
    );
  return statuses.length > 0 ? statuses.sort() : [200];
}

export function successMediaOf(operation: Operation): Media | undefined {
  const { responses } = operation.details();
  const successes = responses.filter(({ status }) => status[0] === '2');
  return (successes.length > 0 ? successes : responses.filter(({ status }) => status === 'default'))
    .map(({ content }) => structuredMedia(content))
    .find(Boolean);
}

/** The properties that may hold the thing, the likeliest first. */
function wrappersIn(outline: Outline, noun: string): string[] {
  const names = [...outline.propertyNames];
  const named = [
    ...names.filter((name) => nounOf(name) === noun),
    ...names.filter((name) => WRAPPER.test(plainName(name))),
  ];
  return named.length > 0 || names.length !== 1 ? named : names;
}

export function innerAt(outline: Outline, path: string): Inner {
  const keys = path.split('.').filter(Boolean);
  return { path: keys, outline: keys.reduce((inner, key) => inner.property(key), outline) };
}

/** Finds the list of objects in a body. */
export function findList(outline: Outline, noun: string, path: string[] = []): Inner | undefined {
  const isList = (candidate: Outline): boolean =>
    candidate.types.has('array') && isObjectLike(candidate.item());
  if (isList(outline)) return { path, outline };
  if (path.length >= DEEPEST) return undefined;
  const lists = [...outline.propertyNames].filter(
    (name) => isList(outline.property(name)) && !/error|warning|link|message/i.test(name),
  );
  const names = [
    ...wrappersIn(outline, noun),
    ...(lists.length === 1 && !hasOwnId(outline) ? lists : []),
  ];
  return names.map((name) => findList(outline.property(name), noun, [...path, name])).find(Boolean);
}

/** Finds the one object that a body is about, which is the body itself unless it is wrapped. */
export function findItem(outline: Outline, noun: string, path: string[] = []): Inner {
  const wrapper =
    hasOwnId(outline) || path.length >= DEEPEST
      ? undefined
      : wrappersIn(outline, noun).find((name) => outline.property(name).propertyNames.size > 0);
  return wrapper === undefined
    ? { path, outline }
    : findItem(outline.property(wrapper), noun, [...path, wrapper]);
}

export const outlineOfMedia = (media: Media | undefined): Outline => getOutline(media?.schema);
