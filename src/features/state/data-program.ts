import { decodeText, refuseForeignEncoding } from '../../base/documents/decode.ts';
import { errorMessage } from '../../base/error-message.ts';
import { InputError } from '../../base/input-error.ts';
import { isObject, parseJson, stringifyJson } from '../../base/json.ts';
import { requireCapability } from '../../core/platform/platform.ts';
import type { DataDocument } from './data-formats.ts';

const EXPECTED_EXPORT =
  'it must export an object of collections, such as {posts: []}, or a function that returns one.';

/** Runs a file such as json-server's `db.js`, and takes the collections that it exports. */
export async function runDataProgram(path: string, bytes: Uint8Array): Promise<DataDocument> {
  refuseForeignEncoding(path, bytes);
  const evaluateModule = requireCapability('evaluateModule', 'Running a data file');
  try {
    const loaded = await evaluateModule(decodeText(bytes), path);
    // A module with no default export has its collections as named exports.
    const { default: exported = loaded } = (loaded ?? {}) as { default?: unknown };
    const data: unknown = await (typeof exported === 'function' ? exported() : exported);
    // Rows are stored and checked as JSON, so a date must become the text that a client would get.
    const value = isObject(data) ? parseJson(stringifyJson(data)) : undefined;
    if (!isObject(value) || Object.keys(value).length === 0) throw new Error(EXPECTED_EXPORT);
    // A computed row has no line, so a warning points at its place in the result.
    return { name: path, value, findLine: () => undefined };
  } catch (error) {
    throw new InputError(`Cannot load ${path}: ${errorMessage(error)}`);
  }
}
