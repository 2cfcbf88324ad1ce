// Which field of a row each property of a request writes, and so which fields are the client's.
import { memoize } from '../../../base/memo.ts';
import { normalizeName, singular, snakeCase } from '../../../base/names.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { hiddenProperties } from '../../../core/schema/visibility.ts';
import { findRequestItem, toNoun } from '../envelope.ts';
import { type Field, findField, listFields, listViewFields, toDotted } from '../fields.ts';
import { getRequestOutline } from '../operations.ts';
import { getOverrides, type Resource } from '../resource.ts';
import { getSynonyms } from './synonyms.ts';

/** Finds the field that a request means by a name, such as `friendly_name` for `FriendlyName`. */
export function findWrittenField(
  resource: Resource,
  sent: Pick<Field, 'name' | 'path'>,
): Field | undefined {
  const field = findNamedField(resource, sent);
  const stored = field && getSynonyms(resource).get(toDotted(field.path));
  return stored === undefined ? field : findField(resource, stored);
}

function findNamedField(
  resource: Resource,
  { name, path }: Pick<Field, 'name' | 'path'>,
): Field | undefined {
  const exact = listFields(resource).find((field) => toDotted(field.path) === toDotted(path));
  if (exact) return exact;
  // A form has no objects, so it wraps each field by itself, as in `track[title]`.
  const [, wrapper = '', inner = ''] = /^(\w+)[[.](\w+)\]?(\[\])?$/.exec(name) ?? [];
  if (toNoun(wrapper) === resource.noun)
    return findNamedField(resource, { name: inner, path: [inner] });
  const words = snakeCase(name);
  // An id goes in and an object comes out, or the other way round.
  const [, stem, pluralEnding] = /^(.+?)_(?:id|uuid|gid|sid)(s?)$/.exec(words) ?? [];
  const asObject = stem === undefined ? [] : [stem + pluralEnding, stem.replace(/y$/, 'ies')];
  const asId = [`${words}_id`, `${singular(words)}_ids`];
  const renamed = [words.replace(/^new_/, ''), words.replace(/^is_/, ''), `is_${words}`];
  // A request may say `channelName` for `name`, or the other way round.
  const plain = normalizeName(name);
  const prefixed = plain.endsWith('id')
    ? []
    : [plain.replace(new RegExp(`^${resource.noun}(?=.)`), ''), resource.noun + plain];
  return (
    findField(resource, name, ...asObject, ...asId, ...renamed, ...prefixed) ??
    findSetting(resource, name)
  );
}

const GROUP_NAMES = [
  'settings',
  'config',
  'configuration',
  'options',
  'document',
  'data',
  'details',
];

/** A request may have at its top what the row keeps under `settings` or `document`. */
export function findSetting(resource: Resource, name: string): Field | undefined {
  for (const group of GROUP_NAMES.flatMap((groupName) => findField(resource, groupName) ?? [])) {
    const { propertyNames } = group.outline;
    const own = [...propertyNames].find((other) => normalizeName(other) === normalizeName(name));
    if (own !== undefined)
      return { name: own, path: [...group.path, own], outline: group.outline.property(own) };
  }
  return undefined;
}

export const getReadOnlyNames = memoize(
  ({ schemas }: Outline): ReadonlySet<string> =>
    new Set(schemas.flatMap((schema) => [...hiddenProperties(schema, 'request')])),
);

/** Lists the properties that a client can send in this request. */
export function listSendable(request: Outline): Field[] {
  const readOnly = getReadOnlyNames(request);
  return listViewFields(request).filter(
    ({ path, outline }) => !readOnly.has(path[0] ?? '') && !outline.find('readOnly'),
  );
}

/** Lists the fields of a row that a client can write with this request. */
export const listWritable = (resource: Resource, request: Outline): Field[] =>
  listSendable(request).flatMap((sent) => findWrittenField(resource, sent) ?? []);

export const listRequestOutlines = memoize((resource: Resource): Outline[] =>
  resource.bindings
    .filter(({ action }) => action === 'create' || action === 'replace' || action === 'patch')
    .map(({ operation }) => findRequestItem(getRequestOutline(operation), resource).outline),
);

/** A create with no body takes its fields in the query. */
const listWrittenInQuery = (resource: Resource): Field[] =>
  resource.bindings
    .filter(({ action, operation }) => action === 'create' && !operation.details().body)
    .flatMap(({ operation }) => operation.details().parameters)
    .flatMap(({ name, in: place }) => (place === 'query' && findField(resource, name)) || []);

const getClientFields = memoize(
  (resource: Resource) =>
    new Set([
      ...listRequestOutlines(resource).flatMap((request) => listWritable(resource, request)),
      ...listWrittenInQuery(resource),
    ]),
);

export function isWrittenByClient(resource: Resource, field: Field): boolean {
  const declared = getOverrides(resource, 'setBy').get(field.name);
  if (declared) return declared === 'client';
  return [...getClientFields(resource)].some(({ path }) => toDotted(path) === toDotted(field.path));
}
