import { readFileSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { HeaderList } from '../../http/message.ts';
import { describeFileError, InputError } from '../input-error.ts';
import { type Document, parseDocument } from './document.ts';

export const isWebAddress = (location: string): boolean => /^https?:\/\//i.test(location);

export function urlOf(location: string): URL {
  if (!isWebAddress(location) && !location.startsWith('file://')) return pathToFileURL(location);
  if (!URL.canParse(location)) throw new InputError(`${location} is not a valid URL.`);
  return new URL(location);
}

/** How a location is shown: a short path, or a URL without the user and the query, which may hold a token. */
export function displayName(url: URL): string {
  if (url.protocol !== 'file:') return url.origin + url.pathname;
  const path = fileURLToPath(url);
  const near = relative(process.cwd(), path);
  return near === '' || near.startsWith(`..${sep}..${sep}`) || isAbsolute(near) ? path : near;
}

export function readLocalFile(path: string | URL, name = String(path)): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read ${name}: ${describeFileError(error)}.`);
  }
}

export const readLocalDocument = (path: string): Document => parseDocument(path, readLocalFile(path));

/** The bytes at a location, and where they were found after redirects. */
export async function readLocation(
  url: URL,
  headersFor: (url: URL) => HeaderList,
): Promise<{ bytes: Buffer; url: URL }> {
  if (url.protocol === 'file:') return { bytes: readLocalFile(url, displayName(url)), url };
  const { download } = await import('../../http/download.ts');
  try {
    return await download(url, headersFor);
  } catch (error) {
    const { message } = error as Error;
    const advice = /answered 40[134]/.test(message) ? ' If it needs a token, give it with --spec-header.' : '';
    throw new InputError(`Cannot fetch ${displayName(url)}: ${message}.${advice}`);
  }
}
