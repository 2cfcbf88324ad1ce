import { InputError } from '../../base/input-error.ts';
import { asArray, asObject, asString, isObject, type JsonObject } from '../../base/json.ts';
import type { Contract } from '../../core/contract/load.ts';
import {
  type Body,
  createRequest,
  filterHeaders,
  getHeader,
  type HeaderList,
  type HttpRequest,
  NO_BODY,
  type Reply,
} from '../../core/http/message.ts';
import { missingBody } from '../../core/http/paced.ts';
import { readLocalDocument } from '../../core/platform/locations.ts';

/** One entry of a HAR file. */
export interface Recorded {
  host: string;
  request: HttpRequest;
  reply: Reply;
  isAsset: boolean;
  /** The request never left the browser, which adds cookies only on the way out. */
  isCached: boolean;
}

const ASSET_TYPE = /^(image|font|audio|video)\/|html|css|javascript|wasm|manifest/i;
const ASSET_PATH =
  /\.(m?js|css|map|html?|ico|png|jpe?g|gif|svg|webp|avif|woff2?|ttf|webmanifest|wasm)$/i;

/** A body that the browser did not keep is unknown, not empty. */
const notKept = (): Body => missingBody('not-saved');

/** A HAR file holds bodies decompressed and in UTF-8, whatever their headers say. */
function headersOf({ headers }: JsonObject, mimeType: unknown, isText: boolean): string[] {
  const listed = asArray(headers)
    .filter(isObject)
    .flatMap(({ name, value }) => [String(name), String(value ?? '')]);
  const type =
    getHeader(listed, 'content-type') ??
    (mimeType && mimeType !== 'x-unknown' ? String(mimeType) : undefined);
  const kept = filterHeaders(
    listed,
    (name) => name[0] !== ':' && name !== 'content-type' && name !== 'content-encoding',
  );
  return type
    ? [...kept, 'content-type', isText ? type.replace(/;\s*charset=[^;]*/i, '') : type]
    : kept;
}

/** Firefox cuts a body at this length, and says nothing of it. */
const isCut = (text: string): boolean =>
  text.length === 2 ** 20 || Buffer.byteLength(text) === 2 ** 20;

function requestBodyOf({ postData, bodySize }: JsonObject, headers: HeaderList): Body {
  const { text, params, mimeType, encoding } = asObject(postData);
  if (typeof text === 'string' && text !== '')
    return isCut(text) ? notKept() : Buffer.from(text, encoding === 'base64' ? 'base64' : 'utf8');
  const fields = asArray(params)
    .filter(isObject)
    .map(({ name, value }): [string, string] => [String(name), String(value ?? '')]);
  if (fields.length > 0 && /urlencoded/.test(String(mimeType)))
    return Buffer.from(new URLSearchParams(fields).toString());
  // Playwright keeps no Blob or file, and gives its size as 0.
  return fields.length > 0 ||
    Number(bodySize) > 0 ||
    Number(getHeader(headers, 'content-length')) > 0
    ? notKept()
    : NO_BODY;
}

/** Chromium's headers before its network layer has added its own. */
const isProvisional = (headers: HeaderList): boolean =>
  getHeader(headers, 'sec-ch-ua') !== undefined &&
  getHeader(headers, 'accept-encoding') === undefined;

function readEntry({
  request,
  response,
  _resourceType: resourceType,
  _fromCache: fromCache,
}: JsonObject): Recorded[] {
  const [asked, answered] = [asObject(request), asObject(response)];
  const url = asString(asked.url) ?? '';
  const status = Number(answered.status);
  // Browsers write status 0 for a request that was blocked or cancelled.
  if (!/^https?:/.test(url) || !URL.canParse(url) || !(status >= 200)) return [];
  const { text, encoding, mimeType, size } = asObject(answered.content);
  const isBase64 = encoding === 'base64';
  const body =
    typeof text === 'string' && text !== '' && !isCut(text)
      ? Buffer.from(text, isBase64 ? 'base64' : 'utf8')
      : size === 0 && text === ''
        ? NO_BODY
        : notKept();
  const reply = { status, headers: headersOf(answered, mimeType, !isBase64), body };
  const headers = headersOf(asked, asObject(asked.postData).mimeType, true);
  const { host, pathname, search } = new URL(url);
  const isAsset =
    typeof resourceType === 'string' && !/^(xhr|fetch|other|preflight)$/.test(resourceType);
  return [
    {
      host,
      request: createRequest(
        String(asked.method).toUpperCase(),
        pathname + search,
        headers,
        requestBodyOf(asked, headers),
      ),
      reply,
      isCached: fromCache !== undefined || answered._transferSize === 0 || isProvisional(headers),
      isAsset:
        isAsset ||
        ASSET_PATH.test(pathname) ||
        (status < 400 && ASSET_TYPE.test(getHeader(reply.headers, 'content-type') ?? '')),
    },
  ];
}

export function readHar(path: string): Recorded[] {
  const { entries } = asObject(asObject(readLocalDocument(path).value).log);
  if (!Array.isArray(entries))
    throw new InputError(`${path} is not a HAR file: it has no "log.entries".`);
  return entries.filter(isObject).flatMap(readEntry);
}

/** The calls to the API: on the spec's hosts, or if none is there, on the host that fits the most operations. */
export function callsToApi(
  entries: Recorded[],
  { apis, router, operations }: Contract,
): Recorded[] {
  const isDocumented = ({ request }: Recorded): boolean =>
    router.match(request.method, request.path).routes.length > 0;
  const fits = new Map<string, number>();
  for (const entry of entries)
    if (!entry.isAsset && isDocumented(entry))
      fits.set(entry.host, (fits.get(entry.host) ?? 0) + 1);
  const named = apis
    .flatMap(({ hosts }) => hosts)
    .filter((host) => entries.some((entry) => entry.host === host && !entry.isAsset));
  const hosts =
    named.length > 0
      ? named
      : [...fits]
          .sort(([, a], [, b]) => b - a)
          .slice(0, 1)
          .map(([host]) => host);
  const onHosts = entries.filter(({ host }) => hosts.includes(host));
  // Where the calls use the base path, whatever lies outside it on that host is the site around the API.
  const isUnder = (basePath: string, { request }: Recorded): boolean =>
    request.path.startsWith(`${basePath}/`);
  const basePaths = [...new Set(operations.flatMap((operation) => operation.basePaths))].filter(
    (basePath) => onHosts.some((entry) => isUnder(basePath, entry)),
  );
  const isInside = (entry: Recorded): boolean =>
    basePaths.length === 0 || basePaths.some((basePath) => isUnder(basePath, entry));
  const isPage = ({ isAsset, reply }: Recorded): boolean =>
    isAsset && /html/.test(getHeader(reply.headers, 'content-type') ?? '');
  return onHosts.filter((entry) =>
    isDocumented(entry) ? isInside(entry) || !isPage(entry) : isInside(entry) && !entry.isAsset,
  );
}

/** Chrome leaves credentials out of a HAR file unless it is told otherwise. Their absence then proves nothing. */
export function isSanitized(entries: Recorded[]): boolean {
  return !entries.some(
    ({ request }) =>
      getHeader(request.headers, 'authorization') ?? getHeader(request.headers, 'cookie'),
  );
}
