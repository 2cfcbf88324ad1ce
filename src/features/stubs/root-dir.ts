import { MappingError } from '../../base/fields.ts';
import { InputError } from '../../base/input-error.ts';
import { sha256Hex } from '../../base/sha256.ts';
import {
  childSource,
  describeSource,
  describeSpecPlace,
  type Source,
  type SpecPlace,
  type Warn,
} from '../../base/source.ts';
import { Problem } from '../../core/http/problem.ts';
import { readLocalFile } from '../../core/platform/locations.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { DEFAULT_FORMAT, detectFormat } from './formats/formats.ts';
import { findRivals } from './formats/wiremock/rivals.ts';
import { compileStub } from './stub.ts';
import { isYamlName, parseStubFile } from './stub-file.ts';
import type { StubRow } from './tables.ts';

/** Derives a UUID from a text, so that it is the same on every replica and after every reload. */
export function deriveUuid(text: string): string {
  return sha256Hex(text).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

const toSentence = (text: string): string => (/[.?]$/.test(text) ? text : `${text}.`);

const isMappingName = (name: string): boolean => /\.json$/i.test(name) || isYamlName(name);

/** Kubernetes keeps a second copy of each mounted file in a folder that starts with two dots. */
const isHiddenMapping = (name: string): boolean =>
  /(^|\/)\.(?!\.)/.test(name) && isMappingName(name);

export function listMappingFiles(root: string): string[] {
  return getFiles().list(getFiles().join(root, 'mappings')).filter(isMappingName);
}

function toSource({ file, line }: SpecPlace): Source {
  return { file: { name: file, findLine: () => line }, pointer: '' };
}

function readRows(
  filePath: string,
  name: string,
  warn: Warn,
  placesById: Map<string, string>,
): StubRow[] {
  const file = parseStubFile(filePath, readLocalFile(filePath));
  const { document, ignoredLine } = file;
  const format = detectFormat(document.value);
  const locate = (...keys: (string | number)[]) =>
    childSource({ file: document, pointer: '' }, ...keys);
  if (ignoredLine !== undefined) {
    const message = 'The JSON has ended before this, so the rest of the file is ignored.';
    warn(toSource({ file: filePath, line: ignoredLine }), message);
  }

  const rows: StubRow[] = [];
  // The path of a MappingError starts at the stub that is being read.
  let stubPath: (string | number)[] = [];
  try {
    for (const parsed of format.read(file, (index) => deriveUuid(`${name} ${index}`))) {
      stubPath = parsed.path;
      let { mapping } = parsed.row;
      const firstUse = placesById.get(mapping.id);
      if (firstUse !== undefined) {
        const id = deriveUuid(`${name} ${rows.length} ${mapping.id}`);
        const message = `The id ${mapping.id} is also used at ${firstUse}. This stub gets ${id}.`;
        warn(locate(...stubPath, 'id'), message);
        mapping = format === DEFAULT_FORMAT ? { ...mapping, id, uuid: id } : { ...mapping, id };
      }
      const place = parsed.row.place ?? {
        file: filePath,
        line: document.findLine(locate(...stubPath).pointer) ?? 1,
      };
      placesById.set(mapping.id, describeSpecPlace(place));
      const row: StubRow = { ...parsed.row, mapping, place, order: placesById.size };
      if (format !== DEFAULT_FORMAT) row.format = format.name;
      for (const { path, message } of compileStub(row).warnings ?? []) {
        warn(locate(...stubPath, ...path), toSentence(message));
      }
      rows.push(row);
    }
  } catch (error) {
    if (!(error instanceof MappingError)) throw error;
    const place = describeSource(locate(...stubPath, ...error.path));
    throw new InputError(`${place}: ${toSentence(error.message)}`);
  }
  return rows;
}

/**
 * Reads one file of `mappings/`, in whichever format it is. `placesById` holds the stubs that
 * were read before, so that no two get the same id. The new stubs are added to it.
 */
export function readMappingFile(
  root: string,
  name: string,
  warn: Warn,
  placesById = new Map<string, string>(),
): StubRow[] {
  const filePath = getFiles().join(root, 'mappings', name);
  try {
    return readRows(filePath, name, warn, placesById);
  } catch (error) {
    // WireMock reads no YAML, so a folder that works there may hold YAML of any other kind.
    if (!isYamlName(name) || !(error instanceof InputError)) throw error;
    warn(toSource({ file: filePath, line: 1 }), `This file is skipped. ${error.message}`);
    return [];
  }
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
  const folder = getFiles().join(root, 'mappings');
  const placesById = new Map<string, string>();
  const rows = getFiles()
    .list(folder)
    .filter((name) => !isLeftOut?.(name))
    .flatMap((name) => {
      if (isMappingName(name)) return readMappingFile(root, name, warn, placesById);
      const source = toSource({ file: getFiles().join(folder, name), line: 1 });
      warn(source, 'This file is skipped, because its name does not end in .json, .yaml or .yml.');
      return [];
    });
  for (const name of getFiles().list(folder, { includesHidden: true }).filter(isHiddenMapping)) {
    const source = toSource({ file: getFiles().join(folder, name), line: 1 });
    warn(source, 'This file is skipped, because its name or its folder starts with a dot.');
  }
  for (const { winner, loser } of findRivals(rows)) {
    warn(
      toSource(loser.place as SpecPlace),
      `${describeSpecPlace(winner.place as SpecPlace)} has the same request and priority, and ` +
        'answers instead. WireMock may pick either, so give one of them a "priority".',
    );
  }
  return rows;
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
