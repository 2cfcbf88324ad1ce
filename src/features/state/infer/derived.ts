// A derived field is not stored. It is worked out each time that a row is shown.
import { memoize } from '../../../base/memo.ts';
import { normalizeName, snakeCase } from '../../../base/names.ts';
import { toNoun } from '../envelope.ts';
import { type Field, type FieldPath, findField, findOutlineAt, listFields } from '../fields.ts';
import { getOverrides, listKeys, type Resource } from '../resource.ts';
import { findInverse, getRelations, type Relation } from './relations.ts';
import { hasPathAsId } from './resource-names.ts';
import { getSynonyms } from './synonyms.ts';
import { isWrittenByClient } from './written.ts';

/** A field that counts the items of one of the row's lists, or the rows that refer to it. */
export type Count = Field & ({ list: Field } | { children: Resource; inverse: Relation });

const COUNT_NAME = /^(?:(?:num|number_of|total|count)_(.+)|(.+)_(?:count|total))$/;

/**
 * Returns what a field counts, as `comments` for `comments_count` or for the integer `comments`.
 */
function findCountedWord({ name, outline }: Field): string | undefined {
  if (!outline.types.has('integer') && !outline.types.has('number')) return undefined;
  const [, prefixed, suffixed] = COUNT_NAME.exec(snakeCase(name)) ?? [];
  return prefixed ?? suffixed ?? (toNoun(name) === normalizeName(name) ? undefined : name);
}

function findChildren(owner: Resource, word: string, candidates: Resource[]) {
  for (const children of candidates) {
    const inverse = findInverse(owner, word, children);
    if (inverse) return { children, inverse };
  }
  return undefined;
}

function inferCount(
  field: Field,
  owner: Resource,
  declared: string | undefined,
): Count | undefined {
  const { entities } = owner;
  const named = declared === undefined ? undefined : entities.findByName(declared);
  const word = named?.noun ?? findCountedWord(field);
  if (word === undefined) return undefined;
  const hasWord = ({ bindings }: Resource): boolean =>
    bindings.some((binding) => toNoun(binding.word) === toNoun(word));
  const list = named ? undefined : findField(owner, word, `${word}s`);
  const isList = list?.outline.types.has('array');
  const found = findChildren(owner, word, named ? [named] : entities.all.filter(hasWord));
  // `items_total` is more likely a sum of money than a count.
  if (
    !named &&
    (/_total$/.test(snakeCase(field.name)) ||
      (isWrittenByClient(owner, field) && !COUNT_NAME.test(snakeCase(field.name))))
  )
    return undefined;
  if (list && isList) return { ...field, list };
  return found && { ...field, ...found };
}

export const getCounts = memoize((resource: Resource): Count[] => {
  const overrides = getOverrides(resource, 'counts');
  return listFields(resource).flatMap((field) => {
    const declared = overrides.get(field.name);
    return declared === false ? [] : (inferCount(field, resource, declared) ?? []);
  });
});

/** Maps each list of rows that point back at their owner to the relation by which they do. */
export const getInverses = memoize((resource: Resource): Map<Relation, Relation> => {
  const inverses = new Map<Relation, Relation>();
  for (const relation of getRelations(resource)) {
    const inverse =
      relation.isList &&
      findInverse(resource, relation.name.replace(/_?ids$/i, ''), relation.target);
    if (inverse) inverses.set(relation, inverse);
  }
  return inverses;
});

/** A field that repeats one of a related row's, as `account_name` does beside `account_id`. */
export interface Copy {
  path: FieldPath;
  relation: Relation;
  source: FieldPath;
}

export const getCopies = memoize((resource: Resource): Copy[] =>
  getRelations(resource).flatMap((relation) => {
    const [, stem] = /^(.+?)_?(id|uuid|guid)$/i.exec(relation.name) ?? [];
    if (stem === undefined || relation.isList) return [];
    return ['name', 'title', 'email', 'username'].flatMap((name) => {
      const copy = findField(resource, stem + name);
      const source = findField(relation.target, name, stem + name);
      const isCopy = copy && source && !isWrittenByClient(resource, copy);
      return isCopy ? { path: copy.path, relation, source: source.path } : [];
    });
  }),
);

/** Whether a singleton's field lists a whole collection, as `/account` may `/account/profiles`. */
export function listsCollectionBelow(
  { isSingleton, idKey, bindings }: Resource,
  { name, isList, target }: Relation,
): boolean {
  if (!isSingleton || idKey !== undefined || !isList) return false;
  const path = `${bindings[0]?.operation.path}/${name}`;
  return target.bindings.some(({ operation }) => operation.path === path);
}

const SELF_LINK_NAMES = [
  'self',
  'selfLink',
  'selfUrl',
  'href',
  'resourceUri',
  'apiUrl',
  'url',
  'uri',
];
const LINK_OBJECT_PATHS = [
  ['links', 'self', 'href'],
  ['_links', 'self', 'href'],
  ['links', 'self'],
  ['_links', 'self'],
  ['meta', 'location'],
];
/** In these, a URL is what the row is about. */
const LINK_NOUN =
  /link|hook|bookmark|image|photo|picture|video|file|attachment|asset|media|endpoint|feed|redirect/;

/** Lists the places where a row links to itself. */
export const getSelfLinks = memoize((resource: Resource): FieldPath[] => {
  const { views, bindings, noun } = resource;
  if (!bindings.some(({ idParameter }) => idParameter !== undefined) || resource.pathWord)
    return [];
  const declared = bindings.find(({ overrides }) => overrides.selfLink !== undefined)?.overrides
    .selfLink;
  if (declared === false) return [];
  const isLink = (field: Field): boolean => {
    const isAmbiguous =
      /^ur[il]$/i.test(field.name) && LINK_NOUN.test(noun) && !field.outline.find('readOnly');
    return (
      field.outline.types.has('string') &&
      field.path.length === 1 &&
      !isAmbiguous &&
      !isWrittenByClient(resource, field)
    );
  };
  const fields = (declared ? [declared] : SELF_LINK_NAMES).flatMap(
    (name) => findField(resource, name) ?? [],
  );
  const field = declared ? fields[0] : fields.find(isLink);
  const nested = LINK_OBJECT_PATHS.find((path) =>
    views.some((view) => findOutlineAt(view, path)?.types.has('string')),
  );
  const operations = bindings.map(({ operation }) => operation);
  const isIdLink = hasPathAsId(operations, views) && !listKeys(resource).includes('id');
  return [field?.path, nested, isIdLink ? ['id'] : undefined].filter((path) => path !== undefined);
});

export const listDerivedPaths = (resource: Resource): FieldPath[] => [
  ...getCounts(resource).map(({ path }) => path),
  ...getSelfLinks(resource),
  ...[...getSynonyms(resource).keys()].map((name) => [name]),
];
