// The recorded calls and the stubs by which changes are ranked.
import type { Options } from '../../app/options/options.ts';
import { getOrCreate } from '../../base/memo.ts';
import { plural } from '../../base/wording.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { Redactor } from '../../core/exchange/redaction/redactor.ts';
import { NO_BODY } from '../../core/http/message.ts';
import { isPreflight } from '../../core/pipeline/cors.ts';
import { Inspector } from '../../core/pipeline/inspector.ts';
import type { Log } from '../../core/pipeline/log.ts';
import { MemoryStore } from '../../core/store/memory.ts';
import { readApiCalls } from '../check/har.ts';
import type { Change } from './change.ts';
import type { Observation, Traffic } from './observation.ts';

const MAX_SAMPLES = 3;

type StubName = NonNullable<Change['stubs']>[number];

interface Entry extends Traffic {
  /** The method and the target of a call, without credentials. */
  describeCall?(): string;
  stub?: StubName;
}

export class RecordedTraffic {
  readonly #contract: Contract;
  readonly #byOperation = new Map<Operation | undefined, Entry[]>();
  #hasCalls = false;
  #hasStubs = false;

  /** Traffic is read by the old spec, which its clients know. */
  constructor(oldContract: Contract) {
    this.#contract = oldContract;
  }

  addHar(path: string, options: Options, log: Log): void {
    const inspector = new Inspector(options);
    let undocumented = 0;
    for (const { request, reply } of readApiCalls(path, this.#contract, log).calls) {
      if (isPreflight(request)) continue;
      const exchange = inspector.open(request, this.#contract);
      const describeCall = (): string =>
        `${request.method} ${new Redactor({ ...exchange, reply }).target()}`;
      if (exchange.route)
        this.#add(exchange.route.operation, {
          request,
          reply,
          input: exchange.input,
          describeCall,
        });
      else undocumented++;
    }
    if (undocumented > 0)
      log.info(`${path}: the old spec has no operation for ${plural(undocumented, 'call')}.`);
    this.#hasCalls = true;
  }

  async addStubs(options: Options, log: Log): Promise<void> {
    const [{ Catalog }, { findOperations, getStubLabel }] = await Promise.all([
      import('../../features/stubs/catalog.ts'),
      import('../../features/stubs/staleness.ts'),
    ]);
    const catalog = new Catalog(new MemoryStore(options), options, log);
    await catalog.load(this.#contract, 'mappings');
    const stubs = catalog.listWithResponses();
    for (const { stub, samples } of stubs) {
      const name = { name: getStubLabel(stub), spec: stub.row.place };
      for (const operation of findOperations(stub, this.#contract) ?? []) {
        for (const { response, body = NO_BODY } of samples) {
          this.#add(operation, {
            reply: { status: response.status, headers: response.headers, body },
            stub: name,
          });
        }
      }
    }
    log.info(`${options.rootDir}: ${plural(stubs.length, 'stub')}.`);
    this.#hasStubs = true;
  }

  /** Finds the calls and the stubs that the observations of one change affect. */
  findImpact(observations: readonly Observation[]): Pick<Change, 'calls' | 'stubs'> {
    const affected = new Set<Entry>();
    for (const { operation, affects } of observations) {
      for (const entry of this.#byOperation.get(operation) ?? []) {
        if (!affected.has(entry) && affects?.(entry)) affected.add(entry);
      }
    }
    const calls = [...affected].flatMap(({ describeCall }) => describeCall ?? []);
    const samples = [...new Set(calls.slice(0, MAX_SAMPLES).map((describe) => describe()))];
    const stubs = [...new Set([...affected].flatMap(({ stub }) => stub ?? []))];
    return {
      ...(this.#hasCalls && { calls: { count: calls.length, samples } }),
      ...(this.#hasStubs && { stubs }),
    };
  }

  #add(operation: Operation, entry: Entry): void {
    getOrCreate(this.#byOperation, operation, () => []).push(entry);
  }
}
