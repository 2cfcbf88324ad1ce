import cluster, { type Worker } from 'node:cluster';
import { type Listener, listen } from '../adapters/node/server/listener.ts';
import { createService, type ServicePlan } from '../app/service.ts';
import { errorMessage } from '../base/error-message.ts';
import { InputError } from '../base/input-error.ts';
import type { Log } from '../core/pipeline/log.ts';
import { choosePort } from './port.ts';
import type { Settings } from './settings.ts';
import { onStopSignal } from './signals.ts';

type Addresses = Pick<Listener, 'url' | 'secureUrl'>;
type StartResult = Addresses | { error: string };

/** Either side asks the other to stop with this message, because on Windows a signal kills. */
const STOP = 'stop';

export const { isWorker } = cluster;

const RESTART_AFTER_MS = 200;

/** The primary process serves nothing itself. It keeps `count` workers listening on one port. */
export async function startWorkers(count: number, log: Log): Promise<Listener> {
  const running = new Set<Worker>();
  let isClosing = false;

  function replace({ process: { pid } }: Worker): void {
    log.warn(`Worker ${pid} has ended. Starting another.`);
    setTimeout(() => {
      if (!isClosing) fork().catch((error) => log.error(errorMessage(error)));
    }, RESTART_AFTER_MS);
  }

  function fork(): Promise<Addresses> {
    const worker = cluster.fork();
    running.add(worker);
    return new Promise((resolve, reject) => {
      worker.on('error', reject);
      worker.on('message', (message: StartResult | typeof STOP) => {
        if (message === STOP) process.emit('SIGTERM', 'SIGTERM');
        else if ('error' in message) reject(new InputError(message.error));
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
    return { ...(first as Addresses), close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Serves in a worker process until the primary stops it. Returns the exit code. */
export async function runWorker(
  plan: ServicePlan,
  settings: Settings,
  graceMs: number,
): Promise<number> {
  const tellPrimary = (result: StartResult): Promise<unknown> =>
    new Promise((resolve) => process.send?.(result, resolve));
  // Ctrl-C reaches every process of the terminal, but the primary decides when a worker stops.
  const stopped = new Promise<void>((resolve) => {
    onStopSignal((signal) => {
      if (signal === 'SIGTERM') resolve();
    });
  });
  process.on('message', (message) => {
    if (message === STOP) process.emit('SIGTERM', 'SIGTERM');
  });
  let isListening = false;
  // The primary has logged the start-up messages already, so a worker does not repeat them.
  const log: Log = {
    info: () => {},
    warn: (message, source) => {
      if (isListening) plan.log.warn(message, source);
    },
    error: (message) => plan.log.error(message),
    exchange: plan.log.exchange,
  };
  try {
    const service = await createService({ ...plan, log, shutDown: () => process.send?.(STOP) });
    const port = await choosePort(service.contract, settings);
    const { url, secureUrl, close } = await listen(service, { ...plan.options, port });
    isListening = true;
    await Promise.all([tellPrimary({ url, secureUrl }), stopped]);
    await close(graceMs);
    await service.settled();
    await service.close();
    return 0;
  } catch (error) {
    await tellPrimary({ error: errorMessage(error) });
    return 2;
  }
}
