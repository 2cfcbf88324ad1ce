import { type Control, createControl } from './control.ts';
import type { Fetch } from './transport.ts';

export type { ChaosRule, Control, Finding, Sandbox } from './control.ts';
export type { Call, Narrowing, OperationControl, ReplyOptions } from './operation.ts';
export { ApimockError } from './transport.ts';

/** Steers a server that is running already. It needs only `fetch`, and so works in a browser. */
export function connect<Paths = unknown, Operations = unknown>(
  url: string | URL,
  options: { token?: string } = {},
): Control<Paths, Operations> {
  const send: Fetch = (input, init) => fetch(input, init);
  return createControl({
    url: String(url).replace(/\/+$/, ''),
    fetch: send,
    adminFetch: send,
    token: options.token,
  });
}
