import { encodeUtf8 } from '../../base/bytes.ts';
import type { Document } from '../../base/documents/document.ts';
import { InputError } from '../../base/input-error.ts';
import { asObject, type JsonObject, stringifyJson } from '../../base/json.ts';
import { describeSource, type Source, type Warn } from '../../base/source.ts';
import type { HeaderList } from '../http/message.ts';
import { readLocation, resolveLocation } from '../platform/locations.ts';
import { getFiles } from '../platform/platform.ts';
import { DocumentSet } from './document-set.ts';
import type { Api, Operation } from './model.ts';
import { readApi } from './readers/read-api.ts';
import { Router } from './router.ts';

/** Finding repeated keys in JSON takes a second, slow reading, which only `apimock check` gives a larger file. */
const QUICK_TO_REREAD = 1_000_000;

export interface Contract {
  apis: Api[];
  /** The first file of each API. */
  roots: Document[];
  /** The paths of all local files that it was read from. */
  files: string[];
  operations: Operation[];
  /** Why each file that a spec refers to, and that could not be used, is left out. */
  unreadable: string[];
  router: Router;
  /** Reports a fault in a spec, once. */
  warn: Warn;
  /** The names of the parameters that carry API keys, in lower case. */
  keyNames: ReadonlySet<string>;
  /** The `x-json-schema-faker` object with which Prism's users tune generated data. */
  fakerSettings: JsonObject;
}

export interface LoadOptions {
  /** Told once about each fault that apimock works around, at the start or when the part is first used. */
  warn: Warn;
  /** Sent to the origin of each spec, and nowhere else. */
  headers?: HeaderList;
  /** Told of each local file just before it is read. */
  onFile?(path: string): void;
  isThorough?: boolean;
}

function onceEach(warn: Warn): Warn {
  const said = new Set<string>();
  return (source, message) => {
    if (said.size < said.add(`${source.file.name}#${source.pointer} ${message}`).size)
      warn(source, message);
  };
}

function warnOfDuplicates(document: Document, warn: Warn): void {
  for (const { key, line } of document.duplicates()) {
    const source: Source = {
      file: { name: document.name, lineOf: () => line },
      pointer: `/${line}`,
    };
    warn(source, `The key "${key}" is given twice. The last one counts.`);
  }
}

interface Loaded {
  api: Api;
  root: Document;
  unreadable: string[];
}

async function loadApi(spec: string | object, options: LoadOptions, warn: Warn): Promise<Loaded> {
  // A document that is given as an object refers to files as if it lay in the working directory.
  const location = typeof spec === 'string' ? spec : '(spec)';
  const url = resolveLocation(location);
  const files = new DocumentSet(warn, async (wanted) => {
    if (typeof spec !== 'string' && wanted === url)
      return { bytes: encodeUtf8(stringifyJson(spec, 2)), url };
    if (wanted.protocol === 'file:') options.onFile?.(getFiles().toPath(wanted));
    return readLocation(wanted, ({ origin }) =>
      origin === url.origin ? (options.headers ?? []) : [],
    );
  });
  try {
    const root = await files.load(url);
    for (const document of files.documents) {
      if (options.isThorough || document.size < QUICK_TO_REREAD) warnOfDuplicates(document, warn);
    }
    return {
      api: readApi(root, files, warn),
      root: root.source.file as Document,
      unreadable: files.unreadable,
    };
  } catch (error) {
    throw error instanceof RangeError
      ? new InputError(`${location} is nested too deeply to be read.`)
      : error;
  }
}

/** Two specs may each have a `GET /status`, and findings and coverage go by name. */
function tellNamesApart(operations: Operation[]): void {
  const names = new Set<string>();
  for (const operation of operations) {
    if (names.has(operation.name))
      operation.name = `${operation.method} ${operation.basePaths[0] ?? ''}${operation.path}`;
    names.add(operation.name);
  }
}

function routeAll(apis: Api[], warn: Warn): Router {
  const router = new Router();
  const apiOf = new Map(apis.flatMap((api) => api.operations.map((operation) => [operation, api])));
  for (const [operation, api] of apiOf) {
    for (const basePath of operation.basePaths.length > 0 ? operation.basePaths : ['']) {
      const rival = router.add(operation, basePath).find((earlier) => apiOf.get(earlier) !== api);
      if (!rival) continue;
      const name = `${operation.method} ${basePath}${operation.path}`;
      warn(
        operation.source,
        `${name} is also at ${describeSource(rival.source)}, which answers first.`,
      );
    }
  }
  // Paths also answer without their base path, wherever no operation is really at home.
  for (const operation of apiOf.keys())
    if (operation.basePaths.some(Boolean)) router.add(operation, '');
  return router;
}

/** Reads specs from files or URLs into one contract. Throws an InputError only if a spec cannot be used at all. */
export async function loadContract(
  locations: readonly (string | object)[],
  options: LoadOptions,
): Promise<Contract> {
  const warn = onceEach(options.warn);
  const loaded: Loaded[] = [];
  const files: string[] = [];
  const onFile = (path: string): void => {
    files.push(path);
    options.onFile?.(path);
  };
  for (const location of new Set(locations))
    loaded.push(await loadApi(location, { ...options, onFile }, warn));
  for (const { api, root } of loaded) {
    if (api.operations.length === 0 && !api.webhooks?.().length)
      warn({ file: root, pointer: '/paths' }, 'This document has no operations.');
  }
  const apis = loaded.map(({ api }) => api);
  if (apis.length > 1) tellNamesApart(apis.flatMap((api) => api.operations));
  const roots = loaded.map(({ root }) => root);
  return {
    apis,
    roots,
    files,
    operations: apis.flatMap((api) => api.operations),
    unreadable: loaded.flatMap(({ unreadable }) => unreadable),
    router: routeAll(apis, warn),
    warn,
    keyNames: new Set(apis.flatMap((api) => api.keyNames)),
    fakerSettings: Object.assign(
      {},
      ...roots.map(({ value }) => asObject(asObject(value)['x-json-schema-faker'])),
    ),
  };
}
