import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { type Duplex, Readable } from 'node:stream';
import { toPairs } from '../../../base/pairs.ts';
import { type Connection, NO_STATUS } from '../../../core/exchange/exchange.ts';
import type { WebSocketConnection } from '../../../core/exchange/websocket.ts';
import {
  type BodyStream,
  type ConnectionFault,
  discardBody,
  filterHeaders,
  getHeader,
  type HeaderList,
  isStream,
  type Reply,
} from '../../../core/http/message.ts';
import type { Outbox } from './outbox.ts';
import { hasBody } from './request-body.ts';
import { completeHandshake } from './websocket.ts';

/** How long the rest of a refused upload is read before its connection may close. */
const LINGER_MS = 2000;

function statusOnTheWire(status: number, fault: ConnectionFault | undefined): number {
  if (!fault) return status;
  return fault === 'malformed-chunk' ? 200 : NO_STATUS;
}

const NOISE = '~this is not HTTP~';

const FAULTS: Record<ConnectionFault, (socket: Socket) => unknown> = {
  // Node cannot reset a TLS socket, so it is closed abruptly instead.
  reset: (socket) => ('encrypted' in socket ? socket.destroy() : socket.resetAndDestroy()),
  empty: (socket) => socket.end(),
  'malformed-chunk': (socket) =>
    socket.end(`HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n${NOISE}`),
  garbage: (socket) => socket.end(NOISE),
};

function join(one: Duplex, other: Duplex): void {
  for (const [from, to] of [
    [one, other],
    [other, one],
  ] as const) {
    from
      .on('error', () => to.destroy())
      .on('close', () => to.end(() => to.destroy()))
      .pipe(to);
  }
}

/**
 * Node recodes a Content-Disposition that follows Content-Length, which breaks a file name that is
 * not ASCII.
 */
function inSafeOrder(headers: HeaderList): HeaderList {
  if (!/[^\0-\x7f]/.test(getHeader(headers, 'content-disposition') ?? '')) return headers;
  const isLength = (name: string): boolean => name === 'content-length';
  return [
    ...filterHeaders(headers, (name) => !isLength(name)),
    ...filterHeaders(headers, isLength),
  ];
}

/** A client on a socket. */
export class SocketConnection implements Connection {
  readonly upgrade: string | undefined;
  readonly #outgoing: ServerResponse;
  readonly #outbox: Outbox;
  #isTaken = false;
  #sentStatus: number | undefined;

  constructor(outgoing: ServerResponse, outbox: Outbox, upgrade?: string) {
    this.#outgoing = outgoing;
    this.#outbox = outbox;
    this.upgrade = upgrade;
  }

  send({ status, statusText, headers, body, tunnel, fault, origin }: Reply): void | Promise<void> {
    const outgoing = this.#outgoing;
    // A client whose upload stalled has had its answer.
    if (outgoing.headersSent) {
      this.#sentStatus = outgoing.statusCode;
      return discardBody(body);
    }
    this.#sentStatus = statusOnTheWire(status, fault);
    if (this.#isTaken) return;
    if (fault) {
      if (outgoing.socket) FAULTS[fault](outgoing.socket);
      else outgoing.destroy();
      return;
    }
    try {
      // A relayed reply keeps the upstream's Date, or its lack of one.
      if (origin !== undefined) outgoing.sendDate = false;
      outgoing.writeHead(
        status,
        statusText?.replace(/[^\t\x20-\x7e]/g, '?'),
        inSafeOrder(headers) as string[],
      );
    } catch (error) {
      outgoing.destroy(error as Error);
    }
    if (outgoing.destroyed) this.#sentStatus = NO_STATUS;
    if (isStream(body)) return this.#stream(body);
    if (!tunnel) {
      return outgoing.req.complete ? this.#outbox.add(outgoing, body) : this.#sendEarly(body);
    }
    if (!outgoing.socket || outgoing.destroyed) tunnel.destroy();
    else {
      outgoing.flushHeaders();
      join(outgoing.socket, tunnel as Duplex);
    }
  }

  sentStatus(): number | undefined {
    return this.#outbox.wasLost(this.#outgoing) ? NO_STATUS : this.#sentStatus;
  }

  inform({ status, headers }: Omit<Reply, 'body'>): void {
    const { socket, req: incoming } = this.#outgoing;
    const lines = toPairs(headers).map((pair) => `${pair.join(': ')}\r\n`);
    // HTTP/1.0 has no such answers. Node's own writeEarlyHints refuses some valid links.
    if (incoming.httpVersion === '1.1') {
      socket?.write(
        `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}\r\n${lines.join('')}\r\n`,
        'latin1',
      );
    }
  }

  acceptWebSocket(
    subprotocol: string | undefined,
    onOpen: (socket: WebSocketConnection) => void,
  ): Promise<boolean> {
    this.#isTaken = true;
    return completeHandshake(this.#outgoing.req, subprotocol, onOpen);
  }

  onLeave(listener: () => void): void {
    const outgoing = this.#outgoing;
    if (outgoing.destroyed) queueMicrotask(listener);
    else outgoing.on('close', () => outgoing.headersSent || listener());
  }

  /**
   * Answers a client that is still sending. The response ends only when the request has, because a
   * close with unread data resets the connection, and the client may then lose the answer (RFC
   * 9112, section 9.6).
   */
  #sendEarly(body: Uint8Array): Promise<void> | undefined {
    const outgoing = this.#outgoing;
    const incoming = outgoing.req;
    // Node marks a request with no body as complete only after its handler has run.
    if (!hasBody(incoming.rawHeaders)) return this.#outbox.add(outgoing, body);
    outgoing.write(body);
    const timer = setTimeout(() => outgoing.end(), LINGER_MS);
    outgoing.on('close', () => clearTimeout(timer));
    incoming.on('end', () => outgoing.end());
    return undefined;
  }

  /**
   * A body that breaks off must not look complete. HTTP/1.0 has no chunks, so only a reset can say
   * so.
   */
  #breakOff(): void {
    const outgoing = this.#outgoing;
    if (outgoing.socket && outgoing.req.httpVersion === '1.0') FAULTS.reset(outgoing.socket);
    else outgoing.destroy();
  }

  #stream(body: BodyStream): Promise<void> {
    const chunks = body.chunks instanceof Readable ? body.chunks : Readable.from(body.chunks);
    const outgoing = this.#outgoing;
    return new Promise((resolve) => {
      const finish = (): void => {
        body.cancel();
        chunks.destroy();
        resolve();
      };
      if (outgoing.destroyed) return finish();
      outgoing.on('close', finish).flushHeaders();
      if (chunks.errored) this.#breakOff();
      chunks.on('error', () => this.#breakOff()).pipe(outgoing);
    });
  }
}
