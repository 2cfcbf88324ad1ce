import { nearestPath } from '../contract/nearest-path.ts';
import type { Exchange, Responder } from '../exchange/exchange.ts';
import { Problem } from '../http/problem.ts';
import { listOf } from '../schema/wording.ts';
import type { Stubs } from './stubs.ts';

function reasonFor({ allowed, request: { method, path }, contract }: Exchange): string {
  if (contract.roots.length === 0) return 'No stub matches the request.';
  if (allowed.length > 0) return `${path} takes ${listOf(allowed)}, not ${method}.`;
  const nearest = nearestPath(contract.operations, path);
  return `The spec has no path ${path.slice(0, 200)}. ${nearest ? `Did you mean ${nearest}?` : '"apimock routes" lists the paths that it has.'}`;
}

/** The last resort for a request that the contract has no operation for: a file of `__files`, or a refusal. */
export function noRouteResponder(stubs: Stubs): Responder {
  return {
    name: 'file',
    respond(exchange) {
      const { route, allowed } = exchange;
      const file = route ? undefined : stubs.loaded()?.staticFile(exchange);
      if (route || file) return file;
      const detail = `${reasonFor(exchange)} ${stubs.loaded()?.explainMiss(exchange) ?? ''}`.trim();
      throw allowed.length > 0
        ? new Problem('NO_METHOD_MATCHED_ERROR', detail, {}, ['allow', allowed.join(', ')])
        : new Problem('NO_PATH_MATCHED_ERROR', detail);
    },
  };
}
