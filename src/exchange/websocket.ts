import type { WebSocket } from 'ws';
import { NO_BODY, type Reply } from '../http/message.ts';
import type { Caller } from './exchange.ts';

const LARGEST_MESSAGE = 10 * 2 ** 20;

/** Completes the handshake of a caller that asks for a WebSocket. The reply is only for the record. */
export async function acceptWebSocket(
  caller: Caller,
  subprotocol: string | undefined,
  onOpen: (socket: WebSocket) => void,
): Promise<Reply> {
  const { WebSocketServer } = await import('ws');
  const incoming = caller.takeOver?.();
  const handleProtocols = (offered: Set<string>): string | false => subprotocol ?? [...offered][0] ?? false;
  let status = 400;
  if (incoming) {
    new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE, handleProtocols }).handleUpgrade(
      incoming,
      incoming.socket,
      NO_BODY,
      (socket) => {
        status = 101;
        onOpen(socket.on('error', () => socket.terminate()));
      },
    );
  }
  return { status, headers: [], body: NO_BODY, isDeliberate: true };
}
