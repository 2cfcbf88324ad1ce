// Turns the differences below a body or a parameter into observations.
import type { Source } from '../../base/source.ts';
import type { Path } from '../../core/schema/errors.ts';
import type { Schema } from '../../core/schema/schema.ts';
import { findValues, isAffected } from './affected-values.ts';
import { isHarmful, mapPair, type Pair } from './change.ts';
import { findOwner, type MessageContext, type Observation, type Traffic } from './observation.ts';
import type { Difference, Weight, WireFormat } from './schemas/difference.ts';
import { advance, findChanged, type Reached } from './schemas/places.ts';
import { findWitness } from './witness/find-witness.ts';

/** A body, a parameter or a header that both specs have. */
export interface Part {
  /** `['body']` or `['query', 'limit']` */
  path: Path;
  schemas: Pair<Schema | undefined>;
  /** Where it is declared in the new spec. */
  source: Source;
  format: WireFormat;
  /** Its value in some traffic, if it has one there. */
  read(traffic: Traffic): unknown;
}

const SAFE = { level: 'safe', provenLevel: undefined } as const;

const LEVELS: Record<Weight, Pick<Observation, 'level' | 'provenLevel'>> = {
  breaking: { level: 'breaking', provenLevel: 'breaking' },
  warning: { level: 'warning' },
  doubtful: { level: 'warning', provenLevel: 'breaking' },
  suspectedBreaking: { level: undefined, provenLevel: 'breaking' },
  suspectedWarning: { level: undefined, provenLevel: 'warning' },
};

/** Finds the closest place in the new spec. A schema that was removed leaves only its parent. */
function findSource({ source, variants }: Difference, { node, from }: Reached): Source | undefined {
  const schema = variants.new?.branches.at(-1) ?? node.new[0] ?? from?.edge.variants.new.members[0];
  return source ?? schema?.source;
}

export function comparePart(context: MessageContext, part: Part): void {
  const { flow, graph, operations } = context;
  const { operation, side, status } = context.use;
  const schemas = mapPair(part.schemas, (schema) => (schema ? [schema] : []));
  const root = graph.add({ ...schemas, flow, format: part.format });
  for (const reached of findChanged(root, part.path)) {
    const { node, depth } = reached;
    for (const difference of node.differences) {
      const { rule, phrase, detail, effect, weight = 'breaking', removedFrom } = difference;
      const { level, provenLevel } = isHarmful(effect, flow) ? LEVELS[weight] : SAFE;
      const { place, named } = advance(reached, difference);
      const source = findSource(difference, reached) ?? part.source;
      context.observations.push({
        level,
        provenLevel,
        rule,
        subject: named ?? place,
        owner: named === undefined ? findOwner(context, { new: source }) : '',
        phrase,
        detail,
        source,
        removedFrom,
        use: { operation, side, status, place },
        operation: operations.old,
        depth,
        affects: (traffic) =>
          context.includes(traffic) &&
          findValues(root, part.read(traffic), node).some((value) =>
            isAffected(value, node, difference, !traffic.request),
          ),
        findWitness() {
          const found = findWitness(root, reached, difference);
          return found && { operation, side, status, place: reached.place, ...found };
        },
      });
    }
  }
}
