import type { Answer, Exchange, Responder } from '../../core/exchange/exchange.ts';
import type { Reply } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';
import type { Replies } from '../../core/replies/replies.ts';
import type { Database } from './database.ts';
import { countBatch } from './request-body.ts';
import type { Binding } from './resource.ts';
import { chooseStatus, RowRequest } from './row-request.ts';

/** Answers the operations that concern rows, from the rows in the request's sandbox. */
export function createResourceResponder(database: Database, replies: Replies): Responder {
  async function perform(binding: Binding, exchange: Exchange): Promise<Answer> {
    const { action, operation } = binding;
    // A reload under `--save` may replace the model before the write begins.
    const open = (): RowRequest =>
      new RowRequest(
        database.model.bindings.get(operation) ?? binding,
        exchange,
        database.model,
        replies,
      );
    if (action === 'list' || action === 'read')
      return database.read(exchange.sandbox, (state) => open().read(state));
    // This trial reply throws if no media type is acceptable, before anything has changed.
    replies.withBody(exchange, chooseStatus(operation, action === 'create'), () => undefined);
    return database.write(exchange.sandbox, (draft) => open().write(draft, action));
  }

  /** Turns a client error into the operation's documented response, or else throws it again. */
  async function replyWithError(exchange: Exchange, error: unknown): Promise<Reply> {
    if (!(error instanceof Problem) || error.status >= 500 || error.status === 406) throw error;
    let reply = await replies.documentedError(exchange, error.status, error);
    // Many specs document 400 for invalid input, and not 422.
    if (error.status === 422) reply ??= await replies.documentedError(exchange, 400, error);
    if (!reply) throw error;
    return reply;
  }

  return {
    name: 'resources',
    respond(exchange) {
      const binding = exchange.route && database.model.bindings.get(exchange.route.operation);
      if (!binding) return undefined;
      // A request that asks for a particular response is left to the stateless mock.
      if (Object.keys(parsePreferences(exchange)).length > 0) return undefined;
      const hasBody = exchange.input.body !== undefined;
      if (hasBody && replies.matchesErrorExample(exchange)) return undefined;
      // Of the writes with several rows, only a create is stored.
      const count = hasBody ? (countBatch(binding, exchange.input) ?? 1) : 1;
      if (count === 0 || (count > 1 && binding.action !== 'create')) return undefined;
      return perform(binding, exchange).catch((error) => replyWithError(exchange, error));
    },
  };
}
