import { encodeUtf8 } from '../../base/bytes.ts';
import type { Document } from '../../base/documents/document.ts';
import { hasSpellings } from '../../base/documents/spellings.ts';
import { InputError } from '../../base/input-error.ts';
import { asObject, type JsonObject, stringifyJson } from '../../base/json.ts';
import { describeSource, type Source, type Warn } from '../../base/source.ts';
import type { HeaderList } from '../http/message.ts';
import { readLocation, resolveLocation } from '../platform/locations.ts';
import { type Download, getFiles } from '../platform/platform.ts';
import type { Located } from '../schema/schema-set.ts';
import { DocumentSet, type Edit } from './document-set.ts';
import type { Api, Operation } from './model.ts';
import type { OverlaySet } from './overlay/overlay-set.ts';
import { findEnvironmentValues } from './readers/postman/detect.ts';
import { isEnvironment, readApi } from './readers/read-api.ts';
import { Router } from './router.ts';

/**
 * Finding duplicate keys in JSON takes a second, slower parse. Only `apimock check` does that for
 * files above this size.
 */
const MAX_SIZE_TO_REPARSE = 1_000_000;

/** The name in messages of a spec that is given as an object. */
export const OBJECT_SPEC_NAME = '(spec)';

/** A Mockoon environment, which the stubs feature reads. */
export interface Environment {
  document: Document;
  url: URL;
}

export interface Contract {
  apis: Api[];
  /** The first file of each API. */
  roots: Document[];
  /** Whether any file has a number whose text `String` would not give back, such as `12.0`. */
  hasSpellings: boolean;
  /** The files of each API, in the order of `roots`. */
  documentSets: DocumentSet[];
  /** The files that were given in place of a spec, and are Mockoon environments. */
  environments: Environment[];
  /** The paths of all local files that the contract was read from. */
  files: string[];
  operations: Operation[];
  /** One error message for each referenced file that could not be loaded. */
  unreadable: string[];
  router: Router;
  /** Reports a problem in a spec. Repeats are dropped. */
  warn: Warn;
  /** The names of the parameters that carry API keys, in lower case. */
  keyNames: ReadonlySet<string>;
  /** The `x-json-schema-faker` object with which Prism's users tune generated data. */
  fakerSettings: JsonObject;
}

export interface LoadOptions {
  /** This is called once for each problem in a spec, on loading or when the part is first used. */
  warn: Warn;
  /** These are sent to the origin of each spec, and nowhere else. */
  headers?: HeaderList;
  /** This is called with each local file, just before the file is read. */
  onFile?(path: string): void;
  /** Looks for duplicate keys in large files too. */
  isThorough?: boolean;
  /** Lets every path parameter span several segments. */
  slashesInParams?: boolean;
  /** The paths or URLs of overlays, which are applied in this order. */
  overlays?: readonly string[];
  /** Reads the local files of a spec from somewhere other than the disk. */
  readFile?(url: URL): Promise<Download>;
  /** Leaves the files and URLs of `externalValue` unread, for work that uses no example. */
  skipsExampleFiles?: boolean;
  /** Without this, a Mockoon environment is refused, because the work needs a spec. */
  takesEnvironments?: boolean;
  /** Changes each file once more, after the overlays. */
  edit?: Edit;
}

/** The options of loading that users choose. */
export type SpecOptions = Pick<
  LoadOptions,
  'headers' | 'slashesInParams' | 'overlays' | 'takesEnvironments'
>;

function withoutRepeats(warn: Warn): Warn {
  const reported = new Set<string>();
  return (source, message, impact) => {
    const key = `${source.file.name}#${source.pointer} ${message}`;
    if (reported.has(key)) return;
    reported.add(key);
    warn(source, message, impact);
  };
}

function warnOfDuplicates(document: Document, warn: Warn): void {
  for (const { key, line } of document.duplicates()) {
    const source: Source = {
      file: { name: document.name, findLine: () => line },
      pointer: `/${line}`,
    };
    warn(source, `The key "${key}" is given twice. The last one counts.`, 'harmless');
  }
}

interface LoadedFile {
  location: string;
  url: URL;
  root: Located;
  documentSet: DocumentSet;
}

interface LoadedApi {
  api: Api;
  root: Document;
  documentSet: DocumentSet;
}

/** In a spec that is given as an object, references are relative to the working directory. */
const getLocation = (spec: string | object): string =>
  typeof spec === 'string' ? spec : OBJECT_SPEC_NAME;

/** Reads a file or a URL. Only the origins of `specs` get the headers. */
export function readSource(
  url: URL,
  specs: readonly URL[],
  options: LoadOptions,
): Promise<Download> {
  if (url.protocol === 'file:') options.onFile?.(getFiles().toPath(url));
  return readLocation(url, ({ origin }) =>
    specs.some((spec) => spec.origin === origin) ? (options.headers ?? []) : [],
  );
}

export async function loadOverlays(
  specs: readonly URL[],
  options: LoadOptions,
): Promise<OverlaySet> {
  const { OverlaySet } = await import('./overlay/overlay-set.ts');
  return OverlaySet.load(options.overlays ?? [], specs, (url) => readSource(url, specs, options));
}

async function withDepthLimit<Result>(
  location: string,
  read: () => Promise<Result>,
): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`${location} is nested too deeply to be read.`);
  }
}

async function loadFile(
  spec: string | object,
  options: LoadOptions,
  overlays: OverlaySet | undefined,
): Promise<LoadedFile> {
  const { warn, readFile } = options;
  const location = getLocation(spec);
  const url = resolveLocation(location);
  const read = async (wanted: URL): Promise<Download> => {
    if (typeof spec !== 'string' && wanted === url) {
      return { bytes: encodeUtf8(stringifyJson(spec, 2)), url };
    }
    if (readFile && wanted.protocol === 'file:') return readFile(wanted);
    return readSource(wanted, [url], options);
  };
  const files = new DocumentSet(warn, read, (original, fileUrl, isFirstFile) => {
    const overlaid = overlays?.apply(original, fileUrl, isFirstFile) ?? original;
    return options.edit?.(overlaid, fileUrl, isFirstFile) ?? overlaid;
  });
  return withDepthLimit(location, async () => {
    const root = await files.load(url, options.skipsExampleFiles);
    for (const document of files.documents) {
      if (options.isThorough || document.size < MAX_SIZE_TO_REPARSE) {
        warnOfDuplicates(document, warn);
      }
    }
    return { location, url, root, documentSet: files };
  });
}

/** Reads the APIs in the files. Specs come before collections. */
async function readApis(files: LoadedFile[], warn: Warn): Promise<LoadedApi[]> {
  const variableFiles = files.filter(({ root }) => findEnvironmentValues(root.value));
  const variables = variableFiles.flatMap(({ root }) => findEnvironmentValues(root.value) ?? []);
  const specs: LoadedApi[] = [];
  const collections: LoadedApi[] = [];
  for (const file of files) {
    if (variableFiles.includes(file)) continue;
    const { location, root, documentSet } = file;
    const api = await withDepthLimit(location, () => readApi(root, documentSet, warn, variables));
    const list = api.collection ? collections : specs;
    list.push({ api, root: root.source.file as Document, documentSet });
  }
  if (variableFiles[0] && collections.length === 0) {
    throw new InputError(
      `${variableFiles[0].location} is a Postman environment. Give its collection too.`,
    );
  }
  return [...specs, ...collections];
}

/** Where a spec and a collection have the same operation, the spec's gets the saved examples. */
async function attachCollections(
  apis: Api[],
  warn: Warn,
  slashesInParams?: boolean,
): Promise<void> {
  const specs = apis.filter(({ collection }) => !collection);
  const collections = apis.filter(({ collection }) => collection);
  if (specs.length > 0 && collections.length > 0) {
    const { attachToSpecs } = await import('./saved/attach.ts');
    const router = createRouter(specs, () => {}, slashesInParams);
    for (const api of collections) attachToSpecs(api, router, warn);
  }
  for (const { collection } of collections) collection?.noteMissingExamples();
}

/** Findings and coverage are keyed by name, but two specs may each have a `GET /status`. */
function disambiguateNames(operations: Operation[]): void {
  const names = new Set<string>();
  for (const operation of operations) {
    if (names.has(operation.name)) {
      operation.name = `${operation.method} ${operation.basePaths[0] ?? ''}${operation.path}`;
    }
    names.add(operation.name);
  }
}

function createRouter(apis: Api[], warn: Warn, slashesInParams?: boolean): Router {
  const router = new Router(slashesInParams);
  const apiByOperation = new Map<Operation, Api>();
  for (const api of apis) {
    for (const operation of api.operations) apiByOperation.set(operation, api);
  }
  for (const [operation, api] of apiByOperation) {
    const basePaths = operation.basePaths.length > 0 ? operation.basePaths : [''];
    for (const basePath of basePaths) {
      const earlier = router.add(operation, basePath);
      const conflict = earlier.find((other) => apiByOperation.get(other) !== api);
      if (!conflict) continue;
      const name = `${operation.method} ${basePath}${operation.path}`;
      const place = describeSource(conflict.source);
      warn(operation.source, `${name} is also at ${place}, which answers first.`);
    }
  }
  // Operations also answer without their base path. These routes come last, so that they never
  // shadow a documented one.
  for (const operation of apiByOperation.keys()) {
    if (operation.basePaths.some(Boolean)) router.add(operation, '');
    for (const template of operation.basePathTemplates ?? [])
      router.addTemplated(operation, template);
  }
  for (const { collection } of apis) {
    if (collection) router.addFallback(collection.findSimilarRoute);
  }
  return router;
}

/**
 * Reads specs from files or URLs into one contract. Throws an InputError only if a spec cannot be
 * used at all.
 */
export async function loadContract(
  locations: readonly (string | object)[],
  options: LoadOptions,
): Promise<Contract> {
  const warn = withoutRepeats(options.warn);
  const apiFiles: LoadedFile[] = [];
  const environments: Environment[] = [];
  const files: string[] = [];
  const onFile = (path: string): void => {
    files.push(path);
    options.onFile?.(path);
  };
  const ownOptions = { ...options, onFile, warn };
  const overlays = options.overlays?.length
    ? await loadOverlays(locations.map(getLocation).map(resolveLocation), ownOptions)
    : undefined;
  for (const location of new Set(locations)) {
    const file = await loadFile(location, ownOptions, overlays);
    const { root, url } = file;
    if (!isEnvironment(root.value)) {
      apiFiles.push(file);
    } else if (options.takesEnvironments) {
      environments.push({ document: root.source.file as Document, url });
    } else {
      throw new InputError(
        `${file.location} is a Mockoon environment, and this command needs a spec. "apimock mock" serves it.`,
      );
    }
  }
  const loaded = await readApis(apiFiles, warn);
  overlays?.warnOfUnused(warn);
  for (const { api, root } of loaded) {
    if (api.operations.length === 0 && !api.webhooks?.().length) {
      warn({ file: root, pointer: '/paths' }, 'This document has no operations.', 'harmless');
    }
  }
  const apis = loaded.map(({ api }) => api);
  await attachCollections(apis, warn, options.slashesInParams);
  if (apis.length > 1) disambiguateNames(apis.flatMap((api) => api.operations));
  const roots = loaded.map(({ root }) => root);
  return {
    apis,
    roots,
    environments,
    files,
    operations: apis.flatMap((api) => api.operations),
    hasSpellings: loaded.some(({ documentSet }) =>
      documentSet.documents.some(({ value }) => hasSpellings(value)),
    ),
    documentSets: loaded.map(({ documentSet }) => documentSet),
    unreadable: loaded.flatMap(({ documentSet }) => documentSet.unreadable),
    router: createRouter(apis, warn, options.slashesInParams),
    warn,
    keyNames: new Set(apis.flatMap((api) => api.keyNames)),
    fakerSettings: Object.assign(
      {},
      ...roots.map(({ value }) => asObject(asObject(value)['x-json-schema-faker'])),
    ),
  };
}
