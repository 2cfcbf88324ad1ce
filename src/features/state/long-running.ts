// Google's APIs answer a slow write with an operation, which holds the row once it is done.
// See https://google.aip.dev/151.
import { hashText } from '../../base/random.ts';
import { ObjectHint } from '../../core/generate/hints.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Row } from './collection.ts';

export const isLongRunning = (outline: Outline | undefined): boolean =>
  outline?.propertyNames.has('done') === true && outline.propertyNames.has('response');

/** The mock's writes are done at once, so a client has no need to poll. */
export function createFinishedOperation(response: Row, url: string): ObjectHint {
  const name = `operations/${(hashText(`${url} ${Date.now()}`) >>> 0).toString(16)}`;
  return new ObjectHint({ name, done: true, response });
}
