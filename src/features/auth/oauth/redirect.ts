import { NO_BODY, type Reply } from '../../../core/http/message.ts';
import { NO_STORE } from './messages.ts';
import { createPostingPage } from './pages.ts';

export const RESPONSE_MODES = ['query', 'fragment', 'form_post'];

/** Sends the browser back to the client. A query that the address already has is kept as it is. */
export function redirect(target: URL, mode: string, fields: Record<string, unknown>): Reply {
  const pairs = Object.entries(fields).flatMap(([name, value]): [string, string][] =>
    value === undefined ? [] : [[name, String(value)]],
  );
  if (mode === 'form_post') return createPostingPage(target.href, pairs);
  const encoded = new URLSearchParams(pairs).toString();
  const url = new URL(target);
  if (mode === 'fragment') url.hash = encoded;
  else url.search = [url.search.slice(1), encoded].filter(Boolean).join('&');
  return {
    status: 302,
    headers: [...NO_STORE, 'location', url.href, 'content-length', '0'],
    body: NO_BODY,
  };
}
