import { HANDLER_STATE } from '../../core/store/handler-state.ts';
import type { Draft, State, Store } from '../../core/store/store.ts';
import type { HandlerState } from './types.ts';

/** The part of the stateful mock through which handlers read and replace its collections. */
export interface Collections extends Pick<Store, 'write'> {
  has(name: string): boolean;
  getContentByName(name: string, state: State): unknown;
  replaceInDraft(draft: Draft, given: unknown, isWhole: boolean): void;
}

/**
 * Creates a handler's view of one sandbox. Values are copied in both directions, so that a handler
 * cannot change a stored row in place.
 */
export function createHandlerState(
  sandbox: string,
  store: Store,
  collections: Collections | undefined,
): HandlerState {
  function read(state: State, key: string): unknown {
    if (collections?.has(key)) return structuredClone(collections.getContentByName(key, state));
    return structuredClone(state.rows(HANDLER_STATE).get(key));
  }

  function update<Value>(key: string, change: (value: Value | undefined) => Value): Promise<Value> {
    return (collections ?? store).write(sandbox, (draft) => {
      const value = change(read(draft, key) as Value | undefined);
      if (collections?.has(key)) {
        collections.replaceInDraft(draft, { [key]: structuredClone(value) }, false);
      } else if (value === undefined) {
        draft.delete(HANDLER_STATE, key);
      } else {
        draft.set(HANDLER_STATE, key, structuredClone(value));
      }
      return value;
    });
  }

  return {
    get: <Value>(key: string) => store.read(sandbox, (state) => read(state, key) as Value),
    async set(key, value) {
      await update(key, () => value);
    },
    update,
  };
}
