import { decodeText, refuseForeignEncoding } from '../../base/documents/decode.ts';
import { errorMessage } from '../../base/error-message.ts';
import { InputError } from '../../base/input-error.ts';
import { isObject } from '../../base/json.ts';
import { findOperation } from '../../core/contract/find-operation.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { Router } from '../../core/contract/router.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import { readLocalFile } from '../../core/platform/locations.ts';
import { requireCapability } from '../../core/platform/platform.ts';
import type { Handler, Handlers } from './types.ts';

export interface FoundHandler {
  name: string;
  handler: Handler;
  pathValues: ReadonlyMap<string, string>;
}

/** Reads JavaScript or TypeScript afresh each time, so that an edit shows. */
export async function importHandlers(path: string): Promise<Handlers> {
  const bytes = readLocalFile(path);
  refuseForeignEncoding(path, bytes);
  const source = decodeText(bytes);
  const evaluateModule = requireCapability('evaluateModule', 'Loading a file of handlers');
  try {
    const loaded = await evaluateModule(source, path);
    const { default: handlers = loaded } = loaded as { default?: unknown };
    if (!isObject(handlers) || Object.keys(handlers).length === 0)
      throw new Error('it must export an object of functions');
    return { ...handlers } as Handlers;
  } catch (error) {
    throw new InputError(`Cannot load ${path}: ${errorMessage(error)}`);
  }
}

/** Finds the handler for a request. Throws an InputError for a name that is neither an operation nor a route. */
export function tabulate(
  handlers: Handlers,
  contract: Contract,
): (exchange: Exchange) => FoundHandler | undefined {
  const router = new Router();
  const named = new Map<Operation, [string, Handler]>();
  for (const [name, handler] of Object.entries(handlers)) {
    if (typeof handler !== 'function')
      throw new InputError(
        `The handler "${name}" is not a function. A file's default export must be an object of functions.`,
      );
    const [, method, path] = /^([A-Z]+) (\/\S*)$/.exec(name) ?? [];
    try {
      named.set(findOperation(contract, name), [name, handler]);
    } catch (error) {
      if (!method || !path)
        throw new InputError(`A handler has no operation. ${errorMessage(error)}`);
      const route = { name, method, path: path.replace(/\/:(\w+)/g, '/{$1}') } as Operation;
      named.set(route, [name, handler]);
      for (const basePath of new Set([
        '',
        ...contract.operations.flatMap(({ basePaths }) => basePaths),
      ]))
        router.add(route, basePath);
    }
  }
  return ({ route, request }) => {
    const found =
      route && named.has(route.operation)
        ? route
        : router.match(request.method, request.path).routes[0];
    const [name, handler] = (found && named.get(found.operation)) ?? [];
    return found && name && handler ? { name, handler, pathValues: found.pathValues } : undefined;
  };
}
