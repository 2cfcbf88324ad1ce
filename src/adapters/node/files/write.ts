import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../../base/input-error.ts';
import { describeFileError } from './file-error.ts';
import { nearestExisting, resolveLinks } from './paths.ts';

/**
 * A file that is mounted into a container, or that another program has open on Windows, cannot be
 * replaced.
 */
const CANNOT_REPLACE = /^(EBUSY|EPERM|EACCES|EXDEV)$/;

/** Gives a new file the owner and mode of the old one. False if only root could. */
function copyAccess(descriptor: number, { uid, gid, mode }: Stats): boolean {
  try {
    const own = fstatSync(descriptor);
    if (own.uid !== uid || own.gid !== gid) fchownSync(descriptor, uid, gid);
    // The mode that a file is opened with is cut by the umask.
    fchmodSync(descriptor, mode);
    return true;
  } catch {
    return false;
  }
}

/** Says whether the draft can stand in for the old file in all that the user has set on it. */
function writeDraft(path: string, content: string | Uint8Array, old: Stats | undefined): boolean {
  const descriptor = openSync(path, 'wx', old?.mode);
  try {
    writeFileSync(descriptor, content);
    fsyncSync(descriptor);
    return !old || (old.nlink === 1 && copyAccess(descriptor, old));
  } finally {
    closeSync(descriptor);
  }
}

function tryRename(from: string, to: string): boolean {
  try {
    renameSync(from, to);
    return true;
  } catch (error) {
    if (CANNOT_REPLACE.test((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

const cannotWrite = (path: string, error: unknown): InputError =>
  new InputError(`Cannot write ${path}: ${describeFileError(error)}.`);

/**
 * Replaces a file in one step, so that a kill at any moment leaves the old one or the new one
 * whole. Where that would lose its owner or a hard link, it is written in place, once the draft has
 * shown that there is room.
 */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  let draft: string | undefined;
  try {
    const target = resolveLinks(path);
    mkdirSync(dirname(target), { recursive: true });
    draft = join(dirname(target), `.apimock-${crypto.randomUUID()}.tmp`);
    const canReplace = writeDraft(draft, content, statSync(target, { throwIfNoEntry: false }));
    if (!canReplace || !tryRename(draft, target)) writeFileSync(target, content);
  } catch (error) {
    throw cannotWrite(path, error);
  } finally {
    if (draft) rmSync(draft, { force: true });
  }
}

/**
 * Throws an InputError unless files can be made in this folder. It tries, because permissions do
 * not tell all.
 */
export function assertWritableFolder(folder: string, name = folder): void {
  try {
    const probe = join(
      nearestExisting(resolveLinks(folder)),
      `.apimock-${crypto.randomUUID()}.tmp`,
    );
    closeSync(openSync(probe, 'wx'));
    rmSync(probe);
  } catch (error) {
    throw cannotWrite(name, error);
  }
}

/**
 * Throws an InputError unless `writeAtomically` could write this file. It leaves nothing behind.
 */
export function assertWritable(path: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      throw new Error('it is a folder, not a file');
    }
  } catch (error) {
    throw cannotWrite(path, error);
  }
  assertWritableFolder(dirname(resolveLinks(path)), path);
}
