import type { Contract } from '../../core/contract/load.ts';
import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import { listOutcomes } from '../../core/replies/choose.ts';
import { createReplies } from '../../core/replies/create-replies.ts';
import { fillBody } from '../../core/replies/fill.ts';
import { handlersResponder } from './responder.ts';
import { type Collections, createHandlerState } from './state.ts';
import { importHandlers, tabulate } from './table.ts';
import type { Handlers } from './types.ts';

/** Lets the user's own functions answer. `given` is the functions, or the file that exports them. */
export async function createHandlers(
  { options, store, log, composer, contract, watch }: FeatureContext<{ seed?: string }>,
  given: Handlers | string,
  collections: Collections | undefined,
): Promise<Feature> {
  const read = async (current: Contract) =>
    tabulate(typeof given === 'string' ? await importHandlers(given) : given, current);

  async function reload(current: Contract): Promise<void> {
    findHandler = await read(current);
  }

  if (typeof given === 'string') {
    watch(given, async () => {
      await reload(contract());
      log.info(`Reloaded ${given}.`);
    });
  }
  let findHandler = await read(contract());
  const responder = handlersResponder({
    find: (exchange) => findHandler(exchange),
    stateOf: (sandbox) => createHandlerState(sandbox, store, collections),
    generate: (operation, status, partial) => fillBody(operation, status, partial, options.seed),
    usualStatus: (operation) => listOutcomes(operation)[0]?.status ?? 200,
    replies: createReplies(composer),
    report: (message) => log.error(message),
  });
  return { responders: [responder], reload };
}
