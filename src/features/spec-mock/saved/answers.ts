// The way in to this folder. It is imported only for an operation that has saved calls.
import type { SavedCalls } from '../../../core/contract/saved/model.ts';
import type { Answer, Connection, Exchange } from '../../../core/exchange/exchange.ts';
import { pause } from '../../../core/exchange/pause.ts';
import type { MockOptions } from '../../../core/replies/composer.ts';
import { parsePreferences } from '../../../core/replies/preferences.ts';
import { findAcceptable } from './accept.ts';
import { isOwnRequest, listCandidates, listTied } from './candidates.ts';
import { asksForExample, chooseExample } from './choose.ts';
import { parseControls } from './controls.ts';
import { createSavedReply } from './reply.ts';

export { withoutOwnErrors } from './own-requests.ts';

/** Answers with the example that fits best. Returns undefined if the model is to answer. */
export async function answerFromSaved(
  exchange: Exchange,
  connection: Connection,
  calls: SavedCalls,
  options: MockOptions,
): Promise<Answer> {
  const controls = parseControls(exchange.request.headers);
  const preferences = parsePreferences(exchange);
  if (controls.delayMs) await pause(controls.delayMs, connection);

  const { dynamic, seed, shape, example } = preferences;
  const isDynamic = shape !== undefined || (dynamic ?? (options.dynamic || seed !== undefined));
  const wantsExample = example !== undefined || asksForExample(controls);
  if ((isDynamic || options.ignoreExamples) && !wantsExample) return undefined;
  const chosen = chooseExample(exchange, calls, controls, preferences);
  return chosen && createSavedReply(chosen, exchange, seed ?? options.seed);
}

/**
 * Answers an invalid request with a saved error: the one that was saved for this very request, or,
 * where no spec has errors of its own, one with a status that suits the fault.
 */
export async function refuseFromSaved(
  exchange: Exchange,
  calls: SavedCalls,
  statuses: number[],
): Promise<Answer> {
  const lacksCredentials = statuses.includes(401);
  const errors = listCandidates(exchange, calls).filter(
    ({ example: { status } }) => status >= 400 && (status === 401) === lacksCredentials,
  );
  let fitting = errors.filter((candidate) => isOwnRequest(candidate, exchange));
  if (fitting.length === 0 && !calls.hasSpec) {
    fitting = statuses.flatMap((status) =>
      errors.filter(({ example }) => example.status === status),
    );
  }
  // A request that asks for one of these errors gets it.
  const { code, example: name } = parsePreferences(exchange);
  const controls = parseControls(exchange.request.headers);
  const named = fitting.filter(
    ({ example }) => example.name && example.name === (name ?? controls.name),
  );
  const coded = fitting.filter(({ example }) => example.status === (code ?? controls.code));
  const preferred = [named, coded].find((list) => list.length > 0) ?? fitting;
  const [best] = preferred;
  const chosen = best && findAcceptable(listTied(preferred, best), exchange);
  return chosen && createSavedReply(chosen, exchange, undefined);
}
