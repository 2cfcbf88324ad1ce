// The values that the spec's `links` hand from one operation to another.
import { getOrCreate } from '../../base/memo.ts';
import { splitPointer } from '../../base/source.ts';
import type { Contract } from '../../core/contract/load.ts';
import {
  findResponse,
  type Link,
  type Operation,
  type Parameter,
} from '../../core/contract/model.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import { evaluate } from '../../features/callbacks/runtime-expressions.ts';

function findTarget(
  { operationId, operationRef = '' }: Link,
  { operations }: Contract,
): Operation | undefined {
  if (operationId !== undefined)
    return operations.find((other) => other.operationId === operationId);
  const [, path, method = ''] = splitPointer(percentDecode(operationRef.replace(/^[^#]*#/, '')));
  return operations.find((other) => other.path === path && other.method === method.toUpperCase());
}

export const listLinkTargets = (operation: Operation, contract: Contract): Operation[] =>
  operation
    .details()
    .responses.flatMap(({ links = [] }) => links)
    .flatMap((link) => findTarget(link, contract) ?? []);

function resolve(value: unknown, exchange: Answered): unknown {
  if (typeof value !== 'string') return value;
  if (value.startsWith('$')) return evaluate(value, exchange);
  return value.replace(/\{(\$[^}]*)\}/g, (_, expression) => String(evaluate(expression, exchange)));
}

export class LinkedValues {
  readonly #byOperation = new Map<Operation, Map<string, unknown>>();

  learn(operation: Operation, exchange: Answered): void {
    const response = findResponse(operation.details().responses, exchange.reply.status);
    for (const link of response?.links ?? []) {
      const target = findTarget(link, exchange.contract);
      if (!target) continue;
      const values = getOrCreate(this.#byOperation, target, () => new Map());
      for (const [name, expression] of Object.entries(link.parameters)) {
        const value = resolve(expression, exchange);
        if (value !== undefined && value !== null && !values.has(name)) values.set(name, value);
      }
    }
  }

  /** A link may qualify a name by its place, as in `path.id`. */
  find(operation: Operation, { name, in: place }: Parameter): unknown {
    const values = this.#byOperation.get(operation);
    return values?.get(`${place}.${name}`) ?? values?.get(name);
  }
}
