import { Readable } from 'node:stream';
import type { BodyStream } from './message.ts';

/** A body whose pieces go out one by one, with a pause between them. */
export function pacedBody(pieces: readonly Buffer[], intervalMs: number, firstMs = 0): BodyStream {
  let next = 0;
  let timer: NodeJS.Timeout | undefined;
  const chunks = new Readable({
    read() {
      if (next === pieces.length) this.push(null);
      else timer = setTimeout(() => this.push(pieces[next++]), next === 0 ? firstMs : intervalMs);
    },
    destroy(error, done) {
      clearTimeout(timer);
      done(error);
    },
  });
  return { chunks, copy: Buffer.concat(pieces) };
}
