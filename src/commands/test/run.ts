import type { Options } from '../../app/options/options.ts';
import { createService } from '../../app/service.ts';
import { plural } from '../../base/wording.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import type { Log } from '../../core/pipeline/log.ts';
import type { Report, TestSummary } from '../../features/drift/report.ts';
import { splitIntoPhases, withSuppliers } from './call-order.ts';
import { cleanUp } from './clean-up.ts';
import { Client } from './client.ts';
import { countingSuccesses, findRunFailure } from './outcome.ts';
import { isSafe } from './path-templates.ts';
import { Reach } from './reach.ts';
import { RunStopped, Sender, type StopReason } from './sender.ts';

export const SILENCE_ADVICE = 'The spec has no operation that could be called.';

export interface TestRun {
  specs: (string | object)[];
  upstream: URL;
  options: Options;
  log: Omit<Log, 'exchange'>;
  /** Ends the run early. It still removes what it has created. */
  signal?: AbortSignal;
  /** Gets the files of the spec before any call, and may throw to stop the run. */
  onLoaded?(files: string[]): void;
  /** Hears of the plain calls. `position` counts the operations so far. */
  onExchange?(exchange: Answered, position: number, total: number): void;
}

export interface TestResult {
  report: Report & { test: TestSummary };
  /** Why the run cannot pass, whatever its findings. */
  failure: string | undefined;
}

async function callOperations(
  client: Client,
  reach: Reach,
  operations: Operation[],
  log: TestRun['log'],
): Promise<void> {
  const { supplying, changing, deleting } = splitIntoPhases(client, operations);
  await reach.callAll(supplying);
  await reach.callAgain(supplying);
  for (const operation of changing) await reach.call(operation);
  await reach.callAgain(supplying.filter(isSafe));
  if (client.options.thorough)
    await (await import('./thorough/explore.ts')).explore(client, reach, operations, log);
  await reach.callDeletes(deleting);
}

/** Returns why the run has ended early, if it has. */
const catchStop = (work: Promise<void>): Promise<StopReason | undefined> =>
  work.then(
    () => undefined,
    (error) => (error instanceof RunStopped ? error.reason : Promise.reject(error)),
  );

async function runWith(client: Client, { upstream, options, log, onExchange }: TestRun) {
  const { chosen, callable, forced } = client.selection;
  const wanted = chosen.filter((operation) => callable.includes(operation));
  const operations = withSuppliers(client, wanted, callable);
  const called = new Set<Operation>();
  const reach = new Reach(client, forced, ({ operation, exchange }) =>
    onExchange?.(
      exchange,
      Math.min(called.add(operation).size, operations.length),
      operations.length,
    ),
  );
  log.info(
    `Calling ${plural(operations.length, 'operation')} at ${upstream.href.replace(/\/$/, '')}`,
  );
  let leftovers: TestSummary['leftovers'] = [];
  const stopReason = await catchStop(callOperations(client, reach, operations, log)).finally(
    async () => {
      leftovers = await cleanUp(client);
    },
  );
  if (stopReason === 'limit')
    log.warn(`The run is not complete: it has reached --max-requests ${options.maxRequests}.`);
  const writes = chosen.length - wanted.length;
  if (writes > 0)
    log.info(
      `Left out ${plural(writes, 'operation')} that may change data. --allow-writes includes them.`,
    );

  const notReached = wanted.flatMap((operation) => {
    const hadNoTurn = stopReason !== undefined && !reach.attempts.has(operation);
    const reason =
      reach.explain(operation) ?? (hadNoTurn ? 'the run ended before its turn' : undefined);
    return reason === undefined ? [] : { operation: operation.name, reason };
  });
  const test: TestSummary = {
    isThorough: options.thorough,
    isComplete: stopReason === undefined,
    statuses: client.sender.statuses,
    cases: client.cases,
    constraints: client.constraints,
    notReached,
    leftovers,
  };
  return { test, stopReason, calls: [...reach.attempts.values()].map(({ answer }) => answer) };
}

/** Calls the operations of the upstream, and removes what that has created. */
export async function runTest(run: TestRun): Promise<TestResult> {
  const { specs, upstream, options, log, signal } = run;
  const observed: Answered[] = [];
  let client: Client;
  const service = await createService({
    specs,
    upstream,
    // The requests are ours, so nothing in them is the upstream's drift.
    options: { ...options, validateRequest: false },
    reviewer: {
      review: (exchange) => client.review(exchange),
      excuses: (exchange) => client.excuses(exchange),
      describe: (exchange, redactor) => client.describe(exchange, redactor),
    },
    log: {
      info: (message) => log.info(message),
      warn: (message, source) => log.warn(message, source),
      error: (message) => log.error(message),
      exchange: (exchange) => observed.push(exchange),
    },
  });
  try {
    run.onLoaded?.(service.contract.files);
    const takeExchange = (): Answered => observed.pop() as Answered;
    const sender = new Sender({
      service,
      options,
      signal,
      takeExchange,
      warn: (message) => log.warn(message),
    });
    client = new Client(service.contract, upstream, options, sender);
    const { test, stopReason, calls } = await runWith(client, run);
    return {
      report: {
        ...countingSuccesses(await service.report(), calls, client.selection.chosen),
        test,
      },
      failure: findRunFailure(calls, options.header.length > 0, stopReason),
    };
  } finally {
    await service.close();
  }
}
