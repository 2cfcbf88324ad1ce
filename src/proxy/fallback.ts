import { responseFor } from '../contract/model.ts';
import type { Caller, Exchange, Responder } from '../exchange/exchange.ts';
import { isStream, type Reply, withHeaders } from '../http/message.ts';
import { neverConnected } from '../http/network-error.ts';
import { Problem } from '../http/problem.ts';
import { isError, type Violation } from '../validation/violation.ts';

/** Forwards, and lets a mock answer the operations that the backend lacks. */
export function withFallback(
  upstream: Responder,
  mocks: Responder[],
  check: (exchange: Exchange, reply: Reply) => Violation[],
): Responder {
  /** Operations that the backend has answered. A 404 from one of them is about a thing, not about the operation. */
  const working = new Set<string>();

  const lacks = (exchange: Exchange, reply: Reply): boolean => {
    const operation = exchange.route?.operation;
    if (!operation || reply.status === 501) return operation !== undefined;
    if (reply.status < 400) working.add(operation.name);
    if (reply.status !== 404 || working.has(operation.name)) return false;
    const documented = responseFor(operation.details().responses, 404);
    return !documented || (documented.status === 'default' && check(exchange, reply).some(isError));
  };

  const standIn = async (exchange: Exchange, caller: Caller, reason: string): Promise<Reply | undefined> => {
    let reply: Reply | undefined;
    exchange.answeredBy = 'fallback';
    try {
      for (const mock of mocks) reply ??= await mock.respond(exchange, caller);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      reply = { ...error.toReply(), isDeliberate: true };
    }
    return reply && withHeaders(reply, ['x-apimock-fallback', reason]);
  };

  return {
    name: upstream.name,
    close: () => upstream.close?.(),
    async respond(exchange, caller) {
      let reply: Reply | undefined;
      try {
        reply = await upstream.respond(exchange, caller);
      } catch (error) {
        // After a timeout or a reset the backend may have acted, and a made-up success would hide that.
        if (!exchange.route || !neverConnected((error as Error).cause ?? {})) throw error;
        return standIn(exchange, caller, 'unreachable');
      }
      if (!reply || !lacks(exchange, reply)) return reply;
      if (isStream(reply.body)) reply.body.chunks.destroy();
      return standIn(exchange, caller, String(reply.status));
    },
  };
}
