import { type Control, createControl } from './control.ts';
import type { Fetch } from './transport.ts';

export type { AuthClient, AuthControl, AuthUser, TokenOptions, TokenTarget } from './auth.ts';
export type { ChaosRule, Control, Finding, Sandbox } from './control.ts';
export type { Call, Narrowing, OperationControl, ReplyOptions } from './operation.ts';
export { ApimockError } from './transport.ts';

/**
 * Controls a server that is already running at `url`. It needs only `fetch`, so it also works in a
 * browser.
 *
 * @example
 * ```ts
 * const api = connect('http://127.0.0.1:4010');
 * await api.operation('getBook').reply(404);
 * ```
 */
export function connect<Paths = unknown, Operations = unknown>(
  url: string | URL,
  options: {
    /** The server's `--admin-token`, if it has one. */
    token?: string;
  } = {},
): Control<Paths, Operations> {
  const send: Fetch = (input, init) => fetch(input, init);
  return createControl({
    url: String(url).replace(/\/+$/, ''),
    fetch: send,
    adminFetch: send,
    token: options.token,
  });
}
