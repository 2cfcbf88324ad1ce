import { describeSource } from '../schema/source.ts';
import { plural } from '../schema/wording.ts';
import { checkSpecs } from '../validation/spec-check.ts';
import { severityLabel } from './log-formats.ts';
import { requireSpecs } from './operands.ts';
import { printable } from './output.ts';
import type { Settings } from './settings.ts';
import type { Terminal } from './terminal.ts';

/** `apimock check` */
export async function check({ options, operands }: Settings, terminal: Terminal): Promise<number> {
  const { contract, faults } = await checkSpecs(requireSpecs('check', operands), options.specHeader.flat());
  for (const { severity, source, message } of faults) {
    const spec = describeSource(source);
    terminal.present((colour) => [`${severityLabel(severity, colour)} ${printable(`${spec}: ${message}`)}`], {
      severity,
      spec,
      message,
    });
  }
  const errors = faults.filter(({ severity }) => severity === 'error').length;
  const message = `${plural(contract.operations.length, 'operation')}: ${plural(errors, 'error')}, ${plural(faults.length - errors, 'warning')}.`;
  terminal.present(() => [message], { message });
  return errors > 0 ? 1 : 0;
}
