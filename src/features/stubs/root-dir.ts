import { refuseNewerFormat } from '../../base/documents/format-version.ts';
import { MappingError } from '../../base/fields.ts';
import { InputError } from '../../base/input-error.ts';
import { asObject, type JsonObject, stringifyJson } from '../../base/json.ts';
import { sha256Hex } from '../../base/sha256.ts';
import { childSource, describeSource, describeSpecPlace, type Warn } from '../../base/source.ts';
import { Problem } from '../../core/http/problem.ts';
import { readLocalFile } from '../../core/platform/locations.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { readMappingText } from './mapping-text.ts';
import { parseStub, type StubRow } from './stub.ts';

const STUB_VERSION = 1;

/** The same on every replica and after every reload. */
function idFrom(text: string): string {
  return sha256Hex(text).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

export const listMappingFiles = (root: string): string[] =>
  getFiles()
    .list(getFiles().join(root, 'mappings'))
    .filter((name) => name.toLowerCase().endsWith('.json'));

/** Reads one file of `mappings/`. `ids` has the place of each stub that was read before, and gains the new ones. */
export function readMappingFile(
  root: string,
  name: string,
  warn: Warn,
  ids = new Map<string, string>(),
): StubRow[] {
  const path = getFiles().join(root, 'mappings', name);
  const { document, rows } = readMappingText(path, readLocalFile(path), true);
  const at = (...keys: (string | number)[]) =>
    childSource({ file: document, pointer: '' }, ...keys);
  let within: (string | number)[] = [];
  try {
    return rows((i) => idFrom(`${name} ${i}`)).map(({ row, path: keys }) => {
      within = keys;
      const { id, metadata } = row.mapping;
      refuseNewerFormat(path, 'a stub', asObject(asObject(metadata).apimock).version, STUB_VERSION);
      if (ids.has(id))
        throw new MappingError(['id'], `The id ${id} is also used at ${ids.get(id)}`);
      const ordered = { ...row, order: ids.set(id, describeSpecPlace(row.place)).size };
      for (const { path: inner, message } of parseStub(ordered).warnings)
        warn(at(...keys, ...inner), `${message}.`);
      return ordered;
    });
  } catch (error) {
    throw error instanceof MappingError
      ? new InputError(
          `${describeSource(at(...within, ...error.path))}: ${error.message.replace(/(?<![.?])$/, '.')}`,
        )
      : error;
  }
}

/** Reads `mappings/`. Of two stubs that match, the later in a file, or in the later file, wins. */
export function readMappings(root: string, warn: Warn): StubRow[] {
  if (getFiles().typeAt(root) !== 'folder')
    throw new InputError(`--root-dir ${root} is not a folder.`);
  const ids = new Map<string, string>();
  return listMappingFiles(root).flatMap((name) => readMappingFile(root, name, warn, ids));
}

export const listBodyFiles = (root: string): string[] =>
  getFiles().list(getFiles().join(root, '__files'));

/** Throws a Problem for a name that leaves `__files`, also through a link. */
export function bodyFilePath(root: string, name: string): string {
  const folder = getFiles().join(root, '__files');
  const path = getFiles().join(folder, name);
  if (!getFiles().isInside(folder, path))
    throw new Problem('BODY_FILE_ERROR', 'A body file must lie inside __files.');
  return path;
}

/** Undefined if there is no such file. */
export function readBodyFile(root: string | undefined, name: string): Uint8Array | undefined {
  if (root === undefined) return undefined;
  const path = bodyFilePath(root, name);
  return getFiles().typeAt(path) === 'file' ? getFiles().read(path) : undefined;
}

export function writeBodyFile(root: string, name: string, bytes: Uint8Array): void {
  getFiles().write(bodyFilePath(root, name), bytes);
}

export function removeBodyFile(root: string, name: string): void {
  getFiles().remove(bodyFilePath(root, name));
}

/** A name that says what a stub is for, and that no other stub has. */
export function fileNameOf(mapping: JsonObject): string {
  const { method, url, urlPath, urlPathTemplate } = asObject(mapping.request);
  const words = String(
    mapping.name ??
      `${method ?? 'any'} ${String(url ?? urlPath ?? urlPathTemplate ?? '').split('?')[0]}`,
  );
  return `${
    words
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .slice(0, 80)
      .replace(/^-|-$/g, '') || 'stub'
  }-${mapping.id}`;
}

/** Gives the path of the file. */
export function writeMapping(
  root: string,
  { mapping, jsonText, place }: Omit<StubRow, 'order'>,
): string {
  const mark = crypto.randomUUID();
  const marked =
    jsonText === undefined
      ? mapping
      : { ...mapping, response: { ...asObject(mapping.response), jsonBody: mark } };
  const path = place?.file ?? getFiles().join(root, 'mappings', `${fileNameOf(mapping)}.json`);
  getFiles().write(
    path,
    `${stringifyJson(marked, 2).replace(`"${mark}"`, () => jsonText ?? '')}\n`,
  );
  return path;
}
