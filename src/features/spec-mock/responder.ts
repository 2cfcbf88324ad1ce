import type { Responder } from '../../core/exchange/exchange.ts';
import { chooseOutcome, findOutcomeWithExample } from '../../core/replies/choose.ts';
import type { Composer, MockOptions } from '../../core/replies/composer.ts';
import { pickByRequest } from '../../core/replies/named-examples.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';

/** Answers any documented operation. What the request prefers comes first, then the example that it matches. */
export function examplesResponder(composer: Composer, { ignoreExamples }: MockOptions): Responder {
  return {
    name: 'examples',
    respond(exchange) {
      const operation = exchange.route?.operation;
      if (!operation) return undefined;
      const preferences = parsePreferences(exchange);
      const { code, example, dynamic, shape, seed } = preferences;
      if (example !== undefined && code === undefined) {
        const showing = findOutcomeWithExample(operation, example);
        return composer.compose(
          exchange,
          showing ?? chooseOutcome(operation, undefined),
          preferences,
        );
      }
      const picked =
        example === undefined && !ignoreExamples
          ? pickByRequest(operation, exchange.input)
          : undefined;
      if (!picked || (code ?? picked.status) !== picked.status)
        return composer.compose(exchange, chooseOutcome(operation, code), preferences);
      const wantsGenerated = dynamic ?? (shape ?? seed) !== undefined;
      return composer.compose(
        exchange,
        picked,
        wantsGenerated ? preferences : { example: picked.name },
      );
    },
  };
}
