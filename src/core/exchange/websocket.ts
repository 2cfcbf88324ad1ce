import { NO_BODY, type Reply } from '../http/message.ts';
import type { Connection } from './exchange.ts';

/** The server's end of an open WebSocket. */
export interface WebSocketConnection {
  /** How many bytes have been sent and not yet read by the client. */
  readonly bufferedAmount: number;
  send(data: string | Uint8Array): void;
  close(code?: number, reason?: string): void;
  /** Ends the connection with no closing handshake. */
  terminate(): void;
  on(event: 'message', listener: (data: Uint8Array, isBinary: boolean) => void): unknown;
  on(event: 'close', listener: (code: number) => void): unknown;
}

/**
 * Accepts a client's request for a WebSocket. The reply is only for the record, because the
 * handshake has been sent.
 */
export async function acceptWebSocket(
  connection: Connection,
  subprotocol: string | undefined,
  onOpen: (socket: WebSocketConnection) => void,
): Promise<Reply> {
  const isOpen = await connection.acceptWebSocket?.(subprotocol, onOpen);
  return { status: isOpen ? 101 : 400, headers: [], body: NO_BODY, isDeliberate: true };
}
