import { decodeUtf8, encodeUtf8 } from '../../base/bytes.ts';
import { errorMessage } from '../../base/error-message.ts';
import type { Connection, Exchange } from '../../core/exchange/exchange.ts';
import type { WebSocketConnection } from '../../core/exchange/websocket.ts';
import { acceptWebSocket } from '../../core/exchange/websocket.ts';
import type { Reply } from '../../core/http/message.ts';
import { journalMessage } from '../../core/pipeline/journal-entry.ts';
import type { Store } from '../../core/store/store.ts';
import type { Stub } from './stub.ts';
import type { Rendering } from './templates/render.ts';
import type { Action, Conversation } from './websocket-script.ts';

/** A message for the connections of a sandbox, on every replica. Each field that is set narrows it. */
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
}

const CHANNEL = 'websockets';
const MAX_BUFFERED = 16 * 2 ** 20;

/** The open WebSockets of stubs. */
export class WebSockets {
  readonly #connections = new Set<OpenSocket>();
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

  /** `renderingFor` makes the model of a template, with the message that it answers. */
  accept(
    stub: Stub,
    exchange: Exchange,
    connection: Connection,
    renderingFor: (message?: string) => Rendering,
  ): Promise<Reply> {
    const { subprotocol, echo, onOpen, onMessage, timers } = stub.conversation as Conversation;
    return acceptWebSocket(connection, subprotocol, (socket) => {
      const open = { exchange, stub, socket };
      const perform = ({ send, broadcast, close }: Action, message?: string): void => {
        try {
          if (send !== undefined) this.#send(open, renderingFor(message).render(send));
          if (broadcast !== undefined)
            this.push({
              sandbox: exchange.sandbox,
              stubId: stub.id,
              message: renderingFor(message).render(broadcast),
            }).catch((error) => this.#warn(errorMessage(error)));
          if (close) socket.close(close.code, close.reason);
        } catch (error) {
          this.#warn(
            `The WebSocket of stub ${stub.name ?? stub.id} is closed: ${errorMessage(error)}`,
          );
          socket.close(1011);
        }
      };
      const clocks = timers.map((timer) =>
        (timer.repeats ? setInterval : setTimeout)(() => perform(timer), timer.ms),
      );
      this.#connections.add(open);
      socket.on('close', () => {
        this.#connections.delete(open);
        clocks.forEach(clearTimeout);
      });
      socket.on('message', (data: Uint8Array, isBinary) => {
        journalMessage(this.#store, exchange, 'in', data);
        const answer = onMessage.find(({ matches }) => matches(decodeUtf8(data), data));
        if (answer) perform(answer, decodeUtf8(data));
        else if (echo) this.#send(open, isBinary ? data : decodeUtf8(data));
      });
      for (const action of onOpen) perform(action);
    });
  }

  #send({ socket, exchange }: OpenSocket, data: string | Uint8Array): void {
    // A client that does not read must not make us hold its messages without end.
    if (socket.bufferedAmount > MAX_BUFFERED) socket.terminate();
    socket.send(data);
    journalMessage(
      this.#store,
      exchange,
      'out',
      typeof data === 'string' ? encodeUtf8(data) : data,
    );
  }

  #deliver({ sandbox, stubId, path, message, close }: Push): void {
    for (const open of this.#connections) {
      const { exchange, stub, socket } = open;
      if (
        exchange.sandbox !== sandbox ||
        (stubId ?? stub.id) !== stub.id ||
        (path ?? exchange.request.path) !== exchange.request.path
      )
        continue;
      if (message !== undefined) this.#send(open, message);
      if (close) socket.close(close.code, close.reason);
    }
  }
}
