import type { Options } from '../../app/options/options.ts';
import { createService } from '../../app/service.ts';
import { plural } from '../../base/wording.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import type { Log } from '../../core/pipeline/log.ts';
import type { Report } from '../../features/drift/report.ts';
import { call } from './call.ts';
import { type Call, countingSuccesses, findRunFailure, isUpstreamDown, toCall } from './outcome.ts';
import { Planner } from './planner.ts';

export interface TestRun {
  specs: string[];
  upstream: URL;
  options: Options;
  log: Omit<Log, 'exchange'>;
  /** Gets the files of the spec before any call, and may throw to stop the run. */
  onLoaded(files: string[]): void;
  onExchange(exchange: Answered, position: number, total: number): void;
}

export interface TestResult {
  report: Report;
  /** Why the run cannot pass, whatever its findings. */
  failure: string | undefined;
}

/** Calls each operation of the upstream once. */
export async function runTest({
  specs,
  upstream,
  options,
  log,
  onLoaded,
  onExchange,
}: TestRun): Promise<TestResult> {
  const observed: Answered[] = [];
  const service = await createService({
    specs,
    upstream,
    // The requests are ours, so nothing in them is the upstream's drift.
    options: { ...options, validateRequest: false },
    sendsOwnRequests: true,
    log: {
      info: (message) => log.info(message),
      warn: (message, source) => log.warn(message, source),
      error: (message) => log.error(message),
      exchange: (exchange) => observed.push(exchange),
    },
  });
  try {
    const { contract } = service;
    onLoaded(contract.files);
    const planner = new Planner(contract, upstream, options);
    const { operations } = planner;
    const calls: Call[] = [];
    log.info(
      `Calling ${plural(operations.length, 'operation')} at ${upstream.href.replace(/\/$/, '')}`,
    );
    for (const [i, operation] of operations.entries()) {
      if (isUpstreamDown(calls)) break;
      const planned = planner.plan(operation);
      if ('skipReason' in planned) {
        log.warn(`${operation.name} is skipped, because ${planned.skipReason}.`, operation.source);
        continue;
      }
      await call(service, planned);
      const exchange = observed.pop() as Answered;
      onExchange(exchange, i + 1, operations.length);
      calls.push(toCall(operation, exchange));
      planner.learn(operation, exchange);
    }
    const writes = planner.leftOutWrites;
    if (writes > 0) {
      log.info(
        `Left out ${plural(writes, 'operation')} that may change data. --allow-writes includes them.`,
      );
    }
    return {
      report: countingSuccesses(await service.report(), calls),
      failure: findRunFailure(calls, options.header.length > 0),
    };
  } finally {
    await service.close();
  }
}
