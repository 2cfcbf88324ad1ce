import { InputError } from '../../base/input-error.ts';
import { asArray, asObject, asString, isObject, type JsonObject } from '../../base/json.ts';
import { plural } from '../../base/wording.ts';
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
import type { Log } from '../../core/pipeline/log.ts';
import { readLocalDocument } from '../../core/platform/locations.ts';

export const isHar = (path: string): boolean => /\.har(\.json)?$/i.test(path);

/** One entry of a HAR file. */
export interface HarEntry {
  host: string;
  origin: string;
  request: HttpRequest;
  reply: Reply;
  /** Whether it is a page, a script, an image or the like, and so no call to an API. */
  isAsset: boolean;
  /** A cached request never left the browser, so it lacks the cookies that are added on sending. */
  isCached: boolean;
}

const ASSET_TYPE = /^(image|font|audio|video)\/|html|css|javascript|wasm|manifest/i;
const ASSET_PATH =
  /\.(m?js|css|map|html?|ico|png|jpe?g|gif|svg|webp|avif|woff2?|ttf|webmanifest|wasm|hot-update\.json)$|^\/_(next|nuxt)\//i;

/** A body that the browser did not keep is unknown, not empty. */
const unsavedBody = (): Body => missingBody('not-saved');

/**
 * Reads the headers of a request or a response. A HAR file holds bodies decompressed and in UTF-8,
 * so the content encoding and the charset are dropped. So are HTTP/2's pseudo-headers.
 */
function readHeaders({ headers }: JsonObject, mimeType: unknown, isText: boolean): string[] {
  const listed = readPairs(headers).flat();
  const guessedType = mimeType && mimeType !== 'x-unknown' ? String(mimeType) : undefined;
  const type = getHeader(listed, 'content-type') ?? guessedType;
  const kept = filterHeaders(
    listed,
    (name) => name[0] !== ':' && name !== 'content-type' && name !== 'content-encoding',
  );
  if (!type) return kept;
  return [...kept, 'content-type', isText ? type.replace(/;\s*charset=[^;]*/i, '') : type];
}

function readPairs(list: unknown): [name: string, value: string][] {
  return asArray(list)
    .filter(isObject)
    .map(({ name, value }) => [String(name), String(value ?? '')]);
}

/** Firefox silently truncates a body at this length. */
const FIREFOX_MAX_BODY = 2 ** 20;

function decodeBody(text: string, encoding: unknown): Body {
  const isTruncated =
    text.length === FIREFOX_MAX_BODY || Buffer.byteLength(text) === FIREFOX_MAX_BODY;
  if (isTruncated) return unsavedBody();
  // Some recorders decode a body, and still mark it as base64.
  const isBase64 = encoding === 'base64' && !/^\s*[[{<]/.test(text);
  return Buffer.from(text, isBase64 ? 'base64' : 'utf8');
}

function readRequestBody({ postData, bodySize }: JsonObject, headers: HeaderList): Body {
  const { text, params, mimeType, encoding } = asObject(postData);
  if (typeof text === 'string' && text !== '') return decodeBody(text, encoding);
  const fields = readPairs(params);
  if (fields.length > 0 && /urlencoded/.test(String(mimeType))) {
    return Buffer.from(new URLSearchParams(fields).toString());
  }
  // Playwright saves no Blob or file and gives its size as 0, so Content-Length is checked too.
  const hadBody =
    fields.length > 0 || Number(bodySize) > 0 || Number(getHeader(headers, 'content-length')) > 0;
  return hadBody ? unsavedBody() : NO_BODY;
}

function readResponseBody({ text, encoding, size }: JsonObject): Body {
  if (typeof text === 'string' && text !== '') return decodeBody(text, encoding);
  return size === 0 && text === '' ? NO_BODY : unsavedBody();
}

/** Chromium records provisional headers for a request that never reached its network layer. */
const isProvisional = (headers: HeaderList): boolean =>
  getHeader(headers, 'sec-ch-ua') !== undefined &&
  getHeader(headers, 'accept-encoding') === undefined;

function looksLikeAsset(resourceType: unknown, path: string, { status, headers }: Reply): boolean {
  const type = getHeader(headers, 'content-type') ?? '';
  // A call that is opened in a tab counts as a document.
  if (resourceType === 'document' && /json|xml/.test(type) && !ASSET_TYPE.test(type)) return false;
  const isAssetResource =
    typeof resourceType === 'string' &&
    !/^(xhr|fetch|other|preflight|eventsource)$/.test(resourceType);
  if (isAssetResource || ASSET_PATH.test(path)) return true;
  // An API's errors often come as an HTML page from a gateway, so their type says nothing.
  return status < 400 && ASSET_TYPE.test(type);
}

function readEntry(entry: JsonObject): HarEntry | undefined {
  const request = asObject(entry.request);
  const response = asObject(entry.response);
  const url = asString(request.url) ?? '';
  if (!/^https?:/.test(url) || !URL.canParse(url)) return undefined;
  // Browsers write status 0 for a request that was blocked or cancelled.
  const status = Number(response.status);
  if (Number.isNaN(status) || status < 200) return undefined;

  const content = asObject(response.content);
  const reply = {
    status,
    headers: readHeaders(response, content.mimeType, content.encoding !== 'base64'),
    body: readResponseBody(content),
  };
  const method = String(request.method).toUpperCase();
  const headers = readHeaders(request, asObject(request.postData).mimeType, true);
  const { host, origin, pathname, search } = new URL(url);
  return {
    host,
    origin,
    request: createRequest(method, pathname + search, headers, readRequestBody(request, headers)),
    reply,
    isCached:
      entry._fromCache !== undefined || response._transferSize === 0 || isProvisional(headers),
    isAsset: looksLikeAsset(entry._resourceType, pathname, reply),
  };
}

export function readHar(path: string): HarEntry[] {
  const { entries } = asObject(asObject(readLocalDocument(path).value).log);
  if (!Array.isArray(entries)) {
    throw new InputError(`${path} is not a HAR file: it has no "log.entries".`);
  }
  return entries
    .filter(isObject)
    .map(readEntry)
    .filter((entry) => entry !== undefined);
}

const isDocumented = ({ request }: HarEntry, { router }: Contract): boolean =>
  router.match(request.method, request.path).routes.length > 0;

const isUnder = (basePath: string, { request }: HarEntry): boolean =>
  request.path.startsWith(`${basePath}/`);

const isPage = ({ isAsset, reply }: HarEntry): boolean =>
  isAsset && /html/.test(getHeader(reply.headers, 'content-type') ?? '');

/**
 * Picks the spec's own hosts if any was called, or else the host with the most documented calls.
 */
export function findApiHosts(entries: HarEntry[], contract: Contract): string[] {
  const calls = entries.filter(({ isAsset }) => !isAsset);
  const specHosts = contract.apis.flatMap(({ hosts }) => hosts);
  const calledHosts = specHosts.filter((host) => calls.some((call) => call.host === host));
  if (calledHosts.length > 0) return calledHosts;

  const counts = new Map<string, number>();
  for (const call of calls) {
    if (isDocumented(call, contract)) counts.set(call.host, (counts.get(call.host) ?? 0) + 1);
  }
  const [busiest] = [...counts].sort(([, a], [, b]) => b - a);
  return busiest ? [busiest[0]] : [];
}

/** Separates the calls to the API from everything else that a browser recorded. */
export function selectApiCalls(
  entries: HarEntry[],
  contract: Contract,
  hosts = findApiHosts(entries, contract),
): HarEntry[] {
  const onHosts = entries.filter(({ host }) => hosts.includes(host));
  // If the calls use a base path, the rest of that host is the website around the API.
  const basePaths = new Set(contract.operations.flatMap((operation) => operation.basePaths));
  const documented = onHosts.filter((entry) => !entry.isAsset && isDocumented(entry, contract));
  const isUnderAny = (entry: HarEntry): boolean =>
    [...basePaths].some((basePath) => isUnder(basePath, entry));
  const isMostlyWithout = documented.filter(isUnderAny).length * 2 < documented.length;
  const usedBasePaths = [...basePaths].filter(
    (basePath) => !isMostlyWithout && onHosts.some((entry) => isUnder(basePath, entry)),
  );
  return onHosts.filter((entry) => {
    const isInsideApi =
      usedBasePaths.length === 0 || usedBasePaths.some((basePath) => isUnder(basePath, entry));
    if (isDocumented(entry, contract)) return isInsideApi || !isPage(entry);
    return isInsideApi && !entry.isAsset;
  });
}

/** By default, Chrome strips credentials from a HAR file, and their absence then proves nothing. */
export function isSanitized(entries: HarEntry[]): boolean {
  return !entries.some(
    ({ request }) =>
      getHeader(request.headers, 'authorization') ?? getHeader(request.headers, 'cookie'),
  );
}

/** Reads the calls to an API from a HAR file, and logs how many there are. */
export function readApiCalls(
  path: string,
  contract: Contract,
  log: Log,
): { calls: HarEntry[]; ignoresCredentials: boolean } {
  const entries = readHar(path);
  const calls = selectApiCalls(entries, contract);
  const skipped = entries.length - calls.length;
  const skippedNote = skipped > 0 ? `, and ${skipped} skipped as assets or other hosts` : '';
  log.info(`${path}: ${plural(calls.length, 'call')} to the API${skippedNote}.`);
  return { calls, ignoresCredentials: isSanitized(entries) };
}
