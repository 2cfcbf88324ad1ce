import { MappingError } from '../../base/fields.ts';
import { InputError } from '../../base/input-error.ts';
import { sha256Hex } from '../../base/sha256.ts';
import { childSource, describeSource, describeSpecPlace, type Warn } from '../../base/source.ts';
import { Problem } from '../../core/http/problem.ts';
import { readLocalFile } from '../../core/platform/locations.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { DEFAULT_FORMAT, detectFormat } from './formats/formats.ts';
import { compileStub } from './stub.ts';
import { parseStubFile } from './stub-file.ts';
import type { StubRow } from './tables.ts';

/** Derives a UUID from a text, so that it is the same on every replica and after every reload. */
function deriveUuid(text: string): string {
  return sha256Hex(text).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

export function listMappingFiles(root: string): string[] {
  const names = getFiles().list(getFiles().join(root, 'mappings'));
  return names.filter((name) => name.toLowerCase().endsWith('.json'));
}

/**
 * Reads one file of `mappings/`, in whichever format it is. `placesById` holds the stubs that
 * were read before, so that an id cannot be used twice. The new stubs are added to it.
 */
export function readMappingFile(
  root: string,
  name: string,
  warn: Warn,
  placesById = new Map<string, string>(),
): StubRow[] {
  const filePath = getFiles().join(root, 'mappings', name);
  const file = parseStubFile(filePath, readLocalFile(filePath));
  const { document } = file;
  const format = detectFormat(document.value);
  const locate = (...keys: (string | number)[]) =>
    childSource({ file: document, pointer: '' }, ...keys);

  const rows: StubRow[] = [];
  // The path of a MappingError starts at the stub that is being read.
  let stubPath: (string | number)[] = [];
  try {
    for (const parsed of format.read(file, (index) => deriveUuid(`${name} ${index}`))) {
      stubPath = parsed.path;
      const { id } = parsed.row.mapping;
      if (placesById.has(id)) {
        throw new MappingError(['id'], `The id ${id} is also used at ${placesById.get(id)}`);
      }
      const place = parsed.row.place ?? {
        file: filePath,
        line: document.findLine(locate(...stubPath).pointer) ?? 1,
      };
      placesById.set(id, describeSpecPlace(place));
      const row: StubRow = { ...parsed.row, place, order: placesById.size };
      if (format !== DEFAULT_FORMAT) row.format = format.name;
      for (const { path, message } of compileStub(row).warnings ?? []) {
        warn(locate(...stubPath, ...path), `${message}.`);
      }
      rows.push(row);
    }
  } catch (error) {
    if (!(error instanceof MappingError)) throw error;
    const place = describeSource(locate(...stubPath, ...error.path));
    const sentence = /[.?]$/.test(error.message) ? error.message : `${error.message}.`;
    throw new InputError(`${place}: ${sentence}`);
  }
  return rows;
}

/** Reads `mappings/`. Of two stubs that match, the later in a file, or in the later file, wins. */
export function readMappings(
  root: string,
  warn: Warn,
  isLeftOut?: (name: string) => boolean,
): StubRow[] {
  if (getFiles().getEntryType(root) !== 'folder') {
    throw new InputError(`--root-dir ${root} is not a folder.`);
  }
  const placesById = new Map<string, string>();
  const names = listMappingFiles(root).filter((name) => !isLeftOut?.(name));
  return names.flatMap((name) => readMappingFile(root, name, warn, placesById));
}

export function listBodyFiles(root: string): string[] {
  return getFiles().list(getFiles().join(root, '__files'));
}

/** Throws a Problem for a name that leads out of `__files`, even through a link. */
function resolveBodyFile(root: string, name: string): string {
  const folder = getFiles().join(root, '__files');
  const path = getFiles().join(folder, name);
  if (!getFiles().isInside(folder, path)) {
    throw new Problem('BODY_FILE_ERROR', 'A body file must be inside __files.');
  }
  return path;
}

/** Returns undefined if there is no such file. */
export function readBodyFile(root: string | undefined, name: string): Uint8Array | undefined {
  if (root === undefined) return undefined;
  const path = resolveBodyFile(root, name);
  return getFiles().getEntryType(path) === 'file' ? getFiles().read(path) : undefined;
}

export function writeBodyFile(root: string, name: string, bytes: Uint8Array): void {
  getFiles().write(resolveBodyFile(root, name), bytes);
}

export function removeBodyFile(root: string, name: string): void {
  getFiles().remove(resolveBodyFile(root, name));
}
