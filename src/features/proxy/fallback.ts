import { findResponse } from '../../core/contract/model.ts';
import type { Exchange, Responder } from '../../core/exchange/exchange.ts';
import { discardBody, type Reply } from '../../core/http/message.ts';
import { neverConnected } from '../../core/http/network-error.ts';
import type { Inspector } from '../../core/pipeline/inspector.ts';
import { isError } from '../../core/validation/violation.ts';

/** Forwards, but passes an operation that the upstream lacks on to the responders that follow. */
export function withFallback(upstream: Responder, inspector: Inspector): Responder {
  /**
   * Operations that the upstream has answered. A 404 from one of them is about an item, not about
   * the operation.
   */
  const implemented = new Set<string>();

  function isUnimplemented(exchange: Exchange, reply: Reply): boolean {
    const operation = exchange.route?.operation;
    if (!operation) return false;
    if (reply.status === 501) return true;
    if (reply.status < 400) implemented.add(operation.name);
    if (reply.status !== 404 || implemented.has(operation.name)) return false;
    const documented = findResponse(operation.details().responses, 404);
    if (!documented) return true;
    return documented.status === 'default' && inspector.checkReply(exchange, reply).some(isError);
  }

  return {
    name: upstream.name,
    async respond(exchange, connection) {
      try {
        const reply = await upstream.respond(exchange, connection);
        if (!reply || !isUnimplemented(exchange, reply)) return reply;
        discardBody(reply.body);
        exchange.fallbackReason = String(reply.status);
      } catch (error) {
        // After a timeout or a reset the upstream may have acted, and a made-up success would hide
        // that.
        if (!exchange.route || !neverConnected((error as Error).cause ?? {})) throw error;
        exchange.fallbackReason = 'unreachable';
      }
      return undefined;
    },
  };
}
