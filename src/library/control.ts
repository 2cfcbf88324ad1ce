import type { OperationsOf } from './contract-types.ts';
import { createOperationControl, type OperationControl } from './operation.ts';
import { createTransport, type Fetch } from './transport.ts';

export interface ChaosRule {
  operation?: string;
  times?: number;
  rate?: number;
  delay?: number | string;
  status?: number;
  example?: string;
  retryAfter?: number;
  fault?: 'reset' | 'hang';
}

export interface Finding {
  id: string;
  severity: 'error' | 'warning' | 'note';
  operation: string;
  side: string;
  status?: number;
  rule: string;
  place: string;
  message: string;
  count: number;
  spec?: { file: string; line: number };
}

type Rows = Record<string, unknown>;

/** Steers a server, in one sandbox. Each method is a call to its admin API. */
export interface Control<Paths = unknown, Operations = unknown> {
  url: string;
  /** What a client must send to be in this sandbox. */
  headers: Record<string, string>;
  /** Calls the API in this sandbox. A path is enough for a URL. */
  fetch: Fetch;
  operation<Name extends keyof OperationsOf<Paths, Operations> & string>(
    name: Name,
  ): OperationControl<OperationsOf<Paths, Operations>[Name]>;
  /** Adds a stub in WireMock's form, and gives its id. */
  stub(mapping: object): Promise<string>;
  state: {
    get(): Promise<Rows>;
    /** Replaces the collections that it names. */
    set(collections: Rows): Promise<void>;
    reset(): Promise<void>;
  };
  chaos: { add(rule: ChaosRule): Promise<void>; clear(): Promise<void> };
  findings(): Promise<Finding[]>;
  /** Back to the start: replies, stubs, calls, state, chaos and findings. */
  reset(): Promise<void>;
  /** The same control over an isolated copy. With no name, a new one. */
  sandbox(name?: string): Sandbox<Paths, Operations>;
  sandboxes(): Promise<string[]>;
}

export interface Sandbox<Paths = unknown, Operations = unknown>
  extends Control<Paths, Operations>,
    AsyncDisposable {
  name: string;
  delete(): Promise<void>;
}

/** How a `Control` reaches its server. */
export interface Connection {
  url: string;
  fetch: Fetch;
  /** This sends the calls to the admin API. */
  adminFetch: Fetch;
  token?: string;
}

/** Browsers that lack `await using` lack its symbol too. */
export const DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

export function createControl<Paths, Operations>(
  connection: Connection,
  sandboxName?: string,
): Control<Paths, Operations> {
  const { url, token } = connection;
  const headers: Record<string, string> =
    sandboxName === undefined ? {} : { 'X-Apimock-Sandbox': sandboxName };
  const send = createTransport(connection.adminFetch, url, {
    ...headers,
    ...(token && { Authorization: `Bearer ${token}` }),
  });
  return {
    url,
    headers,
    fetch(input, init) {
      const request = new Request(typeof input === 'string' ? new URL(input, url) : input, init);
      for (const [name, value] of Object.entries(headers)) request.headers.set(name, value);
      return connection.fetch(request);
    },
    operation: (name) => createOperationControl(send, name),
    async stub(mapping) {
      const { id } = await send<{ id: string }>('POST', '/mappings', mapping);
      return id;
    },
    state: {
      get: () => send('GET', '/state'),
      set: (collections) => send('PATCH', '/state', collections),
      reset: () => send('POST', '/state/reset'),
    },
    chaos: {
      async add(rule) {
        await send('POST', '/chaos', rule);
      },
      clear: () => send('DELETE', '/chaos'),
    },
    async findings() {
      const { findings } = await send<{ findings: Finding[] }>('GET', '/drift');
      return findings;
    },
    async reset() {
      await Promise.all([send('POST', '/reset'), send('DELETE', '/drift')]);
    },
    sandbox(given = `sandbox-${Math.random().toString(36).slice(2)}`) {
      // The name of a test may have characters that a header cannot.
      const name = given.trim().replace(/[^\x20-\x7e]+/g, encodeURIComponent);
      const remove = (): Promise<void> => send('DELETE', `/sandboxes/${encodeURIComponent(name)}`);
      return {
        ...createControl<Paths, Operations>(connection, name),
        name,
        delete: remove,
        [DISPOSE]: remove,
      };
    },
    async sandboxes() {
      const { sandboxes } = await send<{ sandboxes: { name: string }[] }>('GET', '/sandboxes');
      return sandboxes.map(({ name }) => name);
    },
  };
}
