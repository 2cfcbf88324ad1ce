import { asArray, asObject } from '../../../base/json.ts';
import { findSchemaErrors, type SchemaError } from '../../../core/schema/errors.ts';
import type { Side } from '../../../core/schema/schema.ts';
import { describeMismatch, formatPath } from '../../../core/validation/violation.ts';
import { getReceiver, getSender, type Witness } from '../change.ts';
import type { Difference } from '../schemas/difference.ts';
import type { Edge, PairNode } from '../schemas/graph.ts';
import type { Reached } from '../schemas/places.ts';
import { isAccepted } from '../schemas/types.ts';
import { fillList, listCandidates, OTHER_KEY } from './candidates.ts';
import { putFirst, sampleVariant } from './samples.ts';

/** The validator may name another keyword of the same family as the one that has changed. */
const FAMILIES = [
  ['type', 'enum', 'const', 'not'],
  ['minimum', 'exclusiveMinimum'],
  ['maximum', 'exclusiveMaximum'],
  ['additionalProperties', 'unevaluatedProperties'],
];

/** A change of these shows as an error of whatever keyword is inside them. */
const WRAPPERS = new Set([
  'oneOf',
  'anyOf',
  'if',
  'dependentSchemas',
  'patternProperties',
  'discriminator',
]);

function isCausedBy(error: SchemaError, { rule, property, detail, values }: Difference): boolean {
  if (detail === 'overlap') return error.rule === 'oneOf' && error.path.length === 0;
  if (WRAPPERS.has(rule) || values) return true;
  const family = FAMILIES.find((rules) => rules.includes(rule)) ?? [rule];
  const isAtPlace = error.path.length === 0 || /Properties$|equired$|Names$/.test(rule);
  const isAtProperty = property === undefined || error.path[0] === property;
  return family.includes(error.rule) && error.path.length < 2 && isAtPlace && isAtProperty;
}

/** Finds the error with which one side refuses a value because of a difference. */
export function findRefusal(
  node: PairNode,
  version: 'old' | 'new',
  difference: Difference,
  value: unknown,
): SchemaError | undefined {
  if (isAccepted(node, version, value)) return undefined;
  // The validator explains a union by its closest branch, which may not be the one that has
  // changed.
  return [...node[version], ...(difference.variants[version]?.branches ?? [])]
    .flatMap((schema) => findSchemaErrors(schema, value, node.flow, []))
    .find((error) => isCausedBy(error, difference));
}

/** Puts a value into the smallest one around it that the sender accepts. */
function embed(child: unknown, { step, variants }: Edge, flow: Side): unknown {
  const variant = variants[getSender(flow)];
  if (step.kind === 'same' && variant.kind !== 'object') return child;
  const base = sampleVariant(variant, flow);
  switch (step.kind) {
    case 'property':
      return putFirst(base, step.name, child);
    case 'otherProperty':
      return putFirst(base, OTHER_KEY, child);
    case 'key':
      return putFirst(base, String(child), 'string');
    case 'same':
      return { ...asObject(base), ...asObject(child) };
    case 'item': {
      const tupleLength = Math.max(
        0,
        ...variant.members.map(({ rules }) => rules.prefixItems?.length ?? 0),
      );
      const index = step.index ?? tupleLength;
      const start = asArray(base);
      return fillList(variant, flow, Math.max(start.length, index + 1), start).with(index, child);
    }
  }
}

/**
 * Searches for a whole message that its sender's spec accepts and its receiver's refuses, because
 * of one difference. The validator confirms both, at the changed place and for the whole.
 */
export function findWitness(
  root: PairNode,
  reached: Reached,
  difference: Difference,
): Pick<Witness, 'acceptedBy' | 'value' | 'part' | 'refusal'> | undefined {
  const { node } = reached;
  const sender = getSender(root.flow);
  const receiver = getReceiver(root.flow);
  for (const part of listCandidates(difference, root.flow)) {
    const error = findRefusal(node, receiver, difference, part);
    if (!error || !isAccepted(node, sender, part)) continue;
    let value = part;
    for (let { from } = reached; from; from = from.parent.from)
      value = embed(value, from.edge, root.flow);
    const isConfirmed =
      root[sender].every((schema) => findSchemaErrors(schema, value, root.flow, []).length === 0) &&
      !isAccepted(root, receiver, value);
    if (!isConfirmed) continue;
    const refusal = [formatPath(error.path), describeMismatch(error)].filter(Boolean).join(': ');
    return { acceptedBy: sender, value, part, refusal };
  }
  return undefined;
}
