// In which order operations are called, so that each finds the items that it needs.
import type { Operation } from '../../core/contract/model.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { listReferencedNouns } from './body-filler.ts';
import type { Client } from './client.ts';
import { looksLikeCreation } from './creating-requests.ts';
import { listLinkTargets } from './links.ts';
import { getDepth, isSafe, listPathParameters } from './path-templates.ts';

const createsItems = ({ contract, planner }: Client, operation: Operation): boolean =>
  looksLikeCreation(operation, contract.operations) ||
  planner.writeTargets.mayCreateByName(operation);

/** Creations and reads supply values, and come first. Deletions come last. */
export function splitIntoPhases(
  client: Client,
  operations: readonly Operation[],
): Record<'supplying' | 'changing' | 'deleting', Operation[]> {
  const sorted = operations.toSorted((a, b) => getDepth(a) - getDepth(b));
  const creations = sorted.filter((operation) => createsItems(client, operation));
  const others = sorted.filter((operation) => !isSafe(operation) && !creations.includes(operation));
  return {
    supplying: [...creations, ...sorted.filter(isSafe)],
    changing: others.filter(({ method }) => method !== 'DELETE'),
    deleting: others.filter(({ method }) => method === 'DELETE'),
  };
}

function listNeededNouns({ planner, sources }: Client, operation: Operation): string[] {
  const { parameters, body } = operation.details();
  const outline = getOutline(body?.content[0]?.schema);
  const inputs = [
    ...parameters
      .filter(({ required, in: place }) => required && place !== 'path')
      .map(({ name }) => name),
    ...[...outline.propertyNames].filter((name) => outline.requires(name)),
  ];
  return [
    ...listPathParameters(operation).flatMap((parameter) =>
      planner.guesses.listNouns(operation, parameter),
    ),
    ...inputs.flatMap((name) => listReferencedNouns(sources, operation, name)),
  ];
}

/** Adds the lists and creations that the chosen operations need for their ids. */
export function withSuppliers(
  client: Client,
  chosen: Operation[],
  callable: Operation[],
): Operation[] {
  const needed = new Set(chosen);
  if (needed.size === callable.length) return chosen;
  // The loop also visits the operations that it adds.
  for (const operation of needed) {
    const nouns = listNeededNouns(client, operation);
    const hasNoun = (other: Operation): boolean =>
      client.sources.known.listNouns(other).some((noun) => nouns.includes(noun));
    const supplies = (other: Operation): boolean =>
      (isSafe(other) || (!isSafe(operation) && createsItems(client, other))) &&
      getDepth(other) <=
        getDepth(operation) - Number(isSafe(other) && operation.path.includes('{')) &&
      hasNoun(other);
    for (const other of callable) {
      const links = isSafe(other) && listLinkTargets(other, client.contract).includes(operation);
      if (links || supplies(other)) needed.add(other);
    }
  }
  return callable.filter((operation) => needed.has(operation));
}
