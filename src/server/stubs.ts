import { join } from 'node:path';
import type { Contract } from '../contract/load.ts';
import type { Responder } from '../exchange/exchange.ts';
import type { Outgoing } from '../http/outgoing.ts';
import { lazy } from '../schema/memo.ts';
import type { Store } from '../store/store.ts';
import type { StubEngine } from '../stubs/engine.ts';
import { FILES, STUBS } from '../stubs/tables.ts';
import type { Log } from './log.ts';
import type { Options } from './options.ts';
import type { Watcher } from './watch.ts';

/** Stubs, whose code is loaded only when there is one. */
export interface Stubs {
  responder: Responder;
  /** Undefined until a stub or the admin API has needed it. */
  loaded(): StubEngine | undefined;
  load(): Promise<StubEngine>;
}

export async function createStubs(
  options: Options,
  store: Store,
  outgoing: Outgoing,
  log: Log,
  contract: () => Contract,
  watcher?: Watcher,
): Promise<Stubs> {
  let engine: StubEngine | undefined;
  const load = lazy(async () => {
    const created = new (await import('../stubs/engine.ts')).StubEngine(store, options, outgoing, log);
    created.catalog.load(contract());
    engine = created;
    return engine;
  });
  const { rootDir, proxyAll } = options;
  // Body files are read for each request, so only the mappings need watching.
  if (rootDir !== undefined) {
    watcher?.add(join(rootDir, 'mappings'), async () => {
      engine?.catalog.load(contract());
      log.info('Reloaded the stubs.');
    });
  }
  if ((rootDir ?? proxyAll) !== undefined) await load();
  const respond: Responder['respond'] = (exchange, caller) => {
    if (engine) return engine.respond(exchange, caller);
    // Another replica may have been given one.
    const state = store.peek(exchange.sandbox);
    return state.rows(STUBS).size + state.rows(FILES).size > 0
      ? load().then((ready) => ready.respond(exchange, caller))
      : undefined;
  };
  return { responder: { name: 'stub', respond }, loaded: () => engine, load };
}
