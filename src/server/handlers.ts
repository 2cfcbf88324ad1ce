import type { Contract } from '../contract/load.ts';
import { outcomesOf } from '../examples/choose.ts';
import { fillBody } from '../examples/fill.ts';
import { repliesOf } from '../examples/replies.ts';
import type { Responder } from '../exchange/exchange.ts';
import { handlersResponder } from '../handlers/responder.ts';
import { HANDLER_STATE } from '../handlers/state.ts';
import { importHandlers, tabulate } from '../handlers/table.ts';
import type { HandlerState, Handlers } from '../handlers/types.ts';
import { contentOf } from '../resources/collection.ts';
import type { State } from '../store/store.ts';
import type { Inputs } from './inputs.ts';
import type { Log } from './log.ts';
import type { ResponderParts } from './responders.ts';

export interface LoadedHandlers {
  responder: Responder;
  /** Reads the file again, and binds its names to this contract. */
  reload(contract: Contract): Promise<void>;
}

function stateIn(sandbox: string, { store, database }: Pick<ResponderParts, 'store' | 'database'>): HandlerState {
  const read = (state: State, key: string): unknown => {
    const collection = database?.model.collections.get(key);
    return structuredClone(collection ? contentOf(collection, state) : state.rows(HANDLER_STATE).get(key));
  };
  const update = <Value>(key: string, change: (value: Value | undefined) => Value): Promise<Value> =>
    (database ?? store).write(sandbox, (draft) => {
      const value = change(read(draft, key) as Value | undefined);
      if (database?.model.collections.has(key)) database.replaceIn(draft, { [key]: structuredClone(value) }, false);
      else if (value === undefined) draft.delete(HANDLER_STATE, key);
      else draft.set(HANDLER_STATE, key, structuredClone(value));
      return value;
    });
  return {
    get: <Value>(key: string) => store.read(sandbox, (state) => read(state, key) as Value),
    set: async (key, value) => void (await update(key, () => value)),
    update,
  };
}

export async function loadHandlers(
  given: Handlers | string,
  inputs: Inputs,
  parts: Omit<ResponderParts, 'handlers'>,
  log: Log,
): Promise<LoadedHandlers> {
  const read = async (current: Contract) =>
    tabulate(typeof given === 'string' ? await importHandlers(given) : given, current);
  const reload = async (current: Contract): Promise<void> => {
    find = await read(current);
  };
  if (typeof given === 'string')
    inputs.watcher?.add(given, () => reload(inputs.contract).then(() => log.info(`Reloaded ${given}.`)));
  let find = await read(inputs.contract);
  const responder = handlersResponder({
    find: (exchange) => find(exchange),
    stateOf: (sandbox) => stateIn(sandbox, parts),
    generate: (operation, status, partial) => fillBody(operation, status, partial, parts.options.seed),
    usualStatus: (operation) => outcomesOf(operation)[0]?.status ?? 200,
    replies: repliesOf(parts.composer),
    report: (message) => log.error(message),
  });
  return { responder, reload };
}
