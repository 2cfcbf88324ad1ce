// Fixes for a property that is missing, and for one that the spec does not have.
import { asObject } from '../../../base/json.ts';
import { childSource, type Source } from '../../../base/source.ts';
import { quote } from '../../../core/contract/overlay/json-path.ts';
import { selectBranches } from '../../../core/schema/discriminator.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import { type Schema, withAllOf } from '../../../core/schema/schema.ts';
import { isTextType } from '../operations/gather.ts';
import { fromText, Slot } from '../shapes/slot.ts';
import { isApiWord, looksLikeValue } from '../words.ts';
import {
  CANNOT_PATCH,
  type Drift,
  isInPlace,
  type Remedy,
  readRaw,
  remove,
  toTarget,
  update,
} from './fix.ts';
import { describeProperty, findBody, findParentPlace, findPlace, type Place } from './places.ts';

const OTHER_SHAPE = 'the object has none of the documented properties, so it is something else';

const MAY_BE_MAP = 'its name is a value, so the object may be a map';

/** These reasons are about a whole object, which is listed once and not for each property. */
export const REASONS_OF_WHOLE = [OTHER_SHAPE, MAY_BE_MAP];

function hasOtherShape({ value, outline }: Place): boolean {
  const names = Object.keys(asObject(value));
  return (
    names.length > 0 &&
    outline.propertyNames.size > 0 &&
    !names.some((name) => outline.propertyNames.has(name))
  );
}

/** Turns off the `required` of a parameter, a header or a request body. */
export function remedyRequiredFlag(source: Source | undefined, subject: string): Remedy | string {
  if (!source || asObject(readRaw(source)).required !== true) return CANNOT_PATCH;
  const edits = [update(source, { required: false })];
  return { source, key: 'optional', build: () => ({ reason: `${subject} is optional`, edits }) };
}

export function remedyMissing(drift: Drift, source: Source): Remedy | string {
  const name = String(drift.violation.path.at(-1));
  if (hasOtherShape(findParentPlace(drift))) return OTHER_SHAPE;
  const names = readRaw(source);
  // In Swagger 2.0, each field of a form is a parameter.
  if (!Array.isArray(names))
    return remedyRequiredFlag(findPlace(drift).outline.schemas[0]?.source, JSON.stringify(name));
  if (!names.includes(name)) return CANNOT_PATCH;
  return {
    source,
    key: `optional ${name}`,
    build(_, { madeOptional }) {
      const count = (madeOptional.get(names) ?? 0) + 1;
      madeOptional.set(names, count);
      // Before OpenAPI 3.1, the list must not be empty.
      const isLast = count === new Set(names).size;
      const edit = isLast
        ? remove(source)
        : { target: `${toTarget(source)}[?@ == ${quote(name)}]`, remove: true as const };
      return {
        reason: `${describeProperty(findParentPlace(drift).outline, name)} is optional`,
        edits: [edit],
      };
    },
  };
}

/**
 * Finds the most specific schema of an object: the child, not its parent, and the branch that fits.
 */
function findOwner(
  schemas: readonly Schema[],
  value: unknown,
  visited = new Set<Schema>(),
): Schema | undefined {
  const members = withAllOf(schemas).filter((member) => !visited.has(member));
  for (const member of members) visited.add(member);
  const countKnown = (branch: Schema): number =>
    Object.keys(asObject(value)).filter((name) => getOutline(branch).propertyNames.has(name))
      .length;
  for (const member of members) {
    const [branch] =
      selectBranches(member, value)?.toSorted((a, b) => countKnown(b) - countKnown(a)) ?? [];
    const inBranch = branch && findOwner([branch], value, visited);
    if (inBranch) return inBranch;
  }
  const holders = members.filter(({ rules }) => rules.properties);
  const ownPart = holders.find(({ source }) =>
    schemas.some(
      (schema) =>
        source.file === schema.source.file && source.pointer.startsWith(schema.source.pointer),
    ),
  );
  return ownPart ?? holders[0];
}

/** `closed` is the schema that has refused the property, if one has. */
export function remedyUnknown(drift: Drift, closed: Source | undefined): Remedy | string {
  const name = String(drift.violation.path.at(-1));
  const parent = findParentPlace(drift);
  if (hasOtherShape(parent)) return OTHER_SHAPE;
  const source = closed ?? findOwner(parent.outline.schemas, parent.value)?.source;
  if (!source || !isInPlace(source)) return CANNOT_PATCH;
  const properties = childSource(source, 'properties');
  if (readRaw(properties) !== undefined && !isInPlace(properties)) return CANNOT_PATCH;
  const mediaType = findBody(drift).media?.type ?? '';
  if (/xml/.test(mediaType)) return 'XML does not show the types of its values';
  const isText = isTextType(mediaType);
  return {
    source,
    key: `property ${name}`,
    build(drifts, { writer }) {
      const { secrets } = writer.settings;
      const isData = /^[\d-]+$|@.*\./.test(name) || (looksLikeValue(name) && name.length > 20);
      if (isData || (secrets.covers(name) && !isApiWord(name))) return MAY_BE_MAP;
      const slot = new Slot();
      for (const { value } of drifts.map((each) => findPlace(each)))
        slot.add(isText ? fromText(value) : value, secrets);
      const edits = [update(source, { properties: { [name]: writer.write(slot, isText) } })];
      return { reason: `${describeProperty(parent.outline, name)} is a new property`, edits };
    },
  };
}
