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
  const starts = options.baseUrl
    ? [options.baseUrl.replace(/\/+$/, '')]
    : (api.hosts ?? []).flatMap((host) => [`https://${host}`, `http://${host}`]);
  if (starts.length === 0)
    throw new Error(
      'The spec names no host. Give one, as in toMswHandlers(api, { baseUrl: "https://api.example.com" }).',
    );
  return [...new Set(starts)].map((start) =>
    http.all(new RegExp(`^${start.replace(/\W/g, '\\$&')}(/|$)`), ({ request }) =>
      api.fetch(request.clone()).catch(() => HttpResponse.error()),
    ),
  );
}
