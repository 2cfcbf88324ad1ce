import { type HttpHandler, HttpResponse, http } from 'msw';
import type { Control } from './control.ts';

/**
 * MSW handlers that let a mock, or one of its sandboxes, answer. They take the hosts of the spec's servers,
 * or the URL given. Handlers that stand before them, or come with `server.use`, still win.
 */
export function toMswHandlers(
  api: Pick<Control, 'fetch'> & { hosts?: string[] },
  options: { baseUrl?: string } = {},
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
