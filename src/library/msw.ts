import { type HttpHandler, HttpResponse, http } from 'msw';
import type { Control } from './control.ts';

/**
 * Creates MSW handlers that pass requests to a mock or to one of its sandboxes. Handlers that come
 * earlier in the list, or are added with `server.use`, take precedence.
 *
 * @example
 * ```ts
 * const api = await createMock({ spec: 'openapi.yaml' });
 * const server = setupServer(...toMswHandlers(api));
 * server.listen();
 * ```
 */
export function toMswHandlers(
  api: Pick<Control, 'fetch'> & {
    /** The hosts to intercept. A mock lists those of its spec's `servers`. */
    hosts?: string[];
  },
  options: {
    /** The URL to intercept, instead of the hosts of the spec's `servers`. */
    baseUrl?: string;
  } = {},
): HttpHandler[] {
  const baseUrls = options.baseUrl
    ? [options.baseUrl.replace(/\/+$/, '')]
    : (api.hosts ?? []).flatMap((host) => [`https://${host}`, `http://${host}`]);
  if (baseUrls.length === 0) {
    throw new Error(
      'The spec names no host. Give one, as in ' +
        'toMswHandlers(api, { baseUrl: "https://api.example.com" }).',
    );
  }
  return [...new Set(baseUrls)].map((baseUrl) => {
    const escaped = baseUrl.replace(/\W/g, '\\$&');
    // A connection fault makes `fetch` reject, which MSW expresses as an error response.
    return http.all(new RegExp(`^${escaped}(/|$)`), ({ request }) =>
      api.fetch(request.clone()).catch(() => HttpResponse.error()),
    );
  });
}
