import { type Document, parseDocument } from '../../base/documents/document.ts';
import { errorMessage } from '../../base/error-message.ts';
import { InputError } from '../../base/input-error.ts';
import type { HeaderList } from '../http/message.ts';
import { type Download, getFiles, getPlatform } from './platform.ts';

export const isWebAddress = (location: string): boolean => /^https?:\/\//i.test(location);

export function resolveLocation(location: string): URL {
  if (!isWebAddress(location) && !location.startsWith('file://')) {
    return getPlatform().resolveLocation(location);
  }
  if (!URL.canParse(location)) throw new InputError(`${location} is not a valid URL.`);
  return new URL(location);
}

/**
 * How a location is shown: a short path, or a URL without the user and the query, which may hold a
 * token.
 */
export function displayName(url: URL): string {
  if (url.protocol !== 'file:') return url.origin + url.pathname;
  return getFiles().shorten(getFiles().toPath(url));
}

export const readLocalFile = (path: string): Uint8Array => getFiles().read(path);

export const readLocalDocument = (path: string): Document =>
  parseDocument(path, readLocalFile(path));

/** Throws an InputError if a file that is to be written is among the inputs, which may be URLs. */
export function refuseOverwriting(output: string, inputs: readonly (string | undefined)[]): void {
  for (const input of inputs) {
    if (input === undefined || isWebAddress(input)) continue;
    const url = resolveLocation(input);
    if (getFiles().isSame(getFiles().toPath(url), output)) {
      throw new InputError(`Writing ${output} would overwrite an input, ${displayName(url)}.`);
    }
  }
}

export async function readLocation(
  url: URL,
  headersFor: (url: URL) => HeaderList,
): Promise<Download> {
  if (url.protocol === 'file:') {
    return { bytes: getFiles().read(getFiles().toPath(url), displayName(url)), url };
  }
  try {
    return await getPlatform().download(url, headersFor);
  } catch (error) {
    const mayNeedToken =
      error instanceof DownloadStatusError && [401, 403, 404].includes(error.status);
    const advice = mayNeedToken ? ' If it needs a token, give it with --spec-header.' : '';
    throw new InputError(`Cannot fetch ${displayName(url)}: ${errorMessage(error)}.${advice}`);
  }
}

/** A download that the server refused. */
export class DownloadStatusError extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`the server answered ${status}`);
    this.status = status;
  }
}
