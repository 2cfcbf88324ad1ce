import { runTest } from '../commands/test/run.ts';
import { Gate } from './gate.ts';
import { splitSpecsAndUpstream } from './operands.ts';
import type { Settings } from './settings.ts';
import type { Terminal } from './terminal.ts';

/** `apimock test` */
export async function test({ options, operands }: Settings, terminal: Terminal): Promise<number> {
  const { specs, upstream } = splitSpecsAndUpstream('test', operands);
  const gate = new Gate(options, terminal, specs);
  const { report, failure } = await runTest({
    specs,
    upstream,
    options,
    log: terminal,
    onLoaded: (files) => gate.protect(files),
    // Violations are left out here, because the summary lists them.
    onExchange: (exchange, position, total) =>
      terminal.logExchange({ ...exchange, newViolations: [] }, `[${position}/${total}]`),
  });
  return gate.conclude(report, {
    silenceAdvice: 'The spec has no operation that could be called.',
    failure,
  });
}
