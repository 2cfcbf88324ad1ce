import { listen } from '../server/listener.ts';
import { createService } from '../server/service.ts';
import { showBanner } from './banner.ts';
import { requireSpecs, splitSpecsAndUpstream } from './operands.ts';
import type { Settings } from './settings.ts';
import type { Terminal } from './terminal.ts';

const GRACE_MS = 3000;

function nextSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, resolve);
  });
}

/** `apimock mock` and `apimock proxy` */
export async function serve(
  command: 'mock' | 'proxy',
  { options, operands }: Settings,
  terminal: Terminal,
): Promise<number> {
  const { specs, upstream } =
    command === 'proxy'
      ? splitSpecsAndUpstream(command, operands)
      : { specs: requireSpecs(command, operands), upstream: undefined };
  const service = await createService({ specs, upstream, options, log: terminal });
  try {
    const stopped = nextSignal();
    const listener = await listen(service, options);
    showBanner(terminal, service.contract, listener.url, upstream);
    await stopped;
    await listener.close(GRACE_MS);
    return 0;
  } finally {
    await service.close();
  }
}
