import { isHar } from '../commands/check/har.ts';
import { runCheck } from '../commands/check/run.ts';
import { Gate } from './gate.ts';
import { requireSpecs } from './operands.ts';
import type { Settings } from './settings.ts';
import type { Terminal } from './terminal.ts';

/** `apimock check` */
export async function check({ options, operands }: Settings, terminal: Terminal): Promise<number> {
  const gate = new Gate(options, terminal, operands);
  const hars = operands.filter(isHar);
  const others = operands.filter((operand) => !isHar(operand));
  const specs = requireSpecs('check', others);
  const report = await runCheck({
    specs,
    hars,
    options,
    log: terminal,
    onLoaded: (files) => gate.protect(files),
  });
  const silenceAdvice =
    hars.length > 0 ? 'No entry of the HAR file is a call to this API.' : undefined;
  return gate.conclude(report, { silenceAdvice, hasReadFiles: true, traffic: { specs, hars } });
}
