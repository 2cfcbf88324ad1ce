import { decodeUtf8, toBase64 } from '../../../base/bytes.ts';
import { type HeaderList, requestOrigin } from '../../../core/http/message.ts';
import { type Fields, percentDecode } from '../../../core/http/url-encoding.ts';
import { type RequestView, valuesOf } from '../matching/request-view.ts';
import { Composite, several } from './values.ts';

const byName = (fields: Fields): Record<string, Composite> =>
  Object.fromEntries([...fields].map(([name, values]) => [name, several(values)]));

function headerMap(headers: HeaderList): Map<string, [string, Composite]> {
  return new Map(
    headers
      .filter((_, i) => i % 2 === 0)
      .map((name) => [name.toLowerCase(), [name, several(valuesOf(headers, name))]]),
  );
}

/** What a template knows as `request`. */
export function requestModel(view: RequestView, variables: Record<string, string> = {}): object {
  const { request, address, parts } = view;
  const named = Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [name, percentDecode(value)]),
  );
  const path = new Composite(
    request.path,
    request.path.replace(/\/$/, '').split('/').slice(1),
    named,
  );
  const line = {
    method: request.method,
    path,
    pathSegments: path,
    query: byName(view.query),
    baseUrl: requestOrigin(request),
    ...address,
  };
  const bodyOf = (bytes: Uint8Array) => ({
    body: decodeUtf8(bytes),
    bodyAsBase64: toBase64(bytes),
  });
  return {
    ...line,
    requestLine: { ...line, path: request.target },
    url: request.target,
    id: crypto.randomUUID(),
    clientIp: request.clientIp,
    headers: headerMap(request.headers),
    cookies: byName(view.cookies),
    ...bodyOf(view.bytes),
    body: view.text,
    multipart: parts.length > 0,
    parts: Object.fromEntries(
      parts.map(({ name, filename, headers, body }) => [
        name,
        { name, headers: headerMap(headers), binary: filename !== undefined, ...bodyOf(body) },
      ]),
    ),
  };
}
