import type { Responder } from '../exchange/exchange.ts';
import {
  filterHeaders,
  getHeader,
  type HttpRequest,
  NO_BODY,
  type Reply,
} from '../http/message.ts';

export function isPreflight({ method, headers }: HttpRequest): boolean {
  return (
    method === 'OPTIONS' &&
    getHeader(headers, 'origin') !== undefined &&
    getHeader(headers, 'access-control-request-method') !== undefined
  );
}

const allowing = (origin: string): string[] => [
  'access-control-allow-origin',
  origin,
  'access-control-allow-credentials',
  'true',
];

/**
 * Allows whatever a browser asks for. Browsers ignore `*` in a request with credentials, so each
 * value is echoed.
 */
export const preflightResponder: Responder = {
  name: 'cors',
  respond({ request }) {
    if (!isPreflight(request)) return undefined;
    const asked = (name: string): string | undefined =>
      getHeader(request.headers, `access-control-request-${name}`);
    const headers = [
      ...allowing(getHeader(request.headers, 'origin') ?? '*'),
      ...[
        'access-control-allow-methods',
        asked('method') ?? '*',
        'access-control-allow-headers',
        asked('headers') ?? '*',
      ],
      ...['vary', 'Origin, Access-Control-Request-Method, Access-Control-Request-Headers'],
    ];
    return { status: 204, headers, body: NO_BODY, isDeliberate: true };
  },
};

/** Lets the page that sent a request read its reply, with all its headers. */
export function withCors(reply: Reply, request: HttpRequest): Reply {
  const origin = getHeader(request.headers, 'origin');
  if (origin === undefined || isPreflight(request)) return reply;
  const headers = filterHeaders(reply.headers, (name) => !name.startsWith('access-control-'));
  const names = new Set(headers.filter((_, i) => i % 2 === 0));
  headers.push(
    ...allowing(origin),
    'access-control-expose-headers',
    [...names].join(', '),
    'vary',
    'Origin',
  );
  return { ...reply, headers };
}
