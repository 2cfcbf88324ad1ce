import { extname, resolve } from 'node:path';
import { decodeText, refuseForeignEncoding } from '../contract/files/decode.ts';
import { readLocalFile } from '../contract/files/read.ts';
import { findOperation } from '../contract/find-operation.ts';
import { InputError } from '../contract/input-error.ts';
import type { Contract } from '../contract/load.ts';
import type { Operation } from '../contract/model.ts';
import { Router } from '../contract/router.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { isObject } from '../http/json.ts';
import { messageOf } from '../http/problem.ts';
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
  const { createJiti } = await import('jiti');
  try {
    const filename = resolve(path);
    const loaded = await createJiti(filename, { moduleCache: false, fsCache: false }).evalModule(source, {
      filename,
      ext: extname(path).toLowerCase(),
      async: true,
      forceTranspile: true,
    });
    const { default: handlers = loaded } = loaded as { default?: unknown };
    if (!isObject(handlers) || Object.keys(handlers).length === 0)
      throw new Error('it must export an object of functions');
    return { ...handlers } as Handlers;
  } catch (error) {
    throw new InputError(`Cannot load ${path}: ${messageOf(error)}`);
  }
}

/** Finds the handler for a request. Throws an InputError for a name that is neither an operation nor a route. */
export function tabulate(handlers: Handlers, contract: Contract): (exchange: Exchange) => FoundHandler | undefined {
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
      if (!method || !path) throw new InputError(`A handler has no operation. ${messageOf(error)}`);
      const route = { name, method, path: path.replace(/\/:(\w+)/g, '/{$1}') } as Operation;
      named.set(route, [name, handler]);
      for (const basePath of new Set(['', ...contract.operations.flatMap(({ basePaths }) => basePaths)]))
        router.add(route, basePath);
    }
  }
  return ({ route, request }) => {
    const found = route && named.has(route.operation) ? route : router.match(request.method, request.path).routes[0];
    const [name, handler] = (found && named.get(found.operation)) ?? [];
    return found && name && handler ? { name, handler, pathValues: found.pathValues } : undefined;
  };
}
