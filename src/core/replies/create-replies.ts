import { findResponse, type Operation } from '../contract/model.ts';
import type { Route } from '../contract/router.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Reply } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { errorOutcome, findOutcomeWithExample } from './choose.ts';
import type { Composer } from './composer.ts';
import { pickByRequest } from './named-examples.ts';
import type { Replies } from './replies.ts';

export function createReplies(composer: Composer): Replies {
  async function documented(
    exchange: Exchange,
    status: number | undefined,
    example?: string,
    cause?: string,
  ): Promise<Reply | undefined> {
    const operation = exchange.route?.operation as Operation;
    const outcome =
      status === undefined
        ? findOutcomeWithExample(operation, example)
        : errorOutcome(operation, status);
    try {
      return outcome && (await composer.compose(exchange, outcome, { example }, cause));
    } catch (error) {
      // The status matters more than that the request accepts none of its media types.
      if (error instanceof Problem && error.code === 'NOT_ACCEPTABLE') return undefined;
      throw error;
    }
  }

  return {
    documented,
    explaining: (exchange, status, problem) =>
      documented(exchange, status, undefined, problem.message),
    asksForError: ({ route, input }) =>
      (pickByRequest((route as Route).operation, input)?.status ?? 200) >= 400,
    withBody(exchange, status, bodyFor, headers = {}) {
      const { details, source } = (exchange.route as Route).operation;
      const response = findResponse(details().responses, status) ?? {
        status: String(status),
        headers: [],
        content: [],
        source,
      };
      return composer.composeWith(exchange, { status, response }, bodyFor, headers);
    },
  };
}
