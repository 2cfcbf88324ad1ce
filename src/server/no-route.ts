import { nearestPath } from '../contract/nearest-path.ts';
import type { Responder } from '../exchange/exchange.ts';
import { Problem } from '../http/problem.ts';
import { listOf } from '../schema/wording.ts';

/** Refuses a request for which the contract has no operation. */
export const noRouteResponder: Responder = {
  name: 'router',
  respond({ route, allowed, request: { method, path }, contract }) {
    if (route) return undefined;
    if (allowed.length > 0) {
      throw new Problem('NO_METHOD_MATCHED_ERROR', `${path} takes ${listOf(allowed)}, not ${method}.`, {}, [
        'allow',
        allowed.join(', '),
      ]);
    }
    const nearest = nearestPath(contract.operations, path);
    const help = nearest ? `Did you mean ${nearest}?` : '"apimock routes" lists the paths that it has.';
    throw new Problem('NO_PATH_MATCHED_ERROR', `The contract has no path ${path.slice(0, 200)}. ${help}`);
  },
};
