import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../../base/input-error.ts';
import type { FileSystem, ListOptions } from '../../../core/platform/file-system.ts';
import { describeFileError } from './file-error.ts';
import { isInside, isSameFile } from './paths.ts';
import { assertWritableFolder, writeAtomically } from './write.ts';

function read(path: string, name = path): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read ${name}: ${describeFileError(error)}.`);
  }
}

function getEntryType(path: string): 'file' | 'folder' | undefined {
  // Unlike statSync, this does not throw for a path that no file could have.
  if (!existsSync(path)) return undefined;
  const stats = statSync(path);
  if (stats.isFile()) return 'file';
  return stats.isDirectory() ? 'folder' : undefined;
}

function list(folder: string, { includesHidden, isFlat }: ListOptions = {}): string[] {
  const names = existsSync(folder)
    ? readdirSync(folder, { recursive: !isFlat, encoding: 'utf8' })
    : [];
  const isHidden = (name: string): boolean => name.split(sep).some((part) => part.startsWith('.'));
  return names
    .filter((name) => includesHidden || !isHidden(name))
    .filter((name) => getEntryType(join(folder, name)) === 'file')
    .map((name) => name.replaceAll(sep, '/'))
    .sort();
}

function shorten(path: string): string {
  const near = relative(process.cwd(), path);
  const isFar = near.startsWith(`..${sep}..${sep}`) || isAbsolute(near);
  return near === '' || isFar ? path : near;
}

export const nodeFiles: FileSystem = {
  read,
  write: writeAtomically,
  remove: (path) => rmSync(path, { force: true }),
  getEntryType,
  list,
  makeFolder: (folder) => mkdirSync(folder, { recursive: true }),
  assertWritableFolder,
  withLock: async (path, work) => (await import('./lock.ts')).withFileLock(path, work),
  createWatcher: async (onError) => new (await import('./watcher.ts')).Watcher(onError),
  join,
  isInside,
  isSame: isSameFile,
  toPath: (url) => fileURLToPath(url),
  shorten,
};
