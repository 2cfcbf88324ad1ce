import type { SecurityScheme } from '../../core/contract/model.ts';
import { getHeader, type HttpRequest } from '../../core/http/message.ts';

/** Formats the value of a Set-Cookie header. A `maxAge` of 0 removes the cookie. */
export function formatCookie(
  name: string,
  value: string,
  request: HttpRequest,
  maxAge?: number,
): string {
  // A page on `localhost` and a mock on `127.0.0.1` are different sites, and browsers then take
  // only this kind of cookie. Other clients would not send a secure cookie back over HTTP.
  const isCrossSite = getHeader(request.headers, 'sec-fetch-site') === 'cross-site';
  const needsSecure = isCrossSite || /^__(Host|Secure)-/.test(name);
  return [
    `${name}=${value}`,
    'Path=/',
    'HttpOnly',
    isCrossSite ? 'SameSite=None' : 'SameSite=Lax',
    ...(needsSecure ? ['Secure'] : []),
    ...(maxAge === undefined ? [] : [`Max-Age=${maxAge}`]),
  ].join('; ');
}

/** A login sets this where the spec gives its token no place. */
export const SESSION_COOKIE = 'apimock_session';
/** A login sets this where a refresh takes no token in its body. */
export const REFRESH_COOKIE = 'apimock_refresh';

/**
 * Returns undefined unless a scheme's credential is a cookie. Swagger 2.0 can only name the header.
 */
export function findCookieName(scheme: SecurityScheme): string | undefined {
  if (scheme.type !== 'apiKey') return undefined;
  if (scheme.in === 'cookie') return scheme.key;
  return scheme.in === 'header' && /^cookie$/i.test(scheme.key) ? SESSION_COOKIE : undefined;
}
