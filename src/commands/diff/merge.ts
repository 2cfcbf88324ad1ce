// Merges the observations of one change into one entry, with its level, witness and impact.
import { canonicalJson } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { sha256Hex } from '../../base/sha256.ts';
import { toSpecPlace } from '../../base/source.ts';
import { type Change, LEVELS, type Level, type Use, type Witness } from './change.ts';
import type { Observation } from './observation.ts';
import type { RecordedTraffic } from './traffic.ts';

/** A witness may be impossible in one operation and easy in another, so a few are tried. */
const MAX_WITNESS_ATTEMPTS = 4;

const rank = (level: Level | undefined): number => (level ? LEVELS.indexOf(level) : LEVELS.length);

function searchWitness(observations: Observation[]): Witness | undefined {
  const provable = observations.filter(({ provenLevel }) => provenLevel);
  const nearest = provable.sort((a, b) => (a.depth ?? 0) - (b.depth ?? 0));
  for (const observation of nearest.slice(0, MAX_WITNESS_ATTEMPTS)) {
    const witness = observation.findWitness?.();
    if (witness) return witness;
  }
  return undefined;
}

function listUses(observations: Observation[]): Use[] {
  const uses = new Map<string, Use>();
  for (const { use } of observations)
    getOrCreate(uses, `${use.operation}\n${use.side}\n${use.status}`, () => use);
  return [...uses.values()];
}

function toChange(
  identity: string,
  observations: Observation[],
  traffic: RecordedTraffic,
): Change | undefined {
  const witness = searchWitness(observations);
  const getLevel = ({ level, provenLevel }: Observation): Level | undefined =>
    (witness && provenLevel) ?? level;
  // A change that is safe in requests and breaking in responses lists the operations that it
  // breaks.
  const worst = observations.reduce<number>(
    (least, observation) => Math.min(least, rank(getLevel(observation))),
    LEVELS.length,
  );
  const level = LEVELS[worst];
  const deciding = observations.filter((observation) => getLevel(observation) === level);
  const [first] = deciding;
  if (!level || !first) return undefined;
  return {
    id: sha256Hex(identity).slice(0, 12),
    level,
    rule: first.rule,
    subject: first.subject,
    message: `${first.subject} ${first.phrase}`,
    spec: toSpecPlace(first.source),
    removedFrom: toSpecPlace(first.removedFrom),
    operations: listUses(deciding),
    witness,
    ...traffic.findImpact(observations),
  };
}

const countAffected = ({ calls, stubs }: Change): number =>
  (calls?.count ?? 0) + (stubs?.length ?? 0);

/** Returns the worst changes first, and among those the ones that affect the most traffic. */
export function mergeObservations(observations: Observation[], traffic: RecordedTraffic): Change[] {
  const groups = new Map<string, Observation[]>();
  for (const observation of observations) {
    const { owner, subject, rule, detail } = observation;
    // Baselines hold a hash of this, so it has no wording in it. A property that was added or
    // removed is one change, though each side judges it by another rule.
    const isOfPresence =
      (detail === 'added' || detail === 'removed') && observation.depth !== undefined;
    const identity = [owner, subject, isOfPresence ? 'property' : rule, canonicalJson(detail)].join(
      '\n',
    );
    getOrCreate(groups, identity, () => []).push(observation);
  }
  const changes = [...groups].flatMap(
    ([identity, group]) => toChange(identity, group, traffic) ?? [],
  );
  return changes.sort(
    (a, b) => rank(a.level) - rank(b.level) || countAffected(b) - countAffected(a),
  );
}
