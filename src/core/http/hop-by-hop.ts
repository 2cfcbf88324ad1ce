import { filterHeaders, getHeader, type HeaderList } from './message.ts';

/** The headers of RFC 9110, section 7.6.1, plus Trailer and those that authenticate to a proxy. */
const HOP_BY_HOP = new Set([
  'connection',
  'keep-alive',
  'proxy-connection',
  'proxy-authenticate',
  'proxy-authorization',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
]);

/** Returns the headers to forward: all but the hop-by-hop ones and those named in `dropped`. */
export function endToEnd(headers: HeaderList, dropped: readonly string[] = []): string[] {
  const connection = getHeader(headers, 'connection')?.toLowerCase();
  // The Connection header can name further hop-by-hop headers.
  const named =
    connection === undefined || connection === 'keep-alive'
      ? []
      : connection.split(',').map((name) => name.trim());
  return filterHeaders(
    headers,
    (name) => !HOP_BY_HOP.has(name) && !dropped.includes(name) && !named.includes(name),
  );
}
