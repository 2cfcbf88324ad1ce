import { toPairs } from '../../base/pairs.ts';
import { DownloadStatusError } from '../../core/platform/locations.ts';
import type { Platform } from '../../core/platform/platform.ts';

/**
 * A page or a worker. It can fetch a spec, and has no files, sockets or synchronous compression.
 */
export const browserPlatform: Platform = {
  resolveLocation: (path) =>
    new URL(path, (globalThis as { location?: { href: string } }).location?.href),
  async download(url, headersFor) {
    const headers = toPairs(headersFor(url));
    // A page cannot see where a redirect leads before it follows it, and the headers must not go
    // elsewhere.
    const response = await fetch(url, {
      headers,
      redirect: headers.length > 0 ? 'error' : 'follow',
    });
    if (!response.ok) throw new DownloadStatusError(response.status);
    return { bytes: new Uint8Array(await response.arrayBuffer()), url: new URL(response.url) };
  },
};
