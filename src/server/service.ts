import { fileURLToPath } from 'node:url';
import type { Hono } from 'hono';
import { type Contract, loadContract } from '../contract/load.ts';
import { Metrics } from '../drift/metrics.ts';
import { driftRecorder } from '../drift/recorder.ts';
import type { Report } from '../drift/report.ts';
import type { Caller, Observer } from '../exchange/exchange.ts';
import type { HttpRequest } from '../http/message.ts';
import { messageOf } from '../http/problem.ts';
import { lazy } from '../schema/memo.ts';
import { plural } from '../schema/wording.ts';
import { MemoryStore } from '../store/memory.ts';
import { DEFAULT_SANDBOX } from '../store/store.ts';
import { preflightResponder } from './cors.ts';
import { Inspector } from './inspector.ts';
import type { Log } from './log.ts';
import type { Options } from './options.ts';
import { Pipeline } from './pipeline.ts';
import { type Hold, mockRole, proxyRole } from './responders.ts';
import { Watcher } from './watch.ts';

export interface ServicePlan {
  specs: readonly string[];
  /** With one it is a proxy, and without it a mock. */
  upstream?: URL;
  options: Options;
  log: Log;
}

/** A mock or a proxy, ready for requests from anywhere. */
export interface Service {
  readonly contract: Contract;
  holdRequest: Hold;
  handle(request: HttpRequest, caller: Caller): void;
  /** The routes under `/__admin`, which load with their first use. */
  admin(): Promise<Hono>;
  /** The findings and the coverage so far. */
  report(): Promise<Report>;
  close(): Promise<void>;
}

export async function createService({ specs, upstream, options, log }: ServicePlan): Promise<Service> {
  const watcher = options.watch ? new Watcher(reload) : undefined;
  const load = (): Promise<Contract> =>
    loadContract(specs, {
      headers: options.specHeader.flat(),
      warn: (source, message) => log.warn(message, source),
      onLocation: (url) => url.protocol === 'file:' && watcher?.add(fileURLToPath(url)),
    });

  async function reload(): Promise<void> {
    try {
      const contract = await load();
      const broken = contract.unreadable.find((reason) => !pipeline.contract.unreadable.includes(reason));
      if (broken) throw new Error(broken);
      pipeline.contract = contract;
      log.info(`Reloaded the contract: ${plural(contract.operations.length, 'operation')}.`);
    } catch (error) {
      log.error(`${messageOf(error)} The last good contract is still served.`);
    }
  }

  const contract = await load();
  const inspector = new Inspector(options);
  const store = new MemoryStore();
  const metrics = new Metrics();
  const role = await (upstream ? proxyRole(upstream, options, inspector) : mockRole(options));
  const cors = options.cors ?? !upstream;
  const responders = cors ? [preflightResponder, ...role.responders] : role.responders;
  const sandboxes = [DEFAULT_SANDBOX];
  const observers: Observer[] = [
    driftRecorder(store, upstream !== undefined, () => sandboxes),
    metrics.observe,
    ...(log.exchange ? [log.exchange] : []),
  ];
  const pipeline = new Pipeline(contract, {
    inspector,
    responders,
    observers,
    errors: options.errors,
    cors,
    log,
  });
  watcher?.start();

  return {
    get contract() {
      return pipeline.contract;
    },
    holdRequest: role.holdRequest,
    handle: (request, caller) => pipeline.handle(request, caller),
    admin: lazy(async () =>
      (await import('../admin/app.ts')).createAdmin({ options, contract: () => pipeline.contract, store, metrics }),
    ),
    report: async () => (await import('../drift/report.ts')).readReport(store, DEFAULT_SANDBOX, pipeline.contract),
    async close() {
      watcher?.close();
      await Promise.all(responders.map((responder) => responder.close?.()));
    },
  };
}
