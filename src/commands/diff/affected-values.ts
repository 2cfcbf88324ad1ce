// Finds the values in recorded traffic that a difference between two schemas affects.
import { asArray, isObject } from '../../base/json.ts';
import { accepts } from '../../core/schema/validator.ts';
import { isHarmful } from './change.ts';
import type { Difference } from './schemas/difference.ts';
import type { Edge, PairNode } from './schemas/graph.ts';
import { isAccepted } from './schemas/types.ts';
import { collect, getKind, type Variant } from './schemas/variants.ts';
import { findRefusal } from './witness/find-witness.ts';

function isOfVariant(value: unknown, variant: Variant | undefined, { flow }: PairNode): boolean {
  if (!variant) return true;
  const { kind, tag, branches } = variant;
  if (getKind(value) !== kind) return false;
  if (tag && isObject(value)) return value[tag.propertyName] === tag.value;
  return branches.every((branch) => accepts(branch, value, flow));
}

function listChildren(value: unknown, { step, variants }: Edge): unknown[] {
  if (step.kind === 'same') return [value];
  if (step.kind === 'item') return asArray(value).filter((_, i) => i === (step.index ?? i));
  const entries = isObject(value) ? Object.entries(value) : [];
  if (step.kind === 'key') return entries.map(([name]) => name);
  const isWanted = (name: string): boolean =>
    step.kind === 'property'
      ? name === step.name
      : !collect(variants.old, 'properties').some((map) => map.has(name));
  return entries.filter(([name]) => isWanted(name)).map(([, child]) => child);
}

/**
 * Finds all values that a pair of schemas applies to. A recursive schema may apply at any depth.
 */
export function findValues(root: PairNode, value: unknown, wanted: PairNode): unknown[] {
  const found: unknown[] = [];
  const visit = (node: PairNode, current: unknown, inPlace: readonly PairNode[]): void => {
    if (node === wanted) found.push(current);
    for (const edge of node.edges) {
      if (!edge.target.hasChanged || inPlace.includes(edge.target)) continue;
      const children = listChildren(current, edge);
      if (children.length === 0 || !isOfVariant(current, edge.variants.old, node)) continue;
      for (const child of children)
        visit(edge.target, child, edge.step.kind === 'same' ? [...inPlace, node] : []);
    }
  };
  if (value !== undefined) visit(root, value, []);
  return found;
}

export function isAffected(
  value: unknown,
  node: PairNode,
  difference: Difference,
  isStub: boolean,
): boolean {
  const { rule, effect, property, variants, detail } = difference;
  if (rule === 'default') return false;
  const hasProperty = property !== undefined && isObject(value) && Object.hasOwn(value, property);
  if (detail === 'removed') return hasProperty && isOfVariant(value, variants.old, node);
  // What was recorded cannot show what the new API will answer, so each reader of the place counts.
  if (node.flow === 'response' && !isStub) {
    return (
      isHarmful(effect, node.flow) &&
      (property === undefined || isOfVariant(value, variants.old, node))
    );
  }
  const isOfBranch = !variants.old?.branches.length || isOfVariant(value, variants.old, node);
  return (
    isOfBranch &&
    isAccepted(node, 'old', value) &&
    findRefusal(node, 'new', difference, value) !== undefined
  );
}
