import type { MiddlewareHandler } from 'hono';
import { sha256Hex } from '../../base/sha256.ts';
import { isLoopback, parseHostname } from '../../core/http/loopback.ts';
import { Problem } from '../../core/http/problem.ts';

export interface AccessOptions {
  host: string;
  adminToken?: string;
  adminOpen: boolean;
  adminOrigin: string[];
}

function refuseForeignOrigins(
  origin: string | undefined,
  hostHeader: string | undefined,
  { host, adminToken, adminOrigin }: AccessOptions,
): void {
  if (
    origin !== undefined &&
    !isLoopback(parseHostname(origin)) &&
    !adminOrigin.some((allowed) => new URL(allowed).origin === origin)
  ) {
    throw new Problem(
      'FORBIDDEN',
      `A page at ${origin} may not use the admin API. Allow it with --admin-origin.`,
    );
  }
  // A web page can reach loopback through a name of its own that resolves there.
  if (
    isLoopback(host) &&
    !adminToken &&
    hostHeader !== undefined &&
    !isLoopback(parseHostname(`http://${hostHeader}`))
  ) {
    throw new Problem(
      'FORBIDDEN',
      `The admin API does not answer to the name ${hostHeader}. Use localhost, or set --admin-token.`,
    );
  }
}

function requirePermission(
  authorization: string | undefined,
  { host, adminToken, adminOpen }: AccessOptions,
): void {
  if (adminToken === undefined) {
    if (isLoopback(host) || adminOpen) return;
    throw new Problem(
      'FORBIDDEN',
      `On ${host} the admin API is closed. Open it with --admin-token or --admin-open.`,
    );
  }
  const given = /^bearer +(.*)$/i.exec(authorization ?? '')?.[1] ?? '';
  // Hashes are compared, so that the time it takes tells nothing about the token.
  if (sha256Hex(given) === sha256Hex(adminToken)) return;
  throw new Problem(
    'UNAUTHORIZED',
    'Send the value of --admin-token as "Authorization: Bearer …".',
    {},
    ['www-authenticate', 'Bearer'],
  );
}

/** Decides who may use the admin API. `isPublic` names the paths that need no permission. */
export function access(
  options: AccessOptions,
  isPublic: (path: string) => boolean,
): MiddlewareHandler {
  return async (context, next) => {
    // The program that made the server needs no permission from it.
    if (context.env?.isInProcess) return next();
    const { req: request } = context;
    const origin = request.header('origin');
    refuseForeignOrigins(origin, request.header('host'), options);
    context.header('cache-control', 'no-store');
    context.header('x-content-type-options', 'nosniff');
    if (origin !== undefined) {
      context.header('access-control-allow-origin', origin);
      context.header('vary', 'Origin');
    }
    const askedMethod = request.header('access-control-request-method');
    if (request.method === 'OPTIONS' && origin !== undefined && askedMethod) {
      context.header('access-control-allow-methods', askedMethod);
      context.header(
        'access-control-allow-headers',
        request.header('access-control-request-headers') ?? '*',
      );
      return context.body(null, 204);
    }
    if (!isPublic(request.path)) requirePermission(request.header('authorization'), options);
    return next();
  };
}
