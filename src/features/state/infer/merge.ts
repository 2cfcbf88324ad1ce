// The second step of inference: a list under another name or schema, such as `/pet/findByStatus`,
// often shows the rows of a collection that has paths for its items.
import { memoize } from '../../../base/memo.ts';
import { normalizeName } from '../../../base/names.ts';
import { guessItem, toNoun } from '../envelope.ts';
import { getRequestOutline } from '../operations.ts';
import type { Resource } from '../resource.ts';
import type { Candidate } from './collections.ts';
import { type Entities, listSchemaNouns, measureOverlap } from './entities.ts';

const MIN_OVERLAP = 0.7;

const hasItemPaths = ({ actions }: Candidate): boolean =>
  [...actions.keys()].some(({ idParameter }) => idParameter);

/** A POST that sends only ids links rows that exist, and must not create one. */
function createsRows({ actions, group }: Candidate, target: Resource): boolean {
  return [...actions].every(([{ operation }, action]) => {
    if (action !== 'create') return true;
    const { propertyNames } = guessItem(getRequestOutline(operation), toNoun(group.word)).outline;
    const sendsOnlyIds = [...propertyNames].every((name) => /ids?$/i.test(name));
    return !sendsOnlyIds && measureOverlap(propertyNames, target) >= 0.5;
  });
}

// Each list is compared with each collection, so these are worked out once.
const getNoun = memoize(({ group }: Candidate) => toNoun(group.word));
const getPathPrefix = memoize(({ group }: Candidate) => `${group.key.replace(/(\/\{\})+$/, '')}/`);

/** Scores how surely a list shows the rows of a resource. Zero means that it does not. */
function scoreMatch(candidate: Candidate, owner: Candidate): number {
  const { group, views } = candidate;
  const target = owner.resource as Resource;
  const [view] = views;
  if (!view) return 0;
  const hasSameNoun = getNoun(candidate) === target.noun;
  const isBelow = group.key.startsWith(getPathPrefix(owner));
  const nouns = listSchemaNouns(view);
  const sharesSchema = target.views.some((other) =>
    listSchemaNouns(other).some((noun) => nouns.includes(noun)),
  );
  // A schema such as `Lookup` may serve many collections, so its name has to fit too.
  const isNamedForTarget = nouns.some((noun) => noun.includes(target.noun));
  const isFinder =
    isBelow &&
    group.members[0]?.parents.length === owner.group.members[0]?.parents.length &&
    FINDER_WORD.test(normalizeName(group.word));
  if (!hasSameNoun && !isFinder && !(sharesSchema && (isBelow || isNamedForTarget))) return 0;
  const overlap = measureOverlap(view.propertyNames, target);
  if (overlap < MIN_OVERLAP || !(hasSameNoun || createsRows(candidate, target))) return 0;
  return overlap + Number(sharesSchema) + Number(hasSameNoun) + Number(isBelow);
}

const FINDER_WORD = /^(find|search|by|list|all|query|filter|feed|mine|my|recent|latest|get)/;

function findTarget(candidate: Candidate, owners: Candidate[]): Resource | undefined {
  let best: Resource | undefined;
  let bestScore = 0;
  for (const owner of owners) {
    const score = owner.resource === candidate.resource ? 0 : scoreMatch(candidate, owner);
    if (score <= bestScore) continue;
    best = owner.resource;
    bestScore = score;
  }
  return best;
}

/**
 * Joins each list to the entity that it shows. `keptNames` are collections that a data file has
 * rows for. They stay apart, so that the file opens as it was saved.
 */
export function mergeLists(
  candidates: Candidate[],
  entities: Entities,
  keptNames: ReadonlySet<string>,
): void {
  const collections = candidates.filter(
    ({ isSingleton, resource }) => !isSingleton && !resource?.pathWord,
  );
  const withItems = new Set(collections.filter(hasItemPaths).map(({ resource }) => resource));
  const isOwner = ({ resource, actions }: Candidate): boolean =>
    resource !== undefined && (withItems.has(resource) || [...actions.values()].includes('create'));
  const owners = collections.filter(isOwner);
  for (const candidate of collections) {
    const { resource: own, group, actions, views } = candidate;
    const isDeclared = group.members.some(({ overrides }) => overrides.name ?? overrides.id);
    if (isDeclared || hasItemPaths(candidate) || (own && withItems.has(own)) || actions.size === 0)
      continue;
    const others = isOwner(candidate)
      ? owners.filter(({ resource }) => withItems.has(resource))
      : owners;
    const target = findTarget(candidate, others);
    if (!target) continue;
    if (own && !absorb(target, own, keptNames)) continue;
    target.views = [...new Set([...target.views, ...views])];
    for (const other of candidates) {
      if (other === candidate || (own && other.resource === own)) other.resource = target;
    }
    if (own) entities.all.splice(entities.all.indexOf(own), 1);
  }
}

/** The joined resource takes the plainer name. Returns false if the other name has to stay. */
function absorb(target: Resource, own: Resource, keptNames: ReadonlySet<string>): boolean {
  const takesName =
    target.name.includes('.') && !own.name.includes('.') && own.noun === target.noun;
  const dropped = takesName ? target.name : own.name;
  if (keptNames.has(dropped)) return false;
  target.aliases.push(dropped, ...own.aliases);
  if (takesName) target.name = own.name;
  return true;
}
