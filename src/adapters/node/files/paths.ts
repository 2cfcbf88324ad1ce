import { existsSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

const MAX_LINKS = 40;

/** The path itself if it exists, or else the nearest folder above it that does. */
export function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

function readLink(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

/**
 * Where a write to this path would land. Unlike `realpath`, it also follows links to what does not
 * exist yet.
 */
export function resolveLinks(path: string, linksLeft = MAX_LINKS): string {
  const absolute = resolve(path);
  if (existsSync(absolute)) return realpathSync(absolute);
  if (dirname(absolute) === absolute) return absolute;
  const folder = resolveLinks(dirname(absolute), linksLeft);
  const inFolder = join(folder, basename(absolute));
  const link = linksLeft > 0 ? readLink(inFolder) : undefined;
  return link === undefined ? inFolder : resolveLinks(resolve(folder, link), linksLeft - 1);
}

/** Whether a path lies in a folder once all links are followed. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(resolveLinks(folder), resolveLinks(path));
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Whether two paths name one file, also through a link or in another letter case. */
export function isSameFile(one: string, other: string): boolean {
  if (resolveLinks(one) === resolveLinks(other)) return true;
  if (!existsSync(one) || !existsSync(other)) return false;
  const a = statSync(one, { bigint: true });
  const b = statSync(other, { bigint: true });
  // Some network drives give every file the number 0.
  return a.ino !== 0n && a.ino === b.ino && a.dev === b.dev;
}
