import type { Operation } from '../../core/contract/model.ts';
import type { Exchange, Responder } from '../../core/exchange/exchange.ts';
import type { Reply } from '../../core/http/message.ts';
import { chooseOutcome, findOutcomeWithExample } from '../../core/replies/choose.ts';
import type { Composer, MockOptions } from '../../core/replies/composer.ts';
import { findOutcomeByRequest } from '../../core/replies/named-examples.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';
import { loadSavedAnswers } from './load-saved.ts';

/**
 * Answers any documented operation. The request's preferences decide first, then a saved or named
 * example that the request matches, and then the operation's default response.
 */
export function examplesResponder(composer: Composer, options: MockOptions): Responder {
  const { ignoreExamples } = options;

  function answerFromModel(exchange: Exchange, operation: Operation): Reply | Promise<Reply> {
    const preferences = parsePreferences(exchange);
    const { code, example, dynamic, shape, seed } = preferences;

    // If an example is preferred without a status, the example decides the status.
    if (example !== undefined && code === undefined) {
      const outcome =
        findOutcomeWithExample(operation, example) ?? chooseOutcome(operation, undefined);
      return composer.compose(exchange, outcome, preferences);
    }

    const mayMatchExample = example === undefined && !ignoreExamples;
    const matched = mayMatchExample ? findOutcomeByRequest(operation, exchange.input) : undefined;
    if (matched && (code === undefined || code === matched.status)) {
      // Asking for a shape or a seed implies a generated body.
      const wantsGenerated = dynamic ?? (shape !== undefined || seed !== undefined);
      const bodyPreferences = wantsGenerated ? preferences : { example: matched.name };
      return composer.compose(exchange, matched, bodyPreferences);
    }

    return composer.compose(exchange, chooseOutcome(operation, code), preferences);
  }

  return {
    name: 'examples',
    respond(exchange, connection) {
      const operation = exchange.route?.operation;
      if (!operation) return undefined;
      const { saved } = operation;
      if (!saved) return answerFromModel(exchange, operation);
      return loadSavedAnswers()
        .then(({ answerFromSaved }) => answerFromSaved(exchange, connection, saved, options))
        .then((reply) => reply ?? answerFromModel(exchange, operation));
    },
  };
}
