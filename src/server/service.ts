import type { Admin } from '../admin/context.ts';
import type { Contract } from '../contract/load.ts';
import { Metrics } from '../drift/metrics.ts';
import { driftRecorder } from '../drift/recorder.ts';
import type { Report } from '../drift/report.ts';
import { callbackSender } from '../examples/callbacks.ts';
import { Composer } from '../examples/composer.ts';
import type { Caller, Observer } from '../exchange/exchange.ts';
import type { Handlers } from '../handlers/types.ts';
import type { HttpRequest } from '../http/message.ts';
import { Outgoing } from '../http/outgoing.ts';
import type { Database } from '../resources/database.ts';
import { lazy } from '../schema/memo.ts';
import { GATE_SANDBOX, type Store } from '../store/store.ts';
import { journalWriter } from '../stubs/journal.ts';
import { recordingFolderOf, refuseClashes } from './clashes.ts';
import { Inputs } from './inputs.ts';
import { Inspector } from './inspector.ts';
import type { Log } from './log.ts';
import { openStore } from './open-store.ts';
import type { Options } from './options.ts';
import { Pipeline } from './pipeline.ts';
import { type Hold, mockRole, proxyRole } from './responders.ts';
import { createStubs } from './stubs.ts';

export interface ServicePlan {
  specs: readonly (string | object)[];
  /** In place of the file of `--handlers`. */
  handlers?: Handlers;
  /** With one it is a proxy, and without it a mock. */
  upstream?: URL;
  options: Options;
  log: Log;
  /** Set where apimock makes the requests itself, as `apimock test` does. */
  sendsOwnRequests?: boolean;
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
  /** Settles when the bodies of all answered requests have been checked. */
  settled(): Promise<void>;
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

export async function createService(plan: ServicePlan): Promise<Service> {
  refuseClashes(plan.options, plan.upstream !== undefined);
  const store = await openStore(plan.options);
  return assemble(plan, store).catch((error) => store.close().then(() => Promise.reject(error)));
}

async function observersFor(
  { upstream, options, log, sendsOwnRequests }: ServicePlan,
  { store, metrics, outgoing }: { store: Store; metrics: Metrics; outgoing: Outgoing },
): Promise<Observer[]> {
  const [isProxy, folder] = [upstream !== undefined, recordingFolderOf(options)];
  const observers = [
    driftRecorder(store, { isProxy, sendsOwnRequests }),
    metrics.observe,
    log.exchange,
    callbackSender(outgoing, log),
    options.requestJournal && journalWriter(store, isProxy),
    folder && (await import('../stubs/folder-recorder.ts')).folderRecorder(folder, options.matchHeaders, log),
  ];
  return observers.filter((observer) => typeof observer === 'function');
}

async function assemble(plan: ServicePlan, store: Store): Promise<Service> {
  const { specs, upstream, options, log, shutDown } = plan;
  const inputs = new Inputs(specs, options, log);
  await inputs.load(store);
  const { database, watcher } = inputs;
  const contract = (): Contract => inputs.contract;
  const outgoing = new Outgoing(options);
  const stubs = await createStubs(options, store, outgoing, log, contract, watcher);
  const parts = {
    options,
    cors: options.cors ?? !upstream,
    store,
    database,
    stubs,
    outgoing,
    inspector: new Inspector(options),
    composer: new Composer(options),
    metrics: new Metrics(),
  };
  const given = plan.handlers ?? options.handlers;
  const handlers = given ? await (await import('./handlers.ts')).loadHandlers(given, inputs, parts, log) : undefined;
  const all = { ...parts, handlers: handlers ? [handlers.responder] : [] };
  const { responders, holdRequest } = await (upstream
    ? proxyRole(upstream, all, plan.sendsOwnRequests)
    : mockRole(all));
  const observers = await observersFor(plan, parts);
  const pipeline = new Pipeline({ ...parts, responders, observers, errors: options.errors, log });
  inputs.beforeReload = async (next) => {
    await handlers?.reload(next);
    stubs.loaded()?.catalog.load(next);
  };
  watcher?.start();

  return {
    get contract() {
      return inputs.contract;
    },
    database,
    holdRequest,
    handle: (request, caller) => pipeline.handle(inputs.rewrite?.(request) ?? request, inputs.contract, caller),
    admin: lazy(async () =>
      (await import('../admin/app.ts')).createAdmin({ ...parts, stubs: await stubs.load(), contract, log, shutDown }),
    ),
    settled: () => pipeline.settled(),
    report: async () => (await import('../drift/report.ts')).readReport(store, GATE_SANDBOX, inputs.contract),
    async close() {
      watcher?.close();
      await Promise.all([outgoing.close(), ...responders.map((responder) => responder.close?.())]);
      await store.close();
    },
  };
}
