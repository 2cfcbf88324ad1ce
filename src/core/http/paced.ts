import { concatBytes } from '../../base/bytes.ts';
import type { BodyGap, BodyStream } from './message.ts';

/** A body whose pieces go out one by one, with a pause between them. */
export function pacedBody(
  pieces: readonly Uint8Array[],
  intervalMs: number,
  firstMs = 0,
): BodyStream {
  let isCancelled = false;
  let endPause: (() => void) | undefined;

  const pause = (ms: number): Promise<void> =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      endPause = () => {
        clearTimeout(timer);
        resolve();
      };
    });

  async function* chunks(): AsyncIterable<Uint8Array> {
    for (const [i, piece] of pieces.entries()) {
      if (!isCancelled) await pause(i === 0 ? firstMs : intervalMs);
      if (isCancelled) return;
      yield piece;
    }
  }

  function cancel(): void {
    isCancelled = true;
    endPause?.();
  }

  return { chunks: chunks(), cancel, copy: concatBytes(pieces) };
}

/** Stands for a body that existed, but whose bytes are not known. */
export const missingBody = (gap: BodyGap): BodyStream => ({
  ...pacedBody([], 0),
  copy: undefined,
  gap,
});
