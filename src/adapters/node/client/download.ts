import {
  getHeader,
  type HeaderList,
  isStream,
  NO_BODY,
  type Reply,
} from '../../../core/http/message.ts';
import { describeNetworkError } from '../../../core/http/network-error.ts';
import { decompress } from '../../../core/platform/content-encoding.ts';
import { DownloadStatusError } from '../../../core/platform/locations.ts';
import { UndiciClient } from './client.ts';

const LIMIT = 256 * 1024 * 1024;
const TIMEOUT_MS = 60_000;
const MAX_REDIRECTS = 10;

async function get(url: URL, extraHeaders: HeaderList): Promise<Reply> {
  const client = new UndiciClient(url.origin, { timeoutMs: TIMEOUT_MS });
  const headers = ['accept-encoding', 'gzip, br', ...extraHeaders];
  const usual = {
    'user-agent': 'apimock',
    accept: 'application/json, application/yaml, */*;q=0.8',
  };
  for (const [name, value] of Object.entries(usual)) {
    if (!getHeader(headers, name)) headers.push(name, value);
  }
  if (url.username && !getHeader(headers, 'authorization')) {
    headers.push(
      'authorization',
      `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64')}`,
    );
  }
  try {
    const request = { method: 'GET', target: url.pathname + url.search, headers, body: NO_BODY };
    return await client.send(request, { hold: () => ({ limit: LIMIT, maxWaitMs: Infinity }) });
  } catch (error) {
    throw new Error(describeNetworkError(error));
  } finally {
    await client.close();
  }
}

/**
 * Fetches a file. Headers are asked for at each redirect, so that a token need not follow one to
 * another origin.
 */
export async function download(
  start: URL,
  headersFor: (url: URL) => HeaderList,
): Promise<{ bytes: Uint8Array; url: URL }> {
  let url = start;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const { status, headers, body } = await get(url, headersFor(url));
    const location = getHeader(headers, 'location');
    if (status >= 300 && status < 400 && location) {
      url = new URL(location, url);
      if (!/^https?:$/.test(url.protocol)) {
        throw new Error('it redirects to an address that is not HTTP');
      }
      continue;
    }
    if (status >= 300) throw new DownloadStatusError(status);
    const bytes = isStream(body)
      ? 'too-large'
      : decompress(body, getHeader(headers, 'content-encoding') ?? '', LIMIT);
    if (typeof bytes !== 'string') return { bytes, url };
    throw new Error(
      bytes === 'too-large' ? 'it is larger than 256 MB' : `its compression is ${bytes}`,
    );
  }
  throw new Error('it redirects without end');
}
