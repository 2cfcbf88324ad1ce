import { createFetchAdapter } from '../adapters/fetch/fetch.ts';
import { nodePlatform } from '../adapters/node/platform.ts';
import { type Listener, listen } from '../adapters/node/server/listener.ts';
import { createService } from '../app/service.ts';
import { isObject } from '../base/json.ts';
import { usePlatform } from '../core/platform/platform.ts';
import { type Control, createControl, DISPOSE } from './control.ts';
import type { MockOptions, ProxyOptions } from './options.ts';
import { parseOptions } from './parse-options.ts';
import { createStartError, listSpecs, parseUpstream, rethrowAsStartError, toLog } from './start.ts';

/** A mock or proxy that runs in this process. `await using` closes it at the end of the block. */
export interface Server<Paths = unknown, Operations = unknown>
  extends Control<Paths, Operations>,
    AsyncDisposable {
  /** The hosts of the spec's `servers`. */
  hosts: string[];
  /** Stops the server and releases its port, files and connections. */
  close(): Promise<void>;
}

const GRACE_MS = 1000;

async function start<Paths, Operations>(
  { spec, handlers, log: onLog, ...given }: MockOptions,
  upstream?: URL,
): Promise<Server<Paths, Operations>> {
  usePlatform(nodePlatform);
  const options = parseOptions(upstream ? 'proxy' : 'mock', {
    ...given,
    handlers: typeof handlers === 'string' ? handlers : undefined,
  });
  const service = await createService({
    specs: listSpecs(spec),
    upstream,
    options,
    log: toLog(onLog),
    handlers: typeof handlers === 'object' ? handlers : undefined,
  });
  let listener: Listener | undefined;
  try {
    if (given.port !== undefined) listener = await listen(service, options);
  } catch (error) {
    await service.close();
    throw error;
  }
  const inProcess = createFetchAdapter(service);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= Promise.all([inProcess.close(), listener?.close(GRACE_MS)]).then(service.close);
    return closing;
  };
  // `.invalid` never resolves, so the global `fetch` cannot reach another server (RFC 6761).
  const control = createControl<Paths, Operations>({
    url: listener?.url ?? 'http://apimock.invalid',
    fetch: inProcess.fetch,
    adminFetch: inProcess.fetch,
  });
  return {
    ...control,
    hosts: service.contract.apis.flatMap(({ hosts }) => hosts),
    close,
    [DISPOSE]: close,
  };
}

/**
 * Starts a mock of an API. With no `port` nothing listens, and the returned `fetch` answers in this
 * process. It rejects with an `ApimockError` if the spec or an option is invalid.
 *
 * To have names, parameters and bodies type-checked, pass the types that openapi-typescript
 * generates, as in `createMock<paths, operations>(…)`.
 *
 * @example
 * ```ts
 * const api = await createMock({ spec: 'openapi.yaml' });
 * await api.operation('getBook').reply(200, { bookId: 1, title: 'Dune' });
 * const response = await api.fetch('/books/1');
 * await api.close();
 * ```
 */
export async function createMock<Paths = unknown, Operations = unknown>(
  options: MockOptions = {},
): Promise<Server<Paths, Operations>> {
  if (!isObject(options)) {
    throw createStartError('createMock takes an object, as in createMock({ spec }).');
  }
  return start<Paths, Operations>(options).catch(rethrowAsStartError);
}

/**
 * Starts a proxy that forwards to a real API and validates the traffic against the spec. It rejects
 * with an `ApimockError` if the spec or an option is invalid.
 *
 * @example
 * ```ts
 * const proxy = await createProxy({ spec: 'openapi.yaml', upstream: 'http://localhost:8080' });
 * await proxy.fetch('/books');
 * console.log(await proxy.findings());
 * await proxy.close();
 * ```
 */
export async function createProxy<Paths = unknown, Operations = unknown>({
  upstream,
  ...options
}: ProxyOptions): Promise<Server<Paths, Operations>> {
  return start<Paths, Operations>(options, parseUpstream(upstream)).catch(rethrowAsStartError);
}
