import { lazy } from '../../base/memo.ts';
import type { Answer, Exchange, Responder } from '../../core/exchange/exchange.ts';
import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import { getFiles } from '../../core/platform/platform.ts';
import type { EngineOptions, StubEngine } from './engine.ts';
import { FILES, STUBS } from './tables.ts';

export interface StubsFeature extends Feature {
  /** Returns false until a stub or the admin API has needed the engine. */
  isLoaded(): boolean;
  /** Serves a file of `__files`, for a request that nothing else answers. */
  staticFile(exchange: Exchange): Answer;
  /** Whether a stub for OPTIONS matches, and so answers a preflight in place of CORS. */
  hasOptionsStub(exchange: Exchange): boolean;
  /** Names the stub that came nearest to a request that none matched. */
  explainMiss(exchange: Exchange): string | undefined;
}

/** Answers with stubs. The engine is imported on first use, so a mock without stubs starts fast. */
export async function createStubs(
  context: FeatureContext<EngineOptions & { requestJournal: boolean }>,
): Promise<StubsFeature> {
  const { options, store, outgoing, log, contract } = context;
  const { rootDir, proxyAll } = options;
  let engine: StubEngine | undefined;
  const loadEngine = lazy(async () => {
    const { StubEngine } = await import('./engine.ts');
    const created = new StubEngine(store, options, outgoing, log);
    await created.catalog.load(contract());
    engine = created;
    return engine;
  });

  // Body files are read for each request, so only the mappings need watching.
  if (rootDir !== undefined) {
    context.watch(getFiles().join(rootDir, 'mappings'), async () => {
      await engine?.catalog.load(contract());
      log.info('Reloaded the stubs.');
    });
  }
  const hasEnvironments = contract().environments.length > 0;
  if (rootDir !== undefined || proxyAll !== undefined || hasEnvironments) await loadEngine();

  const respond: Responder['respond'] = (exchange, connection) => {
    if (engine) return engine.respond(exchange, connection);
    // Another replica may have been given a stub.
    const state = store.peek(exchange.sandbox);
    const hasStubs = state.rows(STUBS).size + state.rows(FILES).size > 0;
    if (!hasStubs) return undefined;
    return loadEngine().then((loaded) => loaded.respond(exchange, connection));
  };

  return {
    responders: [{ name: 'stub', respond }],
    admin: async (app) => {
      const { addStubRoutes } = await import('./admin/routes.ts');
      addStubRoutes(app, { ...context, stubs: await loadEngine() });
    },
    reset: async (sandbox) => engine?.catalog.reset(sandbox),
    reload: (edited) => engine?.catalog.load(edited),
    isLoaded: () => engine !== undefined,
    staticFile: (exchange) => engine?.staticFile(exchange),
    hasOptionsStub: (exchange) => engine?.hasOptionsStub(exchange) ?? false,
    explainMiss: (exchange) => engine?.explainMiss(exchange),
  };
}
