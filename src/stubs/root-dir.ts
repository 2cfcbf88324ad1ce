import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { refuseNewerFormat } from '../contract/files/format-version.ts';
import { isInside } from '../contract/files/paths.ts';
import { readLocalFile } from '../contract/files/read.ts';
import { writeAtomically } from '../contract/files/write.ts';
import { InputError } from '../contract/input-error.ts';
import { asObject, type JsonObject, stringifyJson } from '../http/json.ts';
import { Problem } from '../http/problem.ts';
import { describeSource, describeSpecPlace, sourceAt, type Warn } from '../schema/source.ts';
import { MappingFault } from './fields.ts';
import { readMappingText } from './mapping-text.ts';
import { type StubRow, stubOf } from './stub.ts';

const STUB_VERSION = 1;

function filesUnder(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const isShown = (name: string): boolean => !name.split(sep).some((part) => part.startsWith('.'));
  return names
    .filter((name) => isShown(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => name.replaceAll(sep, '/'))
    .sort();
}

/** The same on every replica and after every reload. */
function idFrom(text: string): string {
  return createHash('sha256')
    .update(text)
    .digest('hex')
    .replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

export const listMappingFiles = (root: string): string[] =>
  filesUnder(join(root, 'mappings')).filter((name) => name.toLowerCase().endsWith('.json'));

/** Reads one file of `mappings/`. `ids` has the place of each stub that was read before, and gains the new ones. */
export function readMappingFile(root: string, name: string, warn: Warn, ids = new Map<string, string>()): StubRow[] {
  const path = join(root, 'mappings', name);
  const { document, rows } = readMappingText(path, readLocalFile(path), true);
  const at = (...keys: (string | number)[]) => sourceAt({ file: document, pointer: '' }, ...keys);
  let within: (string | number)[] = [];
  try {
    return rows((i) => idFrom(`${name} ${i}`)).map(({ row, path: keys }) => {
      within = keys;
      const { id, metadata } = row.mapping;
      refuseNewerFormat(path, 'a stub', asObject(asObject(metadata).apimock).version, STUB_VERSION);
      if (ids.has(id)) throw new MappingFault(['id'], `The id ${id} is also used at ${ids.get(id)}`);
      const ordered = { ...row, order: ids.set(id, describeSpecPlace(row.place)).size };
      for (const { path: inner, message } of stubOf(ordered).warnings) warn(at(...keys, ...inner), `${message}.`);
      return ordered;
    });
  } catch (error) {
    throw error instanceof MappingFault
      ? new InputError(`${describeSource(at(...within, ...error.path))}: ${error.message.replace(/(?<![.?])$/, '.')}`)
      : error;
  }
}

/** Reads `mappings/`. Of two stubs that match, the later in a file, or in the later file, wins. */
export function readMappings(root: string, warn: Warn): StubRow[] {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`--root-dir ${root} is not a folder.`);
  const ids = new Map<string, string>();
  return listMappingFiles(root).flatMap((name) => readMappingFile(root, name, warn, ids));
}

export const listBodyFiles = (root: string): string[] => filesUnder(join(root, '__files'));

/** Throws a Problem for a name that leaves `__files`, also through a link. */
export function bodyFilePath(root: string, name: string): string {
  const folder = resolve(root, '__files');
  const path = join(folder, name);
  if (!isInside(folder, path)) throw new Problem('BODY_FILE_ERROR', 'A body file must lie inside __files.');
  return path;
}

/** Undefined if there is no such file. */
export function readBodyFile(root: string | undefined, name: string): Buffer | undefined {
  const path = bodyFilePath(root ?? '.', name);
  return root !== undefined && existsSync(path) && statSync(path).isFile() ? readFileSync(path) : undefined;
}

export function writeBodyFile(root: string, name: string, bytes: Buffer): void {
  writeAtomically(bodyFilePath(root, name), bytes);
}

export function removeBodyFile(root: string, name: string): void {
  rmSync(bodyFilePath(root, name), { force: true });
}

/** A name that says what a stub is for, and that no other stub has. */
export function fileNameOf(mapping: JsonObject): string {
  const { method, url, urlPath, urlPathTemplate } = asObject(mapping.request);
  const words = String(
    mapping.name ?? `${method ?? 'any'} ${String(url ?? urlPath ?? urlPathTemplate ?? '').split('?')[0]}`,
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
export function writeMapping(root: string, { mapping, jsonText, place }: Omit<StubRow, 'order'>): string {
  const mark = crypto.randomUUID();
  const marked =
    jsonText === undefined ? mapping : { ...mapping, response: { ...asObject(mapping.response), jsonBody: mark } };
  const path = place?.file ?? join(root, 'mappings', `${fileNameOf(mapping)}.json`);
  writeAtomically(path, `${stringifyJson(marked, 2).replace(`"${mark}"`, () => jsonText ?? '')}\n`);
  return path;
}
