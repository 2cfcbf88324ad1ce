import { nodePlatform } from '../adapters/node/platform.ts';
import type { Command } from '../app/options/table.ts';
import { InputError } from '../base/input-error.ts';
import { VERSION } from '../base/version.ts';
import { usePlatform } from '../core/platform/platform.ts';
import { parseCommandLine } from './flags.ts';
import { serve } from './serve.ts';
import { gatherSettings, type Settings } from './settings.ts';
import { Terminal } from './terminal.ts';

const RUNNERS: Record<Command, (settings: Settings, terminal: Terminal) => Promise<number>> = {
  mock: (settings, terminal) => serve('mock', settings, terminal),
  proxy: (settings, terminal) => serve('proxy', settings, terminal),
  test: async (settings, terminal) => (await import('./test.ts')).test(settings, terminal),
  check: async (settings, terminal) => (await import('./check.ts')).check(settings, terminal),
  routes: async (settings, terminal) => (await import('./routes.ts')).routes(settings, terminal),
};

/** Runs a command line and gives its exit code: 0 passed, 1 the contract is broken, 2 could not run. */
export async function main(argv: string[]): Promise<number> {
  usePlatform(nodePlatform);
  // An error is shown at any log level, and before the options are known.
  const plain = new Terminal({ verboseLevel: 'info', logFormat: 'pretty' });
  let terminal = plain;
  try {
    const { command, operands, given, wrapped, wantsHelp, wantsVersion, warnings } =
      parseCommandLine(argv);
    if (wantsVersion || wantsHelp || !command) {
      plain.out.write(wantsVersion ? VERSION : await (await import('./help.ts')).helpFor(command));
      return wantsVersion || wantsHelp ? 0 : 2;
    }
    if (wrapped.length > 0 && command !== 'mock' && command !== 'proxy')
      throw new InputError(`Only mock and proxy can run a command after "--".`);
    const settings = gatherSettings(command, given, operands, wrapped);
    terminal = new Terminal(settings.options);
    for (const warning of [...warnings, ...settings.warnings]) terminal.warn(warning);
    return await RUNNERS[command](settings, terminal);
  } catch (error) {
    const message =
      error instanceof InputError
        ? error.message
        : `This is a fault in apimock: ${(error as Error).stack}`;
    (terminal.shows('error') ? terminal : plain).error(message);
    return 2;
  } finally {
    await terminal.drain();
  }
}
