import { fileURLToPath } from 'node:url';
import { type Contract, loadContract } from '../contract/load.ts';
import type { Caller, Observer } from '../exchange/exchange.ts';
import type { HttpRequest } from '../http/message.ts';
import { messageOf } from '../http/problem.ts';
import { plural } from '../schema/wording.ts';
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
  const role = await (upstream ? proxyRole(upstream, options) : mockRole(options));
  const cors = options.cors ?? !upstream;
  const responders = cors ? [preflightResponder, ...role.responders] : role.responders;
  const observers: Observer[] = log.exchange ? [log.exchange] : [];
  const pipeline = new Pipeline(contract, {
    inspector: new Inspector(options),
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
    async close() {
      watcher?.close();
      await Promise.all(responders.map((responder) => responder.close?.()));
    },
  };
}
