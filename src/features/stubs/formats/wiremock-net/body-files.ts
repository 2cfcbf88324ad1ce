import { Problem } from '../../../../core/http/problem.ts';
import { getFiles } from '../../../../core/platform/platform.ts';
import { NET_FOLDER } from '../../net-files.ts';

/** Where a mapping's files are. `folder` is the one that holds the mapping. */
export interface Folders {
  root: string;
  folder: string;
}

const HIDDEN_SEGMENT = /(^|\/)\.(?!\.?\/)/;

const countParentSteps = (name: string): number => name.split('..').length - 1;

function refuse(reason: string): never {
  throw new Problem('BODY_FILE_ERROR', reason);
}

function listCandidates({ root, folder }: Folders, name: string): string[] {
  const { join } = getFiles();
  const netFolder = join(root, NET_FOLDER);
  const isAbsolute = /^([a-z]:)?\//i.test(name);
  if (!isAbsolute) return [join(folder, name), join(netFolder, name), join(root, name)];
  // A path from inside a container, such as /app/__admin/mappings/a.json, ends in the same folder.
  const inNetFolder = name.split(`/${NET_FOLDER}/`)[1];
  return [name, join(folder, inNetFolder ?? name)];
}

/**
 * Reads a file that a mapping names, or throws a Problem that says why it cannot be read.
 * `written` is the name before it was rendered, because a request must not add `..` to it.
 */
export function readMappedFile(
  folders: Folders | undefined,
  given: string,
  written = given,
): Uint8Array {
  const name = given.replaceAll('\\', '/');
  const shown = name.slice(0, 200);
  if (!folders) refuse(`There is no file ${shown}, because --root-dir is not set.`);
  if (HIDDEN_SEGMENT.test(name)) refuse(`The file ${shown} is hidden, and is not served.`);
  if (countParentSteps(name) > countParentSteps(written)) {
    refuse('A template may not add ".." to the name of a file.');
  }
  const { isInside, getEntryType, read } = getFiles();
  const inside = listCandidates(folders, name).filter((path) => isInside(folders.root, path));
  const found = inside.find((path) => getEntryType(path) === 'file');
  return found ? read(found) : refuse(`There is no file ${shown} inside --root-dir.`);
}
