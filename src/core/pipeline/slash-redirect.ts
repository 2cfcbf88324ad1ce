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
