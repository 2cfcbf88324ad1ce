import { fileURLToPath } from 'node:url';
import type { Admin } from '../admin/context.ts';
import { InputError } from '../contract/input-error.ts';
import { type Contract, loadContract } from '../contract/load.ts';
import { Metrics } from '../drift/metrics.ts';
import { driftRecorder } from '../drift/recorder.ts';
import type { Report } from '../drift/report.ts';
import { callbackSender } from '../examples/callbacks.ts';
import { Composer } from '../examples/composer.ts';
import type { Caller, Observer } from '../exchange/exchange.ts';
import type { Handlers } from '../handlers/types.ts';
import type { HttpRequest } from '../http/message.ts';
import { Outgoing } from '../http/outgoing.ts';
import { messageOf } from '../http/problem.ts';
import type { Database } from '../resources/database.ts';
import type { Rewrite } from '../resources/json-server/rewrite.ts';
import { lazy } from '../schema/memo.ts';
import type { Warn } from '../schema/source.ts';
import { plural } from '../schema/wording.ts';
import { GATE_SANDBOX, type Store } from '../store/store.ts';
import { journalWriter } from '../stubs/journal.ts';
import { Inspector } from './inspector.ts';
import type { Log } from './log.ts';
import { openStore } from './open-store.ts';
import type { Options } from './options.ts';
import { Pipeline } from './pipeline.ts';
import { type Hold, mockRole, proxyRole } from './responders.ts';
import { createStubs } from './stubs.ts';
import { Watcher } from './watch.ts';

export interface ServicePlan {
  specs: readonly (string | object)[];
  /** In place of the file of `--handlers`. */
  handlers?: Handlers;
  /** With one it is a proxy, and without it a mock. */
  upstream?: URL;
  options: Options;
  log: Log;
  /** What `POST /__admin/shutdown` does. */
  shutDown?(): void;
}

/** A mock or a proxy, ready for requests from anywhere. */
export interface Service {
  readonly contract: Contract;
  readonly database: Database | undefined;
  holdRequest: Hold;
  handle(request: HttpRequest, caller: Caller): void;
  /** The routes under `/__admin`, which load with their first use. */
  admin(): Promise<Admin>;
  /** The findings and the coverage of all sandboxes so far. */
  report(): Promise<Report>;
  close(): Promise<void>;
}

/** A spec may have paths under `/__admin` of its own, and then it is the spec that answers them. */
export function isForAdmin({ contract }: Service, method: string, target: string): boolean {
  if (!target.startsWith('/__admin') || !/^($|[/?])/.test(target.slice(8))) return false;
  const [route] = contract.router.match(method, target.split('?')[0] ?? '').routes;
  return !route || !(route.basePath + route.operation.path).startsWith('/__admin');
}

function refuseClashes({ options, upstream }: ServicePlan): void {
  const { save, data, stateful, fallback } = options;
  if (options.recordMappings && options.proxyAll === undefined && options.rootDir === undefined)
    throw new InputError('--record-mappings needs --proxy-all, or stubs that forward.');
  if (save && data === undefined) throw new InputError('--save needs --data, the file to save to.');
  if (upstream && !fallback && (stateful || data !== undefined)) {
    throw new InputError(
      'A proxy keeps rows only for what --fallback mocks. Add --fallback, or drop --stateful and --data.',
    );
  }
}

export async function createService(plan: ServicePlan): Promise<Service> {
  refuseClashes(plan);
  const store = await openStore(plan.options);
  return assemble(plan, store).catch((error) => store.close().then(() => Promise.reject(error)));
}

async function assemble(plan: ServicePlan, store: Store): Promise<Service> {
  const { specs, upstream, options, log } = plan;
  const watcher = options.watch
    ? new Watcher((error) => log.error(`${messageOf(error)} The last good version is still served.`))
    : undefined;
  const warn: Warn = (source, message) => log.warn(message, source);
  const load = (): Promise<Contract> =>
    loadContract(specs, {
      headers: options.specHeader.flat(),
      warn,
      onLocation: (url) => url.protocol === 'file:' && watcher?.add(fileURLToPath(url), reloadContract),
    });

  async function reloadContract(): Promise<void> {
    const contract = await load();
    const broken = contract.unreadable.find((reason) => !pipeline.contract.unreadable.includes(reason));
    if (broken) throw new Error(broken);
    await handlers?.reload(contract);
    await database?.reload(contract);
    stubs.loaded()?.catalog.load(contract);
    pipeline.contract = contract;
    log.info(`Reloaded the contract: ${plural(contract.operations.length, 'operation')}.`);
  }

  let rewrite: Rewrite | undefined;
  async function loadRoutes(): Promise<void> {
    if (options.routes !== undefined)
      rewrite = (await import('../resources/json-server/rewrite.ts')).readRewrites(options.routes);
  }

  if (options.routes !== undefined)
    watcher?.add(options.routes, () => loadRoutes().then(() => log.info(`Reloaded ${options.routes}.`)));
  if (options.data !== undefined)
    watcher?.add(options.data, async () =>
      (await database?.reload(pipeline.contract)) ? log.info(`Reloaded ${options.data}.`) : undefined,
    );
  const contract = await load();
  await loadRoutes();
  const isStateful = options.stateful || options.data !== undefined;
  const database = isStateful
    ? new (await import('../resources/database.ts')).Database(contract, store, options, warn)
    : undefined;
  const [inspector, composer, outgoing, metrics] = [
    new Inspector(options),
    new Composer(options),
    new Outgoing(options),
    new Metrics(),
  ];
  let started: Pipeline | undefined;
  const current = (): Contract => started?.contract ?? contract;
  const stubs = await createStubs(options, store, outgoing, log, current, watcher);
  const recordTo = options.record ?? (options.recordMappings ? (options.rootDir ?? '.') : undefined);
  const parts = {
    stubs,
    options,
    cors: options.cors ?? !upstream,
    store,
    composer,
    inspector,
    database,
    outgoing,
    metrics,
  };
  const givenHandlers = plan.handlers ?? options.handlers;
  if (options.handlers !== undefined)
    watcher?.add(options.handlers, async () =>
      handlers?.reload(current()).then(() => log.info(`Reloaded ${options.handlers}.`)),
    );
  const handlers = givenHandlers
    ? await (await import('./handlers.ts')).loadHandlers(givenHandlers, contract, parts, log)
    : undefined;
  const all = { ...parts, handlers: handlers ? [handlers.responder] : [] };
  const { responders, holdRequest } = await (upstream ? proxyRole(upstream, all) : mockRole(all));
  const observers: Observer[] = [
    driftRecorder(store, upstream !== undefined),
    metrics.observe,
    ...(log.exchange ? [log.exchange] : []),
    callbackSender(outgoing, log),
    ...(options.requestJournal ? [journalWriter(store, upstream !== undefined)] : []),
    ...(recordTo === undefined
      ? []
      : [(await import('../stubs/recording.ts')).folderRecorder(recordTo, options.matchHeaders, log)]),
  ];
  const pipeline = new Pipeline(contract, {
    inspector,
    responders,
    observers,
    errors: options.errors,
    cors: parts.cors,
    log,
  });
  started = pipeline;
  watcher?.start();

  return {
    get contract() {
      return pipeline.contract;
    },
    database,
    holdRequest,
    handle: (request, caller) => pipeline.handle(rewrite ? rewrite(request) : request, caller),
    admin: lazy(async () =>
      (await import('../admin/app.ts')).createAdmin({
        ...parts,
        stubs: await stubs.load(),
        contract: current,
        shutDown: plan.shutDown,
      }),
    ),
    report: async () => (await import('../drift/report.ts')).readReport(store, GATE_SANDBOX, pipeline.contract),
    async close() {
      watcher?.close();
      await Promise.all([outgoing.close(), ...responders.map((responder) => responder.close?.())]);
      await store.close();
    },
  };
}
