import { decodeUtf8, encodeUtf8 } from '../../base/bytes.ts';
import { errorMessage } from '../../base/error-message.ts';
import type { Connection, Exchange } from '../../core/exchange/exchange.ts';
import { acceptWebSocket, type WebSocketConnection } from '../../core/exchange/websocket.ts';
import type { Reply } from '../../core/http/message.ts';
import { journalMessage } from '../../core/pipeline/journal-entry.ts';
import type { Store } from '../../core/store/store.ts';
import type { Stub, StubResponse } from './stub.ts';
import type { Renderer } from './templates/render.ts';
import type { Action, Conversation } from './websocket-script.ts';

/** A message for the sockets of a sandbox, on every replica. `stubId` and `path` narrow it. */
export interface Push extends Pick<Action, 'close'> {
  sandbox: string;
  stubId?: string;
  path?: string;
  message?: string;
}

interface OpenSocket {
  exchange: Exchange;
  stub: Stub;
  socket: WebSocketConnection;
  /** Creates a renderer whose model has the message that is being answered. */
  createRenderer(message?: string): Renderer;
}

const CHANNEL = 'websockets';
const MAX_BUFFERED_BYTES = 16 * 2 ** 20;
/** RFC 6455, section 7.4.1. */
const INTERNAL_ERROR_CODE = 1011;

/** Holds the open WebSockets of stubs, and runs their scripts. */
export class WebSockets {
  readonly #openSockets = new Set<OpenSocket>();
  readonly #store: Store;
  readonly #warn: (message: string) => void;

  constructor(store: Store, warn: (message: string) => void) {
    this.#store = store;
    this.#warn = warn;
    store.subscribe(CHANNEL, (message) => this.#deliver(message as Push));
  }

  push(push: Push): Promise<void> {
    return this.#store.publish(CHANNEL, push);
  }

  accept(
    { stub, conversation }: StubResponse,
    exchange: Exchange,
    connection: Connection,
    createRenderer: OpenSocket['createRenderer'],
  ): Promise<Reply> {
    const { subprotocol, echo, onOpen, onMessage, timers } = conversation as Conversation;
    return acceptWebSocket(connection, subprotocol, (socket) => {
      const open = { exchange, stub, socket, createRenderer };
      const timerIds = timers.map((timer) => {
        const schedule = timer.repeats ? setInterval : setTimeout;
        return schedule(() => this.#perform(open, timer), timer.ms);
      });
      this.#openSockets.add(open);
      socket.on('close', () => {
        this.#openSockets.delete(open);
        timerIds.forEach(clearTimeout);
      });
      socket.on('message', (data: Uint8Array, isBinary) => {
        journalMessage(this.#store, exchange, 'in', data);
        const action = onMessage.find(({ matches }) => matches(decodeUtf8(data), data));
        if (action) this.#perform(open, action, decodeUtf8(data));
        else if (echo) this.#send(open, isBinary ? data : decodeUtf8(data));
      });
      for (const action of onOpen) this.#perform(open, action);
    });
  }

  #perform(open: OpenSocket, { send, broadcast, close }: Action, received?: string): void {
    const { exchange, stub, socket, createRenderer } = open;
    try {
      if (send !== undefined) this.#send(open, createRenderer(received).render(send));
      if (broadcast !== undefined) {
        const message = createRenderer(received).render(broadcast);
        const pushed = this.push({ sandbox: exchange.sandbox, stubId: stub.id, message });
        pushed.catch((error) => this.#warn(errorMessage(error)));
      }
      if (close) socket.close(close.code, close.reason);
    } catch (error) {
      this.#warn(`The WebSocket of stub ${stub.name ?? stub.id} is closed: ${errorMessage(error)}`);
      socket.close(INTERNAL_ERROR_CODE);
    }
  }

  #send({ socket, exchange }: OpenSocket, data: string | Uint8Array): void {
    // A client that never reads would otherwise fill the server's memory.
    if (socket.bufferedAmount > MAX_BUFFERED_BYTES) socket.terminate();
    socket.send(data);
    const bytes = typeof data === 'string' ? encodeUtf8(data) : data;
    journalMessage(this.#store, exchange, 'out', bytes);
  }

  #deliver({ sandbox, stubId, path, message, close }: Push): void {
    for (const open of this.#openSockets) {
      const { exchange, stub, socket } = open;
      if (exchange.sandbox !== sandbox) continue;
      if (stubId !== undefined && stubId !== stub.id) continue;
      if (path !== undefined && path !== exchange.request.path) continue;
      if (message !== undefined) this.#send(open, message);
      if (close) socket.close(close.code, close.reason);
    }
  }
}
