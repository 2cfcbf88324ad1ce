import type { Responder } from '../../core/exchange/exchange.ts';
import { chooseOutcome, findOutcomeWithExample } from '../../core/replies/choose.ts';
import type { Composer, MockOptions } from '../../core/replies/composer.ts';
import { findOutcomeByRequest } from '../../core/replies/named-examples.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';

/**
 * Answers any documented operation. The request's preferences decide first, then a named example
 * that the request matches, and then the operation's default response.
 */
export function examplesResponder(composer: Composer, { ignoreExamples }: MockOptions): Responder {
  return {
    name: 'examples',
    respond(exchange) {
      const operation = exchange.route?.operation;
      if (!operation) return undefined;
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
    },
  };
}
