import type { Connection, Exchange, Responder } from '../../core/exchange/exchange.ts';
import type { Reply } from '../../core/http/message.ts';

/** Gives the reply that the mock would send if there were no login. */
export type AnswerNormally = (exchange: Exchange, connection: Connection) => Promise<Reply>;

export function createAnswerNormally(answerers: Responder[]): AnswerNormally {
  return async (exchange, connection) => {
    for (const answerer of answerers) {
      const reply = await answerer.respond(exchange, connection);
      if (reply) return reply;
    }
    throw new Error('No responder answered the request.');
  };
}
