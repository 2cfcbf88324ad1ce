import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import timers from 'node:timers';

// Taken now, because a test that hosts the library may install fake timers later.
const { setImmediate } = timers;

/**
 * Writes together the replies of one turn of the event loop. A write wakes its client, and on a
 * virtual machine doing that between every two requests can cost more than answering them.
 */
export class Outbox {
  readonly #waiting: [ServerResponse, Uint8Array][] = [];
  readonly #lost = new WeakSet<ServerResponse>();
  #written: Promise<void> | undefined;

  /** Settles when the reply has been written. */
  add(outgoing: ServerResponse, body: Uint8Array): Promise<void> {
    this.#waiting.push([outgoing, body]);
    this.#written ??= new Promise((resolve) =>
      setImmediate(() => {
        this.#written = undefined;
        this.#flush();
        resolve();
      }),
    );
    return this.#written;
  }

  /** Whether the connection went while the reply was waiting here. */
  wasLost(outgoing: ServerResponse): boolean {
    return this.#lost.has(outgoing);
  }

  /** Node closes a socket as soon as the client stops sending, so what waits must go first. */
  readonly watch = (socket: Socket): void => {
    // A socket whose upgrade was declined comes here again.
    socket.off('end', this.#flush).prependListener('end', this.#flush);
  };

  readonly #flush = (): void => {
    for (const [outgoing, body] of this.#waiting.splice(0)) {
      if (!outgoing.req.socket.writable) this.#lost.add(outgoing);
      outgoing.end(body);
    }
  };
}
