// Chooses the rows that initial rows refer to. Each choice is a function of the row's position
// alone, so collections can refer to each other in circles, and every replica chooses the same.
import { hashText, mixSeed, Random } from '../../base/random.ts';
import type { Row } from './collection.ts';
import { getParentRelations, getRelations, type Relation } from './infer/relations.ts';
import { getReferencedKey, listReferences } from './references.ts';
import type { Resource } from './resource.ts';

/** Gives the initial rows of a resource, with at least their keys and what examples say of them. */
export type GetSketches = (resource: Resource) => readonly Row[];

const MAX_HOPS = 3;
const ROWS_PER_PARENT = 2;

function findGiven(sketches: GetSketches, row: Row | undefined, relation: Relation): number[] {
  const targets = sketches(relation.target);
  const indexes = listReferences(row ?? {}, relation).map((reference) => {
    const wanted = String(getReferencedKey(reference, relation));
    return targets.findIndex((target) => String(target[relation.targetKey]) === wanted);
  });
  return indexes.includes(-1) ? [] : indexes;
}

/** A comment's project is that of its issue, if the issue has one too. */
function findThroughOther(
  sketches: GetSketches,
  resource: Resource,
  relation: Relation,
  index: number,
  hops: number,
): number | undefined {
  const parents = getParentRelations(resource);
  const isParent = parents.includes(relation);
  const isSameKind = (other: Relation): boolean =>
    other.target === relation.target &&
    !other.isList &&
    (other.name === relation.name || isParent || !relation.outline);
  // A parent follows only from another parent, or else some would get no rows.
  const others = isParent ? parents : [...parents, ...getRelations(resource)];
  for (const via of others) {
    if (via.isList || via.target === resource || via.target === relation.target) continue;
    const onward = getRelations(via.target).find(isSameKind);
    if (onward && isParent && !getParentRelations(via.target).includes(onward)) continue;
    // Two collections that refer to each other must not both wait for the other.
    if (!onward || getParentRelations(via.target).some(({ target }) => target === resource))
      continue;
    const [viaIndex] = chooseTargets(sketches, resource, via, index, hops + 1);
    if (viaIndex !== undefined)
      return chooseTargets(sketches, via.target, onward, viaIndex, hops + 1)[0];
  }
  return undefined;
}

/** Returns the positions of the rows that the row at `index` refers to. */
export function chooseTargets(
  sketches: GetSketches,
  resource: Resource,
  relation: Relation,
  index: number,
  hops = 0,
): number[] {
  const ownRows = sketches(resource);
  const count = sketches(relation.target).length;
  const given = findGiven(sketches, ownRows[index], relation);
  if (given.length > 0 || count === 0) return given;
  const random = new Random(mixSeed(hashText(relation.name), index));
  const isParent = getParentRelations(resource).includes(relation);
  if (relation.target === resource) {
    // The first rows are the roots, and later ones refer to them.
    const roots = Math.ceil(count / 3);
    return index < roots ? [] : [index % roots];
  }
  const agreed =
    hops < MAX_HOPS && !relation.isList
      ? findThroughOther(sketches, resource, relation, index, hops)
      : undefined;
  if (agreed !== undefined) return [agreed];
  // Children are dealt out evenly, to as many parents as can get two each.
  const parentCount = Math.min(count, Math.ceil(ownRows.length / ROWS_PER_PARENT));
  if (isParent) {
    // An example may name its own parent, and the first parents should still get two.
    const earlier = ownRows.slice(0, index);
    const dealt = earlier.filter((row) => findGiven(sketches, row, relation).length === 0);
    return [dealt.length % parentCount];
  }
  const pick = (): number => random.int(0, count - 1);
  return relation.isList ? [...new Set([pick(), pick()])] : [pick()];
}
