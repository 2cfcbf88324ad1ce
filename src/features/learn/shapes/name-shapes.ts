// Finds the objects that are the same thing at different places, merges them and names them.
import { getOrCreate } from '../../../base/memo.ts';
import { singular } from '../../../base/names.ts';
import type { Side } from '../../../core/schema/schema.ts';
import { measureOverlap, takeName, toPascalCase } from '../words.ts';
import type { ObjectShape, Slot } from './slot.ts';

/** A body, and what its operation suggests that it is called. */
export interface Root {
  slot: Slot;
  side: Side;
  /** Such as `Book` or `Error`. */
  name: string;
  /** A lower number is a better name. That of `/books/{id}` beats that of `/books/search`. */
  rank: number;
}

/** One place that holds an object. */
interface Place extends Root {
  /** Whether it is a whole body or an item of a list, which deserve a name even if used once. */
  isProminent: boolean;
}

/** These names say nothing of what they hold. */
const WRAPPER_NAME =
  /^(data|items?|results?|values?|records?|rows|content|entries|list|payload|nodes?|elements|objects|hits|response|body)$/i;
const NESTED_RANK = 2;
const MIN_OBJECTS_OF_MAP = 3;
const MIN_KEYS_OF_MAP = 6;

/** An object is a map if its keys seldom come again and its values are all of one kind. */
function looksLikeMap({ count, properties }: ObjectShape): boolean {
  const slots = [...properties.values()];
  const seenOnce = slots.filter((slot) => slot.count === 1).length;
  const kinds = new Set(slots.flatMap((slot) => [...slot.kinds.keys()]));
  return (
    count >= MIN_OBJECTS_OF_MAP &&
    slots.length >= MIN_KEYS_OF_MAP &&
    kinds.size === 1 &&
    seenOnce > 0.8 * slots.length
  );
}

function listPlaces(roots: readonly Root[]): Place[] {
  const places: Place[] = [];
  const visited = new Set<ObjectShape>();
  const visit = (place: Place): void => {
    const { slot, name, rank } = place;
    if (slot.kind === 'array' && slot.items)
      visit({ ...place, slot: slot.items, isProminent: true });
    const shape = slot.kind === 'object' ? slot.object : undefined;
    if (!shape) return;
    if (looksLikeMap(shape)) shape.makeMap();
    const wrapped = [...shape.properties].find(
      ([key, child]) =>
        (child.object ?? child.items?.object) &&
        (WRAPPER_NAME.test(key) || toPascalCase(singular(key)) === name),
    );
    const isEnvelope = wrapped !== undefined && !shape.properties.has('id');
    const ending = wrapped?.[1].kind === 'array' ? 'List' : toPascalCase(place.side);
    if (shape.properties.size > 0)
      places.push(isEnvelope ? { ...place, name: name + ending } : place);
    if (visited.has(shape)) return;
    visited.add(shape);
    if (shape.values) visit({ ...place, slot: shape.values, isProminent: false });
    for (const [key, child] of shape.properties) {
      const naming =
        WRAPPER_NAME.test(key) && isEnvelope
          ? { name, rank }
          : { name: toPascalCase(singular(key)), rank: NESTED_RANK };
      visit({ ...place, ...naming, slot: child, isProminent: isEnvelope && child === wrapped[1] });
    }
  };
  for (const root of roots) visit({ ...root, isProminent: true });
  return places;
}

/** Whether merging two places would make no conflict of types, and join no unlike objects. */
function areCompatible(
  one: Slot,
  other: Slot,
  assumed: [ObjectShape, ObjectShape][] = [],
): boolean {
  if (!one.kind || !other.kind) return true;
  if (one.kind !== other.kind) return false;
  if (one.items && other.items && !areCompatible(one.items, other.items, assumed)) return false;
  const a = one.object;
  const b = other.object;
  if (!a || !b || a === b || assumed.some(([x, y]) => x === a && y === b)) return true;
  assumed.push([a, b]);
  if (a.values && b.values) return areCompatible(a.values, b.values, assumed);
  if (a.values ?? b.values) return a.properties.size + b.properties.size === 0;
  if (a.properties.size * b.properties.size > 0 && measureOverlap(a.properties, b.properties) < 0.4)
    return false;
  return [...a.properties].every(([name, slot]) => {
    const counterpart = b.properties.get(name);
    return !counterpart || areCompatible(slot, counterpart, assumed);
  });
}

const getShape = ({ slot }: Place): ObjectShape => slot.object as ObjectShape;

/** Many things have only an id and a name, so small objects must also be called alike. */
function isSameThing(one: Place, other: Place): boolean {
  const a = getShape(one).properties;
  const b = getShape(other).properties;
  const isCalledAlike = one.name === other.name;
  if (one.side !== other.side || (!isCalledAlike && Math.min(a.size, b.size) < 4)) return false;
  return measureOverlap(a, b) >= (isCalledAlike ? 0.5 : 0.8) && areCompatible(one.slot, other.slot);
}

function chooseName(places: Place[]): string {
  const countUses = ({ name }: Place): number =>
    places.filter((place) => place.name === name).length;
  const [best] = places.toSorted((a, b) => a.rank - b.rank || countUses(b) - countUses(a)) as [
    Place,
  ];
  const name = best.name || 'Item';
  return best.side === 'request' && !/(Request|Patch)$/.test(name) ? `${name}Input` : name;
}

/**
 * Returns the objects that get a schema of their own. `taken` has the names that a spec uses
 * already.
 */
export function nameShapes(roots: readonly Root[], taken: Set<string>): Map<ObjectShape, string> {
  const distinct: Place[] = [];
  for (const place of listPlaces(roots)) {
    if (distinct.some((known) => getShape(known) === getShape(place))) continue;
    const same = distinct.find((known) => isSameThing(known, place));
    if (same) getShape(same).absorb(getShape(place));
    else distinct.push(place);
  }
  const placesByShape = new Map<ObjectShape, Place[]>();
  for (const place of listPlaces(roots))
    getOrCreate(placesByShape, getShape(place), () => []).push(place);
  const getRank = (places: Place[]): number => Math.min(...places.map(({ rank }) => rank));
  const named = [...placesByShape]
    .filter(([, places]) => places.length > 1 || places[0]?.isProminent)
    .sort(([, a], [, b]) => getRank(a) - getRank(b) || b.length - a.length);
  return new Map(named.map(([shape, places]) => [shape, takeName(chooseName(places), taken)]));
}
