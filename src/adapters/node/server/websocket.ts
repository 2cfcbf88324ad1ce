import type { IncomingMessage } from 'node:http';
import type { WebSocketConnection } from '../../../core/exchange/websocket.ts';

const MAX_MESSAGE_BYTES = 10 * 2 ** 20;

/**
 * Completes the handshake (RFC 6455, section 4.2.2), or refuses it with a 400. Says which it did.
 */
export async function completeHandshake(
  incoming: IncomingMessage,
  subprotocol: string | undefined,
  onOpen: (socket: WebSocketConnection) => void,
): Promise<boolean> {
  const { WebSocketServer } = await import('ws');
  const handleProtocols = (offered: Set<string>): string | false =>
    subprotocol ?? [...offered][0] ?? false;
  const server = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    handleProtocols,
  });
  let isOpen = false;
  server.handleUpgrade(incoming, incoming.socket, Buffer.alloc(0), (socket) => {
    isOpen = true;
    onOpen(socket.on('error', () => socket.terminate()));
  });
  return isOpen;
}
