// undici refuses two things that a proxy has to pass: a header that is folded over several lines
// (RFC 9112, section 5.2), and a 100 that nobody asked for (RFC 9110, section 15.2). So the head of
// each response is mended before undici reads it.
import { subscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';

const MAX_HEAD_BYTES = 64 * 1024;
const STATUS_LINE_START = 'HTTP/1.';
const HEAD_END = Buffer.from('\r\n\r\n');
const FOLD = /\r\n[ \t]+/g;

/** What cannot become a valid head goes to undici at once, which then reports it. */
function mayBecomeHead(bytes: Buffer): boolean {
  if (bytes.length > MAX_HEAD_BYTES || bytes.includes('\n\n')) return false;
  return STATUS_LINE_START.startsWith(bytes.toString('latin1', 0, STATUS_LINE_START.length));
}

class HeadMender {
  expectsHead = false;
  #incomplete: Buffer | undefined;

  /** Returns the bytes that undici may read now, which may be none. */
  mend(received: Buffer): Buffer {
    let rest = this.#incomplete ? Buffer.concat([this.#incomplete, received]) : received;
    this.#incomplete = undefined;
    let mendedHeads = '';
    // Any number of interim responses may come before the final one.
    while (this.expectsHead && rest.length > 0) {
      const blankLine = rest.indexOf(HEAD_END);
      if (blankLine < 0) {
        this.expectsHead = mayBecomeHead(rest);
        if (!this.expectsHead) break;
        this.#incomplete = rest;
        return Buffer.from(mendedHeads, 'latin1');
      }
      const head = rest.toString('latin1', 0, blankLine + HEAD_END.length);
      const status = /^HTTP\/1\.\d (\d{3})/.exec(head)?.[1] ?? '';
      this.expectsHead = status[0] === '1' && status !== '101';
      const mended = status === '100' ? '' : head.replace(FOLD, ' ');
      // This is the usual case, in which nothing has to be copied.
      if (!this.expectsHead && mended.length === head.length) break;
      mendedHeads += mended;
      rest = rest.subarray(head.length);
    }
    return mendedHeads === '' ? rest : Buffer.concat([Buffer.from(mendedHeads, 'latin1'), rest]);
  }
}

const menders = new WeakMap<Socket, HeadMender>();

// A connection carries one request at a time, so the next bytes after a request are its response.
subscribe('undici:client:sendHeaders', (message) => {
  const mender = menders.get((message as { socket: Socket }).socket);
  if (mender) mender.expectsHead = true;
});

export function mendResponseHeads(socket: Socket): void {
  const mender = new HeadMender();
  menders.set(socket, mender);
  const push = socket.push.bind(socket);
  socket.push = (chunk: Buffer | null) =>
    push(chunk && mender.expectsHead ? mender.mend(chunk) : chunk);
}
