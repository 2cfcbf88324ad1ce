// Each pair of schemas is compared once, however many operations use it and even if it contains
// itself. The pairs form a graph, in which each operation then looks up the changes that it
// reaches.
import { getOrCreate } from '../../../base/memo.ts';
import type { Schema } from '../../../core/schema/schema.ts';
import { compareSchemas } from './compare.ts';
import type { Descent, Difference, SchemaPair } from './difference.ts';
import { Fingerprints } from './fingerprints.ts';

export interface Edge extends Descent {
  target: PairNode;
}

export interface PairNode extends SchemaPair {
  differences: Difference[];
  edges: Edge[];
  parents: PairNode[];
  /** Whether it or anything below it has a difference. */
  hasChanged: boolean;
}

const joinIds = (schemas: readonly Schema[]): string => schemas.map(({ id }) => id).join();

function markChanged(start: PairNode): void {
  const waiting = [start];
  for (const node of waiting) {
    if (node.hasChanged) continue;
    node.hasChanged = true;
    for (const parent of node.parents) waiting.push(parent);
  }
}

export class PairGraph {
  readonly #nodes = new Map<string, PairNode>();
  readonly #fingerprints = new Fingerprints();

  /** Compares two schemas and all below them. */
  add(pair: SchemaPair): PairNode {
    const waiting: PairNode[] = [];
    const root = this.#getNode(pair, waiting);
    for (const node of waiting) {
      const { differences, descents } = compareSchemas(node, this.#fingerprints);
      node.differences = differences;
      for (const descent of descents) {
        if (descent.old.length + descent.new.length === 0) continue;
        const target = this.#getNode({ ...pair, old: descent.old, new: descent.new }, waiting);
        node.edges.push({ ...descent, target });
        target.parents.push(node);
      }
      if (differences.length > 0 || node.edges.some(({ target }) => target.hasChanged))
        markChanged(node);
    }
    return root;
  }

  #getNode(pair: SchemaPair, waiting: PairNode[]): PairNode {
    const key = `${pair.flow} ${pair.format} ${joinIds(pair.old)} ${joinIds(pair.new)}`;
    return getOrCreate(this.#nodes, key, () => {
      const node = { ...pair, differences: [], edges: [], parents: [], hasChanged: false };
      waiting.push(node);
      return node;
    });
  }
}
