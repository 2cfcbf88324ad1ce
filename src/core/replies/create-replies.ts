import { findResponse, type Operation } from '../contract/model.ts';
import type { Route } from '../contract/router.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Reply } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { findErrorOutcome, findOutcomeWithExample } from './choose.ts';
import type { Composer } from './composer.ts';
import { findOutcomeByRequest } from './named-examples.ts';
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
        : findErrorOutcome(operation, status);
    if (!outcome) return undefined;
    try {
      return await composer.compose(exchange, outcome, { example }, cause);
    } catch (error) {
      // A 406 would hide the intended status, so the caller sends that status in its own way.
      if (error instanceof Problem && error.code === 'NOT_ACCEPTABLE') return undefined;
      throw error;
    }
  }

  return {
    documented,
    documentedError(exchange, status, problem) {
      return documented(exchange, status, undefined, problem.message);
    },
    matchesErrorExample({ route, input }) {
      const outcome = findOutcomeByRequest((route as Route).operation, input);
      return outcome !== undefined && outcome.status >= 400;
    },
    withBody(exchange, status, createBody, headers = {}, fallback) {
      const { details, source } = (exchange.route as Route).operation;
      const documented = findResponse(details().responses, status) ?? {
        status: String(status),
        headers: [],
        content: [],
        source,
      };
      const isBare = documented.content.length === 0;
      const response = isBare && fallback ? { ...documented, content: [fallback] } : documented;
      return composer.composeWithBody(exchange, { status, response }, createBody, headers);
    },
  };
}
