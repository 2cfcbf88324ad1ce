import { filterHeaders, getHeader, type HeaderList } from './message.ts';

/** RFC 9110, section 7.6.1, with the headers that authenticate to a proxy and the announcement of trailers. */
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

/** The headers that travel on: all but those that are about one connection, and those named in `dropped`. */
export function endToEnd(headers: HeaderList, dropped: readonly string[] = []): string[] {
  const connection = getHeader(headers, 'connection')?.toLowerCase();
  const named =
    connection === undefined || connection === 'keep-alive'
      ? []
      : connection.split(',').map((name) => name.trim());
  return filterHeaders(
    headers,
    (name) => !HOP_BY_HOP.has(name) && !dropped.includes(name) && !named.includes(name),
  );
}
