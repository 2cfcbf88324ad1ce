// Reads a spec and its referenced files as they are in a commit, without checking it out.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../base/input-error.ts';
import { type Contract, loadContract } from '../../core/contract/load.ts';
import type { LoadOptions } from '../../core/contract/load-file.ts';
import type { Download } from '../../core/platform/platform.ts';
import { GitObjects } from './git-objects.ts';

/** A drive letter and the scheme of a URL also end in a colon. */
const GIT_LOCATION = /^(?![a-z]:[/\\]|\w+:\/\/)([^:\n]+):([^\n]+)$/i;

export const isGitLocation = (location: string): boolean =>
  GIT_LOCATION.test(location) && !existsSync(location);

function findRepositoryRoot(location: string): string {
  const { stdout, stderr, status, error } = spawnSync('git', ['rev-parse', '--show-cdup'], {
    encoding: 'utf8',
  });
  if (status === 0) return resolve(stdout.trim());
  const reason = error
    ? `git did not run (${error.message})`
    : `git says: ${stderr.trim().replace(/^fatal: /, '')}`;
  throw new InputError(`Cannot read ${location}: there is no such file, and ${reason}.`);
}

/**
 * Loads a spec that is named as `main:openapi.yaml`. Its files keep the URLs of the working tree.
 */
export async function loadFromGit(location: string, options: LoadOptions): Promise<Contract> {
  const [, ref = '', given = ''] = GIT_LOCATION.exec(location) ?? [];
  const root = findRepositoryRoot(location);
  const objects = new GitObjects();
  try {
    const tree = await objects.read(`${ref}^{tree}`);
    if (tree.type !== 'tree') {
      const advice = 'In a shallow checkout, as in CI, fetch it first.';
      throw new InputError(`Cannot read ${location}: git knows no "${ref}". ${advice}`);
    }
    const toName = (path: string): string => relative(root, path).replaceAll(sep, '/');
    const read = async (path: string): Promise<Buffer | undefined> => {
      const name = toName(path);
      const object = /^\.\.\/|\n/.test(name) ? undefined : await objects.read(`${tree.id}:${name}`);
      return object?.type === 'blob' ? object.bytes : undefined;
    };
    const readFile = async (url: URL): Promise<Download> => {
      const path = fileURLToPath(url);
      const bytes = await read(path);
      if (!bytes) throw new InputError(`There is no file ${toName(path)} in ${ref}.`);
      return { bytes, url, name: `${ref}:${toName(path)}` };
    };
    // git counts a path from the root of the repository, unless it starts with `./` or `../`.
    const isFromRoot =
      !/^\.\.?[/\\]/.test(given) && (await read(resolve(root, given))) !== undefined;
    return await loadContract([isFromRoot ? resolve(root, given) : resolve(given)], {
      ...options,
      readFile,
    });
  } finally {
    objects.close();
  }
}
