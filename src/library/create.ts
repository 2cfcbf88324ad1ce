import { createFetchAdapter } from '../adapters/fetch/fetch.ts';
import { nodePlatform } from '../adapters/node/platform.ts';
import { type Listener, listen } from '../adapters/node/server/listener.ts';
import { OPTIONS, type OptionName, type Options, resolveOptions } from '../app/options/options.ts';
import { createService } from '../app/service.ts';
import { InputError } from '../base/input-error.ts';
import { isObject } from '../base/json.ts';
import { describeSource } from '../base/source.ts';
import type { Log } from '../core/pipeline/log.ts';
import { usePlatform } from '../core/platform/platform.ts';
import type { Handlers } from '../features/handlers/types.ts';
import { type Control, createControl, DISPOSE } from './control.ts';
import { ApimockError } from './transport.ts';

/** A path, a URL, or the document itself. */
export type Spec = string | URL | object;

/** These are about the terminal, the exit code or other commands. */
const CLI_ONLY = [
  'config',
  'verboseLevel',
  'logFormat',
  'json',
  'failOn',
  'report',
  'baseline',
  'updateBaseline',
  'minCoverage',
  'header',
  'allowWrites',
  'include',
  'multiprocess',
  'workers',
] as const;

/** As on the command line: `'30s'` will do for a time, and one value for a list. */
type Given<Value> = Value extends boolean
  ? Value
  : Value extends [number, number]
    ? Value | string | number
    : Value extends readonly unknown[]
      ? string | string[]
      : string | number;

export type MockOptions = {
  [Name in Exclude<OptionName, (typeof CLI_ONLY)[number] | 'handlers'>]?: Given<
    NonNullable<Options[Name]>
  >;
} & {
  spec?: Spec | Spec[];
  /** The handlers, or the file that exports them. */
  handlers?: Handlers | string;
  /** Gets each warning and notice. Without it, nothing is said. */
  log?(level: 'info' | 'warn' | 'error', message: string): void;
};

export interface ProxyOptions extends MockOptions {
  upstream: string | URL;
}

export interface Server<Paths = unknown, Operations = unknown>
  extends Control<Paths, Operations>,
    AsyncDisposable {
  /** The hosts that the spec names for its servers. */
  hosts: string[];
  close(): Promise<void>;
}

const GRACE_MS = 1000;

function parseOptions(command: 'mock' | 'proxy', given: object): Options {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name] of entries) {
    const isUnavailable =
      CLI_ONLY.some((only) => only === name) ||
      OPTIONS.get(name)?.commands.includes(command) === false;
    if (isUnavailable) {
      throw new InputError(`${name} is not an option of a ${command} in the library.`);
    }
  }
  return resolveOptions(entries.map(([name, value]) => ({ name, value, label: name })));
}

async function start<Paths, Operations>(
  { spec, handlers, log: onLog, ...given }: MockOptions,
  upstream?: URL,
): Promise<Server<Paths, Operations>> {
  usePlatform(nodePlatform);
  const options = parseOptions(upstream ? 'proxy' : 'mock', {
    ...given,
    handlers: typeof handlers === 'string' ? handlers : undefined,
  });
  const log: Log = {
    info: (message) => onLog?.('info', message),
    warn: (message, source) =>
      onLog?.('warn', source ? `${describeSource(source)}: ${message}` : message),
    error: (message) => onLog?.('error', message),
    exchange: undefined,
  };
  const specs = [spec ?? []].flat().map((item) => (item instanceof URL ? item.href : item));
  const service = await createService({
    specs,
    upstream,
    options,
    log,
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

const createStartError = (message: string): ApimockError =>
  new ApimockError('CANNOT_START', message);

/** `InputError` is internal, so callers get an `ApimockError` instead. */
function rethrowAsStartError(error: unknown): never {
  throw error instanceof InputError ? createStartError(error.message) : error;
}

/** Serves a contract. With no `port` nothing listens, and `fetch` answers in this process. */
export async function createMock<Paths = unknown, Operations = unknown>(
  options: MockOptions = {},
): Promise<Server<Paths, Operations>> {
  if (!isObject(options)) {
    throw createStartError('createMock takes an object, as in createMock({ spec }).');
  }
  return start<Paths, Operations>(options).catch(rethrowAsStartError);
}

/** Forwards to a real server, and holds what passes against the contract. */
export async function createProxy<Paths = unknown, Operations = unknown>({
  upstream,
  ...options
}: ProxyOptions): Promise<Server<Paths, Operations>> {
  if (!/^https?:\/\//.test(String(upstream)) || !URL.canParse(String(upstream))) {
    throw createStartError('upstream must be a URL that starts with http:// or https://.');
  }
  return start<Paths, Operations>(options, new URL(upstream)).catch(rethrowAsStartError);
}
