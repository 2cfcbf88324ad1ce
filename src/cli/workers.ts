import cluster, { type Worker } from 'node:cluster';
import { type Listener, listen } from '../adapters/node/server/listener.ts';
import { createService, type ServicePlan } from '../app/service.ts';
import { errorMessage } from '../base/error-message.ts';
import { InputError } from '../base/input-error.ts';
import type { Log } from '../core/pipeline/log.ts';
import { onStopSignal } from './signals.ts';

type Started = Pick<Listener, 'url' | 'secureUrl'> | { fault: string };

/** Either side asks for the end with this message, because on Windows a signal would be a kill. */
const STOP = 'stop';

export const { isWorker } = cluster;

const RESTART_AFTER_MS = 200;

/** The first process serves nothing itself. It keeps `count` others listening on one port. */
export async function startWorkers(count: number, log: Log): Promise<Listener> {
  const running = new Set<Worker>();
  let isClosing = false;

  function replace({ process: { pid } }: Worker): void {
    log.warn(`Worker ${pid} has ended. Starting another.`);
    setTimeout(
      () => isClosing || fork().catch((error) => log.error(errorMessage(error))),
      RESTART_AFTER_MS,
    );
  }

  function fork(): Promise<Pick<Listener, 'url' | 'secureUrl'>> {
    const worker = cluster.fork();
    running.add(worker);
    return new Promise((resolve, reject) => {
      worker.on('error', reject);
      worker.on('message', (message: Started | typeof STOP) => {
        if (message === STOP) process.emit('SIGTERM', 'SIGTERM');
        else if ('fault' in message) reject(new InputError(message.fault));
        else resolve(message);
      });
      worker.once('exit', () => {
        running.delete(worker);
        reject(new InputError('A worker ended before it listened.'));
        if (!isClosing) replace(worker);
      });
    });
  }

  async function close(): Promise<void> {
    isClosing = true;
    const exits = [...running].map(
      (worker) => new Promise((exited) => worker.once('exit', exited)),
    );
    for (const worker of running) {
      if (process.platform === 'win32') worker.send(STOP);
      else worker.process.kill('SIGTERM');
    }
    await Promise.all(exits);
  }

  try {
    const [first] = await Promise.all(Array.from({ length: count }, fork));
    return { ...(first as Pick<Listener, 'url'>), close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** The first process has said all there is to say about the spec, and it decides what a terminal's signals mean. */
export async function work(plan: ServicePlan, graceMs: number): Promise<number> {
  const tell = (started: Started): Promise<unknown> =>
    new Promise((sent) => process.send?.(started, sent));
  const stopped = new Promise<void>((stop) =>
    onStopSignal((signal) => signal === 'SIGTERM' && stop()),
  );
  process.on('message', (message) => message === STOP && process.emit('SIGTERM', 'SIGTERM'));
  let isListening = false;
  const log: Log = {
    info: () => {},
    warn: (message, source) => isListening && plan.log.warn(message, source),
    error: (message) => plan.log.error(message),
    exchange: plan.log.exchange,
  };
  try {
    const service = await createService({ ...plan, log, shutDown: () => process.send?.(STOP) });
    const { url, secureUrl, close } = await listen(service, plan.options);
    isListening = true;
    await Promise.all([tell({ url, secureUrl }), stopped]);
    await close(graceMs);
    await service.settled();
    await service.close();
    return 0;
  } catch (error) {
    await tell({ fault: errorMessage(error) });
    return 2;
  }
}
