import type { Socket } from 'node:net';
import type { buildConnector } from 'undici';
import { mendResponseHeads } from './response-heads.ts';

type Connector = buildConnector.connector;
type WriteCallback = (error?: NodeJS.ErrnoException | null) => void;

const errorsOnUsedConnections = new WeakSet<Error>();

/** Whether the connection that failed had carried an answer before. */
export const wasOnUsedConnection = (error: Error): boolean => errorsOnUsedConnections.has(error);

/**
 * A server may refuse an upload and close before it has read it all (RFC 9112, section 9.6). Node
 * would destroy the socket at the next write, with the refusal still unread. The reading side
 * reports the close anyway.
 */
function keepReadingAfterFailedWrite(socket: Socket): void {
  const ignoringClose =
    (callback: WriteCallback): WriteCallback =>
    (error) =>
      callback(error?.code === 'EPIPE' || error?.code === 'ECONNRESET' ? null : error);
  const { _write: write, _writev: writeMany } = socket;
  socket._write = (chunk, encoding, callback) =>
    write.call(socket, chunk, encoding, ignoringClose(callback));
  if (writeMany) {
    socket._writev = (chunks, callback) => writeMany.call(socket, chunks, ignoringClose(callback));
  }
}

/**
 * undici takes ECONNRESET for the end of a body that has no length, though such a body is
 * incomplete (RFC 9112, section 8). So the code is hidden from its listener, and is back before the
 * call fails.
 */
function treatResetAsFailure(socket: Socket, error: NodeJS.ErrnoException): void {
  if (error.code !== 'ECONNRESET') return;
  error.code = undefined;
  socket.prependOnceListener('close', () => {
    error.code = 'ECONNRESET';
  });
}

/**
 * undici takes the name for TLS from the Host header, which may be the client's and not the
 * server's.
 */
function withOwnServerName(options: buildConnector.Options): buildConnector.Options {
  return { ...options, servername: undefined };
}

/** Makes the connections of an undici connector behave as a proxy needs them to. */
export function forProxying(connect: Connector): Connector {
  return (options, callback) =>
    connect(withOwnServerName(options), (...outcome) => {
      const [, socket] = outcome;
      if (socket) {
        keepReadingAfterFailedWrite(socket);
        mendResponseHeads(socket);
      }
      socket?.prependListener('error', (error) => {
        if (socket.bytesRead > 0) errorsOnUsedConnections.add(error);
        treatResetAsFailure(socket, error);
      });
      callback(...outcome);
    });
}
