import { MappingError } from '../../../../base/fields.ts';
import { InputError } from '../../../../base/input-error.ts';
import { asObject } from '../../../../base/json.ts';
import { sha256Hex } from '../../../../base/sha256.ts';
import { childSource, describeSpecPlace, type Source, type Warn } from '../../../../base/source.ts';
import { getFiles } from '../../../../core/platform/platform.ts';
import type { NetFile } from '../../net-files.ts';
import { compileStub } from '../../stub.ts';
import { parseStubFile } from '../../stub-file.ts';
import type { StubRow } from '../../tables.ts';
import { registerWireMockNet } from './format.ts';
import { assertDistinctIds, createRow, parseGuid, toSentence } from './rows.ts';

const atLine = (name: string, line = 1): Source => ({
  file: { name, findLine: () => line },
  pointer: '',
});

const toPath = ({ folder, name }: NetFile): string => getFiles().join(folder, name);

/** A mapping that cannot be used is skipped, and the others of its file are kept. */
function readRows(root: string, { folder, name }: NetFile, path: string, warn: Warn): StubRow[] {
  const { document } = parseStubFile(path, getFiles().read(path));
  const isList = Array.isArray(document.value);
  const values = [document.value].flat();
  const forcedId = values.length === 1 ? parseGuid(name.replace(/\.[^.]*$/, '')) : undefined;
  const top: Source = { file: document, pointer: '' };
  // The id must be the same on every replica, wherever the root is.
  const seed = path.slice(getFiles().join(root, '_').length - 1).replaceAll('\\', '/');

  const rows = values.flatMap((value, index) => {
    const source = isList ? childSource(top, index) : top;
    const defaultId = parseGuid(sha256Hex(`${seed} ${index}`).slice(0, 32)) as string;
    try {
      const { row, warnings } = createRow(value, {
        forcedId,
        defaultId,
        folders: { root, folder },
      });
      row.place = { file: path, line: document.findLine(source.pointer) ?? 1 };
      for (const warning of [...warnings, ...(compileStub(row).warnings ?? [])]) {
        warn(childSource(source, ...warning.path), toSentence(warning.message), 'harmless');
      }
      return [row];
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      const message = `${toSentence(error.message)} The mapping is skipped.`;
      warn(childSource(source, ...error.path), message);
      return [];
    }
  });
  assertDistinctIds(rows);
  return rows;
}

/** WireMock.Net starts although a file is broken. */
function readOrSkip(root: string, file: NetFile, warn: Warn): StubRow[] {
  const path = toPath(file);
  try {
    return readRows(root, file, path, warn);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof MappingError)) throw error;
    // A parser's message starts with the file and the line, which the log adds by itself.
    const rest = error.message.startsWith(path) ? error.message.slice(path.length) : error.message;
    const [, line = 1, cause = rest] = /^:(\d+): (.*)/s.exec(rest) ?? [];
    const sentence = toSentence(cause.replace(/^ /, 'It ').replace(/^not /, 'It is not '));
    warn(atLine(path, Number(line)), `${sentence} The file is skipped.`);
    return [];
  }
}

function isNamedAsBody(name: string, rows: Iterable<StubRow>): boolean {
  return [...rows].some(({ mapping }) => {
    const { BodyAsFile } = asObject(mapping.Response);
    return typeof BodyAsFile === 'string' && BodyAsFile.endsWith(name);
  });
}

/** Returns the given rows, followed by those of WireMock.Net's files. */
export function addNetRows(
  earlier: StubRow[],
  root: string,
  files: NetFile[],
  warn: Warn,
): StubRow[] {
  registerWireMockNet();
  const rows = new Map(earlier.map((row) => [row.mapping.id, row]));
  const doubtful: NetFile[] = [];
  for (const file of files) {
    const source = atLine(toPath(file));
    if (file.name.includes('/')) {
      const message = 'WireMock.Net reads no mappings in subfolders, so this file is skipped.';
      if (file.kind === 'net') warn(source, message, 'harmless');
    } else if (file.kind === 'java') {
      warn(source, "This is a stub for Java's WireMock, and is skipped. Move it to mappings/.");
    } else if (file.kind === 'other') {
      doubtful.push(file);
    } else {
      for (const row of readOrSkip(root, file, warn)) {
        const { id } = row.mapping;
        const replaced = describeSpecPlace(rows.get(id)?.place);
        if (replaced)
          warn(source, `The Guid ${id} replaces the mapping at ${replaced}.`, 'harmless');
        rows.delete(id);
        rows.set(id, row);
      }
    }
  }
  for (const file of doubtful.filter(({ name }) => !isNamedAsBody(name, rows.values()))) {
    // Reading a JSON file says more exactly why it holds no mapping.
    if (/\.json$/i.test(file.name)) readOrSkip(root, file, warn);
    else warn(atLine(toPath(file)), 'This file holds no mapping, and is skipped.', 'harmless');
  }
  return [...rows.values()].map((row, index) => Object.assign(row, { order: index + 1 }));
}
