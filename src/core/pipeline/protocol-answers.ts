import type { Operation } from '../contract/model.ts';
import { getHeader, type HttpRequest, type Reply } from '../http/message.ts';

const REDIRECTS = new Set([301, 302, 307, 308]);

/**
 * Whether a reply only adds or removes the slash at the end of the request's path. Django, FastAPI
 * and many servers send that before any operation is reached, so no spec documents it.
 */
export function isSlashRedirect({ path }: HttpRequest, { status, headers }: Reply): boolean {
  if (!REDIRECTS.has(status)) return false;
  const location = getHeader(headers, 'location');
  const base = `http://localhost${path}`;
  if (location === undefined || !URL.canParse(location, base)) return false;
  const { pathname } = new URL(base);
  const toggled = pathname.endsWith('/') ? pathname.slice(0, -1) : `${pathname}/`;
  // The upstream's URL may put a prefix before the path.
  return toggled !== '' && new URL(location, base).pathname.endsWith(toggled);
}

/** Whether a reply answers the request's `Range` or its `HEAD`, of which the spec says nothing. */
export function isProtocolAnswer(
  { method, headers }: HttpRequest,
  { status }: Reply,
  operation: Operation,
): boolean {
  if (status === 405 || status === 501) return method === 'HEAD' && operation.method === 'GET';
  if (status !== 206 && status !== 416) return false;
  const isDocumented = operation
    .details()
    .responses.some((response) => response.status === String(status));
  return !isDocumented && getHeader(headers, 'range') !== undefined;
}
