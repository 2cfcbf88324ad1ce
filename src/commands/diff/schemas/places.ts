// Walks from a body or a parameter to the differences below it, and names their places.
import { memoize } from '../../../base/memo.ts';
import { splitPointer } from '../../../base/source.ts';
import type { Path } from '../../../core/schema/errors.ts';
import { type Schema, withAllOf } from '../../../core/schema/schema.ts';
import { formatPath } from '../../../core/validation/violation.ts';
import type { Version } from '../change.ts';
import type { Difference, Step } from './difference.ts';
import type { Edge, PairNode } from './graph.ts';

interface Place {
  /** The place in the message, such as `body.items[].price`. */
  place: string;
  /** The place in the nearest named schema, such as `Book.price`. */
  named: string | undefined;
}

/** A pair of schemas, and the shortest way to it. */
export interface Reached extends Place {
  node: PairNode;
  depth: number;
  from?: { parent: Reached; edge: Edge };
}

const INSIDE_NAMED =
  /^(\/components\/schemas|\/definitions)\/[^/]+(?=(\/(allOf|oneOf|anyOf)\/\d+)+$)/;

/** The name of a schema, or of the one whose `allOf` or union it is written in. */
const getName = ({ name, source }: Schema): string | undefined =>
  name ?? splitPointer(INSIDE_NAMED.exec(source.pointer)?.[0] ?? '').at(-1);

/** A change is told under a schema's name only if both specs have that schema at the place. */
function findSharedName(
  { holder, variants }: Edge | Difference,
  node: PairNode,
): string | undefined {
  const name = holder && getName(holder);
  const isIn = (version: Version): boolean =>
    (variants[version]?.members ?? withAllOf(node[version])).some(
      (member) => getName(member) === name,
    );
  return name !== undefined && isIn('old') && isIn('new') ? name : undefined;
}

function toKeys(step: Step): Path {
  if (step.kind === 'property') return [step.name];
  if (step.kind === 'item') return [step.index ?? 0];
  return step.kind === 'same' ? [] : ['*'];
}

/** In a heavily linked spec, each operation passes the same edges. */
const getMoves = memoize((node: PairNode) => {
  const describe = (move: Edge | Difference) => {
    const keys = 'step' in move ? toKeys(move.step) : [move.property ?? []].flat();
    return { name: findSharedName(move, node), ending: formatPath(['_', ...keys], true).slice(1) };
  };
  return memoize(describe);
});

/** Names the place that an edge leads to, or that a difference is about. */
export function advance({ node, place, named }: Reached, move: Edge | Difference): Place {
  const { name = named, ending } = getMoves(node)(move);
  return { place: place + ending, named: name === undefined ? undefined : name + ending };
}

/** Lists the pairs with differences that a pair leads to, the nearest first. */
export function findChanged(root: PairNode, start: Path): Reached[] {
  const reached = new Map<PairNode, Reached>();
  reached.set(root, { node: root, depth: 0, place: formatPath(start, true), named: undefined });
  // The loop also visits the pairs that it adds.
  for (const parent of reached.values()) {
    for (const edge of parent.node.edges) {
      const node = edge.target;
      if (!node.hasChanged || reached.has(node)) continue;
      const { place, named } = advance(parent, edge);
      reached.set(node, { node, depth: parent.depth + 1, place, named, from: { parent, edge } });
    }
  }
  return [...reached.values()].filter(({ node }) => node.differences.length > 0);
}
