import { didYouMean } from '../../base/nearest.ts';
import { Problem } from '../http/problem.ts';
import type { Contract } from './load.ts';
import type { Operation } from './model.ts';

/**
 * Finds an operation by its operationId, or by a name such as `GET /books/{bookId}`. Throws a
 * Problem if there is none.
 */
export function findOperation(
  { operations }: Pick<Contract, 'operations'>,
  wanted: string,
): Operation {
  const name = wanted.replace(/^[a-z]+(?= )/, (method) => method.toUpperCase());
  const found =
    operations.find((operation) => operation.operationId === wanted) ??
    operations.find((operation) => operation.name === name);
  if (found) return found;
  const known = operations
    .flatMap((operation) => [operation.operationId, operation.name])
    .filter((knownName) => knownName !== undefined);
  throw new Problem(
    'UNPROCESSABLE_ENTITY',
    `The contract has no operation "${wanted}".${didYouMean(wanted, known)}`,
  );
}
