import { InputError } from '../../../base/input-error.ts';
import { describeSource, type Source } from '../../../base/source.ts';

/** A mistake in an overlay. Unlike a referenced file that cannot be read, it stops the run. */
export class OverlayError extends InputError {
  constructor(source: Source, message: string) {
    super(`${describeSource(source)}: ${message}`);
  }
}
