import { createServer, type IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Options } from '../../../app/options/options.ts';
import { isForAdmin, type Service } from '../../../app/service.ts';
import { errorMessage } from '../../../base/error-message.ts';
import { InputError } from '../../../base/input-error.ts';
import { lazy } from '../../../base/memo.ts';
import { toPairs } from '../../../base/pairs.ts';
import { createRequest, filterHeaders } from '../../../core/http/message.ts';
import { readLocalFile } from '../../../core/platform/locations.ts';
import { asBuffer } from '../byte-routines.ts';
import { Outbox } from './outbox.ts';
import { hasBody, receiveBody } from './request-body.ts';
import { SocketConnection } from './socket-connection.ts';
import { StalledUploads } from './stalled-uploads.ts';

export type ListenOptions = Pick<
  Options,
  'port' | 'host' | 'tlsCert' | 'tlsKey' | 'httpsPort' | 'bodyTimeout'
>;

export interface Listener {
  url: string;
  secureUrl?: string;
  /** Stops listening, and gives the requests in flight some time to finish. */
  close(graceMs: number): Promise<void>;
}

/**
 * An upload may take any time while it flows, and an idle connection outlives the 60 seconds of
 * common load balancers.
 */
const HTTP_OPTIONS = {
  requestTimeout: 0,
  headersTimeout: 70_000,
  keepAliveTimeout: 65_000,
  maxHeaderSize: 64 * 1024,
};

const LISTEN_ERRORS: Record<string, string> = {
  EADDRINUSE: 'the port is taken. Choose another with --port, or a free one with --port 0',
  EACCES: 'permission is denied. Choose a port above 1023 with --port',
  EADDRNOTAVAIL: 'this machine has no such address. Check --host',
  ENOTFOUND: 'the host name is not known. Check --host',
};

async function createSecureServer({ tlsCert, tlsKey }: ListenOptions): Promise<Server> {
  if ((tlsCert === undefined) !== (tlsKey === undefined)) {
    throw new InputError('--tls-cert and --tls-key must be given together.');
  }
  const credentials =
    tlsCert && tlsKey
      ? { cert: asBuffer(readLocalFile(tlsCert)), key: asBuffer(readLocalFile(tlsKey)) }
      : await (await import('../self-signed.ts')).selfSigned();
  const https = await import('node:https');
  try {
    return https.createServer({ ...HTTP_OPTIONS, ...credentials });
  } catch (error) {
    throw new InputError(
      `${tlsCert} and ${tlsKey} are not a certificate and its key in PEM form: ${errorMessage(error)}.`,
    );
  }
}

/**
 * Node hands over the socket of any request with `Upgrade`. This feeds the request back to the
 * server without that header, which a server may ignore (RFC 9110, section 7.8).
 */
function declineUpgrade(
  server: Server,
  { method, url, httpVersion, rawHeaders }: IncomingMessage,
  socket: Socket,
): void {
  const lines = toPairs(filterHeaders(rawHeaders, (name) => name !== 'upgrade')).map(
    (pair) => `${pair.join(': ')}\r\n`,
  );
  socket.unshift(
    Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${lines.join('')}\r\n`, 'latin1'),
  );
  server.emit('encrypted' in socket ? 'secureConnection' : 'connection', socket);
}

/** With `--https-port` there are two ports, and `--port` stays plain. */
export async function listen(service: Service, options: ListenOptions): Promise<Listener> {
  const { httpsPort, tlsCert, tlsKey } = options;
  const hasCertificate = (tlsCert ?? tlsKey) !== undefined;
  const main = await listenOn(service, options, hasCertificate && httpsPort === undefined);
  if (httpsPort === undefined) return main;
  const secure = await listenOn(service, { ...options, port: httpsPort }, true).catch((error) =>
    main.close(0).then(() => Promise.reject(error)),
  );
  return {
    url: main.url,
    secureUrl: secure.url,
    close: (graceMs) => Promise.all([main.close(graceMs), secure.close(graceMs)]).then(() => {}),
  };
}

async function listenOn(
  service: Service,
  options: ListenOptions,
  isSecure: boolean,
): Promise<Listener> {
  const server = isSecure ? await createSecureServer(options) : createServer(HTTP_OPTIONS);
  const upgraded = new Set<Socket>();
  const outbox = new Outbox();
  const stalledUploads = new StalledUploads(options.bodyTimeout);
  server.on(isSecure ? 'secureConnection' : 'connection', outbox.watch);

  const adminListener = lazy(async () => {
    const [{ getRequestListener }, admin] = await Promise.all([
      import('@hono/node-server'),
      service.admin(),
    ]);
    return getRequestListener(admin.fetch, { overrideGlobalObjects: false });
  });

  const serve = (incoming: IncomingMessage, outgoing: ServerResponse, upgrade?: string): void => {
    const { method = 'GET', url = '/', rawHeaders } = incoming;
    if (hasBody(rawHeaders)) stalledUploads.watch(incoming, outgoing);
    if (isForAdmin(service, method, url)) {
      void adminListener().then((answer) => answer(incoming, outgoing));
      return;
    }
    receiveBody(incoming, service.requestBufferPolicy, (body) => {
      const request = createRequest(method, url, rawHeaders, body);
      request.isSecure = isSecure;
      request.clientIp = incoming.socket.remoteAddress;
      service.handle(request, new SocketConnection(outgoing, outbox, upgrade));
    });
  };

  const serveUpgrade = (incoming: IncomingMessage, socket: Socket, head: Uint8Array): void => {
    if (head.length > 0) socket.unshift(head);
    const protocol = incoming.headers.upgrade ?? '';
    if (protocol.toLowerCase() !== 'websocket' || incoming.method !== 'GET') {
      declineUpgrade(server, incoming, socket);
      return;
    }
    upgraded.add(socket);
    socket.on('error', () => socket.destroy()).on('close', () => upgraded.delete(socket));
    // Node makes no response for an upgrade, and the pipeline may still refuse it with an ordinary
    // one.
    const outgoing = new ServerResponse(incoming);
    outgoing.shouldKeepAlive = false;
    outgoing.assignSocket(socket);
    outgoing.on('finish', () => socket.destroySoon());
    serve(incoming, outgoing, protocol);
  };

  server.on('request', serve).on('upgrade', serveUpgrade);

  await new Promise<void>((resolve, reject) =>
    server.once('error', reject).listen(options.port, options.host, resolve),
  ).catch((error) => {
    stalledUploads.close();
    throw new InputError(
      `Cannot listen on ${options.host}:${options.port}: ${LISTEN_ERRORS[error.code] ?? error.message}.`,
    );
  });

  const { port } = server.address() as AddressInfo;
  const host = /^(0\.0\.0\.0|::)$/.test(options.host) ? '127.0.0.1' : options.host;
  return {
    url: `${isSecure ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}`,
    async close(graceMs) {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of upgraded) socket.destroy();
      const sweep = setInterval(() => server.closeIdleConnections(), 10);
      const deadline = setTimeout(() => server.closeAllConnections(), graceMs);
      await closed;
      stalledUploads.close();
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
