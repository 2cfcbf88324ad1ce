import { InputError } from '../base/input-error.ts';
import { isHar } from '../commands/check/har.ts';
import { runDiff } from '../commands/diff/run.ts';
import { Gate } from './gate.ts';
import { formatExample } from './operands.ts';
import type { Settings } from './settings.ts';
import type { Terminal } from './terminal.ts';

/** `apimock diff` */
export async function diff({ options, operands }: Settings, terminal: Terminal): Promise<number> {
  const [old, now, ...others] = operands.filter((operand) => !isHar(operand));
  if (old === undefined || now === undefined) {
    throw new InputError(`diff needs the old spec and the new one. ${formatExample('diff')}`);
  }
  if (others.length > 0) {
    throw new InputError(
      `diff compares two specs, and ${others[0]} is a third. The name of a HAR file must end in .har.`,
    );
  }
  const gate = new Gate(options, terminal, [now, ...operands]);
  const report = await runDiff({
    specs: { old, new: now },
    hars: operands.filter(isHar),
    options,
    log: terminal,
    onLoaded: (files) => gate.protect(files),
  });
  return gate.conclude(report, {});
}
