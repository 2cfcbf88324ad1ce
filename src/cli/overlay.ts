import { assertWritable, writeAtomically } from '../adapters/node/files/write.ts';
import { InputError } from '../base/input-error.ts';
import { runOverlay } from '../commands/overlay/run.ts';
import { refuseOverwriting } from '../core/platform/locations.ts';
import { formatExample } from './operands.ts';
import type { Settings } from './settings.ts';
import type { Terminal } from './terminal.ts';

/** `apimock overlay` */
export async function overlay(
  { options, operands }: Settings,
  terminal: Terminal,
): Promise<number> {
  const [location, ...overlays] = operands;
  if (location === undefined || overlays.length === 0) {
    throw new InputError(`overlay needs a document and an overlay. ${formatExample('overlay')}`);
  }
  const { output } = options;
  if (output !== undefined) {
    refuseOverwriting(output, [...operands, options.config]);
    assertWritable(output);
  }
  const text = await runOverlay({ location, overlays, options, log: terminal });
  if (output === undefined) {
    terminal.out.write(text.replace(/\n$/, ''));
  } else {
    writeAtomically(output, text);
    terminal.info(`Wrote ${output}.`);
  }
  return 0;
}
