import { listen } from '../adapters/node/server/listener.ts';
import type { Options } from '../app/options/options.ts';
import { createService } from '../app/service.ts';
import { InputError } from '../base/input-error.ts';
import { Problem } from '../core/http/problem.ts';
import { NEEDS_STORE } from '../core/store/unshared.ts';
import { showBanner } from './banner.ts';
import { requireSpecs, splitSpecsAndUpstream } from './operands.ts';
import type { Settings } from './settings.ts';
import { onStopSignal } from './signals.ts';
import type { Terminal } from './terminal.ts';

const GRACE_MS = 5000;

/** A server that nobody asked to judge exits with 0, whatever it has seen. */
function asksForVerdict({
  failOn,
  report,
  baseline,
  updateBaseline,
  minCoverage,
}: Options): boolean {
  return report.length > 0 || updateBaseline || (failOn ?? baseline ?? minCoverage) !== undefined;
}

async function runCommand(
  words: string[],
  url: string,
  closeServer: () => Promise<void>,
): Promise<number> {
  const { WrappedCommand } = await import('./wrapped-command.ts');
  const command = new WrappedCommand(words, url);
  onStopSignal((signal) => command.forward(signal));
  try {
    return await command.exited;
  } finally {
    await closeServer();
    await command.sweep();
  }
}

/** `apimock mock` and `apimock proxy` */
export async function serve(
  command: 'mock' | 'proxy',
  { options, operands, wrapped }: Settings,
  terminal: Terminal,
): Promise<number> {
  const { specs, upstream } =
    command === 'proxy'
      ? splitSpecsAndUpstream(command, operands)
      : {
          specs:
            (options.data ?? options.rootDir ?? options.proxyAll ?? options.handlers) === undefined
              ? requireSpecs(command, operands)
              : operands,
          upstream: undefined,
        };
  const isGate = wrapped.length > 0 || asksForVerdict(options);
  const plan = {
    specs,
    upstream,
    options,
    log: terminal,
    shutDown: () => process.emit('SIGTERM', 'SIGTERM'),
  };
  const workers = options.workers > 1 ? await import('./workers.ts') : undefined;
  if (workers || process.platform === 'win32') await terminal.neverBlock();
  if (workers?.isWorker) return workers.work(plan, GRACE_MS);
  const hasReport = !workers || options.store !== undefined;
  if (isGate && !hasReport) throw new InputError(NEEDS_STORE);
  const gate = isGate ? new (await import('./gate.ts')).Gate(options, terminal, specs) : undefined;
  const service = await createService(plan);
  try {
    gate?.protect(service.contract.files);
    const signalled = new Promise(onStopSignal);
    const listener = await (workers
      ? workers.startWorkers(options.workers, terminal)
      : listen(service, options));
    const close = (): Promise<void> => listener.close(GRACE_MS);
    showBanner(terminal, service, listener.url, upstream, wrapped.length > 0);
    if (listener.secureUrl) terminal.info(`Also at ${listener.secureUrl}`);
    if (wrapped.length > 0) await terminal.neverBlock();
    const code =
      wrapped.length > 0
        ? await runCommand(wrapped, listener.url, close)
        : await signalled.then(close).then(() => 0);
    await service.settled();
    if (!hasReport) return code;
    const report = await service.report().catch((error) => {
      throw error instanceof Problem
        ? new InputError(`There is no report. ${error.message}`)
        : error;
    });
    if (!gate) (await import('./gate.ts')).showFindings(terminal, report);
    const silenceAdvice =
      wrapped.length > 0
        ? `The command must send its requests to $APIMOCK_URL, which was ${listener.url}.`
        : `Clients must send their requests to ${listener.url}.`;
    const verdict = gate?.conclude(report, {
      silenceAdvice,
      failure: code === 0 ? undefined : `The command exited with ${code}.`,
    });
    return code || (verdict ?? 0);
  } finally {
    await service.close();
  }
}
