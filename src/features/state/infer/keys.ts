import { memoize } from '../../../base/memo.ts';
import { normalizeName, snakeCase } from '../../../base/names.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { toNoun } from '../envelope.ts';
import { findProperty, type Locator, type Resource, type Scope } from '../resource.ts';
import { listSchemaNouns } from './entities.ts';
import type { Group, Member, ParentParameter } from './groups.ts';
import { hasPathAsId } from './resource-names.ts';

const NATURAL_KEYS = ['slug', 'key', 'code', 'name'];

const GENERIC_IDS = [
  'guid',
  'pk',
  'entityid',
  'objectid',
  'resourceid',
  'recordid',
  'itemid',
  'uniqueid',
  'identifier',
];

const saysId = (parameter: string): boolean => /(id|pk|number|no)$/i.test(parameter);

/** Of the alternatives in `{idOrAlias}`, the id is the one that every row has. */
const offersId = (parameter: string): boolean => /(^|_)id_or_|_or_id$/.test(snakeCase(parameter));

/** Lists the plain names of the keys that people choose, the likeliest first. */
function listNaturalKeys(noun: string): string[] {
  const names = ['username', 'login', 'identifier', 'handle', ...NATURAL_KEYS];
  const isPerson = /^(user|account|member|person|profile)$/.test(noun);
  const ordered = isPerson ? names : names.slice(2);
  return [...ordered, ...NATURAL_KEYS.map((name) => noun + name)];
}

/**
 * Lists the ids whose names share a part with the parameter or the noun, as `objectId` does with
 * `{upnOrObjectId}`, and `wrapping_id` with `gift-wrappings`.
 */
function listRelatedIds(parameter: string, noun: string, views: Outline[]): string[] {
  const names = views.flatMap(({ propertyNames }) => [...propertyNames].map(normalizeName));
  const isRelated = (name: string): boolean => {
    const [, stem] = /^(.{3,})(id|identifier)$/.exec(name) ?? [];
    if (stem === undefined) return false;
    return toNoun(parameter).endsWith(name) || noun.endsWith(stem) || stem.startsWith(noun);
  };
  return names.filter(isRelated);
}

export const canBeKey = ({ types }: Outline): boolean =>
  types.has('string') || types.has('integer') || types.has('number');

/** A large spec asks for keys many thousand times, so each view's are indexed once. */
const getKeysByPlainName = memoize(
  (view: Outline) =>
    new Map([...view.propertyNames].reverse().map((name) => [normalizeName(name), name])),
);

/** Finds a string or number property with one of these names. Earlier names win. */
export function findKeyProperty(views: Outline[], plainNames: string[]): string | undefined {
  for (const wanted of plainNames) {
    for (const view of views) {
      const name = getKeysByPlainName(view).get(wanted);
      if (name !== undefined && canBeKey(view.property(name))) return name;
    }
  }
  return undefined;
}

/** Lists the properties that a parameter may name: `issue_number` gives `number`, among others. */
function listNamesFromPath(parameter: string, noun: string): string[] {
  const lastWord = snakeCase(parameter).split('_').at(-1) ?? '';
  return [normalizeName(parameter), lastWord, noun + lastWord];
}

/** Finds the property that identifies a row. */
export function inferIdKey({ members }: Group, noun: string, views: Outline[]): string | undefined {
  const declared = members.find(({ overrides }) => overrides.id)?.overrides.id;
  if (declared) return declared;
  const operations = members.map(({ operation }) => operation);
  if (hasPathAsId(operations, views)) return 'name';
  const idParameter = members.find((member) => member.idParameter)?.idParameter;
  const parameter = idParameter ?? 'id';
  const commonNames = ['id', `${noun}id`, 'uuid', 'gid', 'sid', 'uid'];
  const fromPath = offersId(parameter) ? ['id', `${noun}id`] : [];
  const idKey = findKeyProperty(views, [
    ...fromPath,
    ...listNamesFromPath(parameter, noun),
    ...commonNames,
  ]);
  if (idKey !== undefined || idParameter === undefined) return idKey;
  // The paths address single items, so something has to serve as their id.
  const otherIds = [
    ...views.flatMap(listSchemaNouns).map((schemaNoun) => `${schemaNoun}id`),
    ...listRelatedIds(parameter, noun, views),
    ...GENERIC_IDS,
  ];
  const naturalKeys = listNaturalKeys(noun);
  const names = saysId(parameter) ? [...otherIds, ...naturalKeys] : [...naturalKeys, ...otherIds];
  return findKeyProperty(views, names) ?? (views[0]?.propertyNames.size ? parameter : 'id');
}

/** Finds the property that a path parameter names, such as `number` for `{issue_number}`. */
export function inferIdField(
  { noun, views, idKey }: Resource,
  parameter: string,
  { operation }: Member,
): string | undefined {
  if (offersId(parameter) && saysId(idKey ?? '')) return idKey;
  if (idKey === 'name' && hasPathAsId([operation], views)) return idKey;
  const named = findKeyProperty(views, listNamesFromPath(parameter, noun));
  if (named !== undefined) return named;
  const declared = operation.details().parameters.find(({ name }) => name === parameter);
  const idTypes = views[0]?.property(idKey ?? '').types;
  // A number in the path cannot be a name, so the row has an id that no view shows.
  const isNumber = /^(integer|number)$/.test(declared?.schema?.rules.type?.join() ?? '');
  if (isNumber && NATURAL_KEYS.includes(idKey ?? '') && idTypes?.has('string')) return parameter;
  // `{repo}` or `{username}` holds a name, if the parameter is text and the id is a number.
  const isText = declared?.schema?.rules.type?.join() === 'string' && !declared.schema.rules.format;
  const isName =
    isText &&
    idTypes?.has('integer') &&
    !saysId(parameter) &&
    !/\bid\b/i.test(declared.description ?? '');
  if (isName) return findKeyProperty(views, ['login', 'username', ...NATURAL_KEYS]) ?? idKey;
  // `{code}` is no UUID, if the row has another key that people choose.
  const isCode = /(code|slug|handle)$/i.test(parameter);
  return (
    (isCode && findKeyProperty(views, ['identifier', 'slug', 'code', 'key', 'handle'])) || idKey
  );
}

/** Lists the properties that a parameter offers as alternatives, in its name or its description. */
export function inferOtherFields(
  { views, noun }: Resource,
  parameter: string,
  { operation }: Member,
): string[] {
  const declared = operation.details().parameters.find(({ name }) => name === parameter);
  const words = `${snakeCase(parameter)} ${declared?.description ?? ''}`
    .toLowerCase()
    .replace('identifier', 'id')
    .split(/[^a-z]+/);
  if (!words.includes('or')) {
    // Where the parameter's name fits no property, its key is a guess, so the others work too.
    const isGuess = findKeyProperty(views, listNamesFromPath(parameter, noun)) === undefined;
    const others = ['uuid', 'guid', 'identifier', 'key', 'code', 'slug', 'username', 'login'];
    return isGuess ? others.flatMap((name) => findKeyProperty(views, [name]) ?? []) : [];
  }
  return ['id', 'uuid', 'number', 'email', 'username', 'login', 'alias', ...NATURAL_KEYS]
    .filter((name) => words.includes(name))
    .flatMap((name) => findKeyProperty(views, [name, noun + name]) ?? []);
}

/**
 * Finds the field that links a row to a parent, or else makes up a name for it. A field with an
 * `ownName` is about the row itself, even if the parent's parameter has the same name.
 */
function inferScopeKey(
  { parameter, word }: ParentParameter,
  resource: Resource,
  ownName = /^(id|key|name|code|slug|uuid|number)$/,
): string {
  const noun = toNoun(word);
  const likelyNames = [normalizeName(parameter), `${noun}id`, noun].filter(
    (name) => !ownName.test(name),
  );
  const found = findKeyProperty(resource.views, likelyNames);
  // Only a singleton can use the same field for its own id and for its parent's.
  if (found !== undefined && (found !== resource.idKey || resource.isSingleton)) return found;
  // A qualifier such as `{owner}` may be an object in the row.
  const isQualifier = word === parameter && resource.views[0]?.propertyNames.has(parameter);
  return isQualifier && parameter !== resource.idKey ? parameter : `${noun || parameter}Id`;
}

/**
 * A field that has to be an ARN cannot hold the parent's key, so the link gets a field of its own.
 */
function avoidArn(key: string, resource: Resource): string {
  const pattern = findProperty(resource, key)?.find('pattern')?.regex.regex.source ?? '';
  return /^\^?arn:/.test(pattern) ? `${key}Key` : key;
}

/** Finds, for each parent in a path, how the path names it and which field links a row to it. */
export function inferScopes(
  member: Member,
  resource: Resource,
  resourcesByGroup: ReadonlyMap<string, Resource>,
  parents = member.parents,
): Scope[] {
  const isCompound = parents.some(({ previous }) => previous.startsWith('{'));
  return parents.map((parentParameter, i) => {
    const { parameter, groupKey, previous } = parentParameter;
    const declared = i === member.parents.length - 1 ? member.overrides.parentKey : undefined;
    const key = declared ?? avoidArn(inferScopeKey(parentParameter, resource), resource);
    const oldKey =
      declared ?? inferScopeKey({ ...parentParameter, word: previous }, resource, /^id$/);
    const savedKey = isCompound || oldKey !== key ? oldKey : undefined;
    const parentResource = resourcesByGroup.get(groupKey);
    if (!parentResource || parentResource.isSingleton) return { parameter, key, savedKey };
    const parent: Locator = {
      resource: parentResource,
      scopes: inferScopes(member, parentResource, resourcesByGroup, parents.slice(0, i)),
      idParameter: parameter,
      idField: inferIdField(parentResource, parameter, member),
      otherFields: inferOtherFields(parentResource, parameter, member),
    };
    return { parameter, key, parent, savedKey };
  });
}
