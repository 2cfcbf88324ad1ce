import { getOwn, isObject } from '../../base/json.ts';
import { normalizeName, slugify, snakeCase } from '../../base/names.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import { createBlank } from './blank.ts';
import type { Row } from './collection.ts';
import {
  type Field,
  findField,
  findOutlineAt,
  getAt,
  listFields,
  listViewFields,
  toDotted,
  withValueAt,
} from './fields.ts';
import type { Change } from './incoming.ts';
import { getKnownOptions } from './infer/known-options.ts';
import { getRelations, isAuthorRelation, type Relation } from './infer/relations.ts';
import { getSynonyms } from './infer/synonyms.ts';
import { findWrittenField, isWrittenByClient } from './infer/written.ts';
import { fits } from './present.ts';
import { getReferencedKey, listReferences, toOnlyReference } from './references.ts';
import type { Resource } from './resource.ts';
import { findNewRowExample } from './seed-examples.ts';
import type { World } from './world.ts';

/** A payment or a refund that gives no amount takes that of the row which it is for. */
const INHERITED_NAME = /^(amount|currency)$/;

/** Returns the row's title or name. */
export function findTitle(resource: Resource, row: Row): string | undefined {
  const fields = ['title', 'name', 'displayName', 'subject', 'label'].map((name) =>
    findField(resource, name),
  );
  return fields
    .map((field) => field && getAt(row, field.path))
    .find((value) => typeof value === 'string' && value !== '') as string | undefined;
}

export function isRequiredField({ views }: Resource, { path }: Field | Relation): boolean {
  return views.some((view) => findOutlineAt(view, path.slice(0, -1))?.requires(path.at(-1) ?? ''));
}

/**
 * Lists the fields of a row. In a union, those of the branches that the client did not mean are
 * left out.
 */
function listOwnFields(resource: Resource, sent: Row): Field[] {
  const [view] = resource.views;
  const branches = (view?.find('oneOf') ?? view?.find('anyOf') ?? []).map(getOutline);
  const score = (branch: Outline): number =>
    Object.entries(sent).filter(
      ([name, value]) => branch.propertyNames.has(name) && fits(branch.property(name), value),
    ).length;
  const [meant] = branches.toSorted((a, b) => score(b) - score(a));
  const isForeign = ({ path: [name = ''] }: Field): boolean =>
    !meant?.propertyNames.has(name) &&
    branches.some(({ propertyNames }) => propertyNames.has(name));
  return listFields(resource).filter((field) => !isForeign(field));
}

/** The author is the first user, and any other reference that has to be there is the first row. */
function chooseReference(resource: Resource, relation: Relation, world: World): unknown {
  const { outline, isList, target } = relation;
  if (isList || !outline) return undefined;
  const isNeeded =
    isAuthorRelation(relation) || (isRequiredField(resource, relation) && !fits(outline, null));
  if (!isNeeded) return undefined;
  const [first] = world.getRows(target);
  return first && toOnlyReference(first, relation);
}

/** `user` and `userId` refer to the same row, whichever of them was given. */
function copyTwinReference(
  resource: Resource,
  row: Row,
  relation: Relation,
  world: World,
): unknown {
  const toStem = ({ name }: Relation): string => normalizeName(name).replace(/(uu|gu)?id$/, '');
  const twin = getRelations(resource).find(
    (other) =>
      other !== relation && other.target === relation.target && toStem(other) === toStem(relation),
  );
  const [reference] = twin && !twin.isList && !relation.isList ? listReferences(row, twin) : [];
  if (!twin || reference === undefined) return undefined;
  const missing = { [twin.targetKey]: getReferencedKey(reference, twin) };
  return toOnlyReference(world.resolve(reference, twin) ?? missing, relation);
}

function findInherited(resource: Resource, row: Row, { name }: Field, world: World): unknown {
  if (!INHERITED_NAME.test(name)) return undefined;
  for (const relation of getRelations(resource)) {
    for (const reference of listReferences(row, relation)) {
      const related = world.resolve(reference, relation);
      const value = related && getOwn(related, name);
      if (value !== undefined && value !== null) return value;
    }
  }
  return undefined;
}

function deriveFromTitle(resource: Resource, row: Row, field: Field): string | undefined {
  const title = findTitle(resource, row);
  if (title === undefined) return undefined;
  const words = snakeCase(field.name);
  if (/^(slug|handle)$/.test(words)) return slugify(title);
  return /^(display|display_name)$/.test(words) && !isWrittenByClient(resource, field)
    ? title
    : undefined;
}

/** Collects the defaults that a request's schema gives, by the field that each is for. */
export function listRequestDefaults(resource: Resource, request: Outline): Change[] {
  return listViewFields(request).flatMap((sent) => {
    const value = sent.outline.find('default');
    const field = value === undefined ? undefined : findWrittenField(resource, sent);
    return field && fits(field.outline, value) ? { path: field.path, value } : [];
  });
}

/** Fills in the fields of a new row that neither the client nor the path has given. */
export function completeNewRow(resource: Resource, given: Row, world: World): Row {
  const now = Date.now();
  const generated = world.model.seeds.generateRow(resource, given, false);
  const relations = new Map(
    getRelations(resource).map((relation) => [toDotted(relation.path), relation]),
  );
  let row = given;
  for (const field of listOwnFields(resource, given)) {
    const { name, path, outline } = field;
    if (getAt(row, path) !== undefined || getSynonyms(resource).has(toDotted(path))) continue;
    const relation = relations.get(toDotted(path));
    const slot = {
      name,
      outline,
      isRequired: isRequiredField(resource, field),
      // A reference that nobody has set is empty, also where only the server could set it.
      isClients: relation !== undefined || isWrittenByClient(resource, field),
      generated: getAt(generated, path),
      example: getAt(findNewRowExample(resource), path),
      options: getKnownOptions(resource).get(field),
      noun: resource.noun,
    };
    const derived =
      deriveFromTitle(resource, row, field) ?? findInherited(resource, row, field, world);
    // A row that paths name by something else still has its id.
    const isOwnId = ['id', `${resource.noun}id`].includes(normalizeName(name)) && !relation;
    const value =
      (isOwnId ? slot.generated : undefined) ??
      (relation && copyTwinReference(resource, row, relation, world)) ??
      (relation && chooseReference(resource, relation, world)) ??
      (derived !== undefined && fits(outline, derived) ? derived : createBlank(slot, now));
    const isEmptyReference =
      relation !== undefined && isObject(value) && Object.keys(value).length === 0;
    if (value !== undefined && !isEmptyReference) row = withValueAt(row, path, value);
  }
  return row;
}
