import { decodeText, refuseForeignEncoding } from '../../base/documents/decode.ts';
import { errorMessage } from '../../base/error-message.ts';
import { InputError } from '../../base/input-error.ts';
import { asObject, isObject, parseJson, stringifyJson } from '../../base/json.ts';
import { requireCapability } from '../../core/platform/platform.ts';
import type { DataDocument } from './data-formats.ts';

const EXPECTED_EXPORT =
  'it must export an object of collections, such as {posts: []}, or a function that returns one.';

const SCRIPT_VARIABLES = ['module', 'exports', 'require', '__filename', '__dirname'];

/** Returns undefined unless the source is plain CommonJS. */
function compileScript(source: string): ((...values: unknown[]) => void) | undefined {
  // Only a module knows where to look for what it imports.
  if (/\bimport\s*\(/.test(source)) return undefined;
  try {
    return new Function(...SCRIPT_VARIABLES, source) as (...values: unknown[]) => void;
  } catch {
    return undefined;
  }
}

/** Returns the default export, or else the named ones. */
async function evaluate(source: string, path: string): Promise<unknown> {
  const evaluateModule = requireCapability('evaluateModule', 'Running a data file');
  const script = compileScript(source);
  if (!script) {
    const loaded = (await evaluateModule(source, path)) as { default?: unknown };
    return loaded.default ?? loaded;
  }
  // A module runs in strict mode, where the undeclared variables of many a `db.js` are errors.
  // So a script runs as a function, with the `require` and the paths of a module in its place.
  const scope = await evaluateModule('export default [require, __filename, __dirname];', path);
  const module: { exports: unknown } = { exports: {} };
  script.call(module.exports, module, module.exports, ...(scope as { default: unknown[] }).default);
  const { __esModule: wasCompiled, default: main } = asObject(module.exports);
  return wasCompiled && main ? main : module.exports;
}

/** Runs a file such as json-server's `db.js`, and takes the collections that it exports. */
export async function runDataProgram(path: string, bytes: Uint8Array): Promise<DataDocument> {
  refuseForeignEncoding(path, bytes);
  try {
    const exported = await evaluate(decodeText(bytes), path);
    const isFunction = typeof exported === 'function';
    const data: unknown = await (isFunction ? exported() : exported);
    const exportsNothing = !isFunction && Object.keys(asObject(data)).length === 0;
    if (!isObject(data) || exportsNothing) throw new Error(EXPECTED_EXPORT);
    // Rows are stored and checked as JSON, so a date must become the text that a client would get.
    const value = parseJson(stringifyJson(data));
    // A computed row has no line, so a warning points at its place in the result.
    return { name: path, value, findLine: () => undefined };
  } catch (error) {
    throw new InputError(`Cannot load ${path}: ${errorMessage(error)}`);
  }
}
