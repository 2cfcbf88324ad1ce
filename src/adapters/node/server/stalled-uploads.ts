import type { IncomingMessage, ServerResponse } from 'node:http';
import { Problem } from '../../../core/http/problem.ts';

const CHECKS_PER_TIMEOUT = 4;

interface Upload {
  outgoing: ServerResponse;
  bytesRead: number;
  silentChecks: number;
}

/**
 * Cuts off clients that stop sending in the middle of a body. One timer serves all, so that a
 * request needs none.
 */
export class StalledUploads {
  readonly #uploads = new Map<IncomingMessage, Upload>();
  readonly #timeoutMs: number;
  readonly #timer: NodeJS.Timeout;

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    this.#timer = setInterval(() => this.#check(), timeoutMs / CHECKS_PER_TIMEOUT).unref();
  }

  watch(incoming: IncomingMessage, outgoing: ServerResponse): void {
    this.#uploads.set(incoming, { outgoing, bytesRead: -1, silentChecks: 0 });
    incoming.on('close', () => this.#uploads.delete(incoming));
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #check(): void {
    for (const [incoming, upload] of this.#uploads) {
      const { socket } = incoming;
      if (incoming.complete || socket.destroyed) {
        this.#uploads.delete(incoming);
        continue;
      }
      // While bytes wait to be read, it is we or the upstream who hold the client up.
      const isSilent =
        socket.bytesRead === upload.bytesRead &&
        incoming.readableLength === 0 &&
        !incoming.isPaused();
      upload.silentChecks = isSilent ? upload.silentChecks + 1 : 0;
      upload.bytesRead = socket.bytesRead;
      if (upload.silentChecks >= CHECKS_PER_TIMEOUT) this.#cutOff(incoming, upload.outgoing);
    }
  }

  #cutOff(incoming: IncomingMessage, outgoing: ServerResponse): void {
    if (outgoing.headersSent) {
      incoming.socket.destroy();
      return;
    }
    const detail = `No more of the body came for ${this.#timeoutMs} ms. --body-timeout sets that time.`;
    const { status, headers, body } = new Problem('REQUEST_TIMEOUT', detail, {}, [
      'connection',
      'close',
    ]).toReply();
    outgoing.writeHead(status, headers as string[]).end(body, () => incoming.socket.destroy());
  }
}
