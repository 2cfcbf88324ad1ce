import http from 'node:http';
import https from 'node:https';
import { onTestFinished } from 'vitest';

/** One request, with nothing added, followed or decoded. `json` is sent as a JSON body. */
export function send(baseUrl, target, { method, headers = {}, body, json, ...options } = {}) {
  const payload = json === undefined ? body : JSON.stringify(json);
  const framing = payload === undefined ? {} : { 'content-length': Buffer.byteLength(payload) };
  const all = Array.isArray(headers)
    ? headers
    : { ...framing, ...(json !== undefined && { 'content-type': 'application/json' }), ...headers };
  const settings = {
    method: method ?? (payload === undefined ? 'GET' : 'POST'),
    path: target,
    headers: all,
    agent: false,
    ...options,
  };
  return new Promise((resolve, reject) => {
    const request = (baseUrl.startsWith('https') ? https : http).request(
      baseUrl,
      settings,
      (response) => {
        response.toArray().then((chunks) => {
          const bytes = Buffer.concat(chunks);
          const { statusCode: status, statusMessage, headers, rawHeaders } = response;
          resolve({
            ...{ status, statusMessage, headers, rawHeaders, bytes, text: bytes.toString() },
            get json() {
              return JSON.parse(bytes);
            },
            violations: JSON.parse(headers['sl-violations'] ?? '[]'),
          });
        }, reject);
      },
    );
    request.on('error', reject).end(payload);
  });
}

/** Listens on loopback for one test, and gives the URL. */
export async function serve(server) {
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `${server instanceof https.Server ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;
}

/** A server that keeps each request in `seen`. `answer` may return a value to send as JSON. */
export async function backend(answer) {
  const seen = [];
  const server = http.createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => []));
    const { method, url, headers, rawHeaders, socket } = request;
    seen.push({ method, url, headers, rawHeaders, body, port: socket.remotePort });
    const value = await answer(seen.at(-1), response);
    if (value !== undefined && value !== response)
      response.setHeader('content-type', 'application/json').end(JSON.stringify(value));
  });
  return { url: await serve(server), seen, server };
}

/** The URL of a port that was ours a moment ago, and on which nothing listens now. */
export async function deadUrl() {
  const server = http.createServer();
  const url = await serve(server);
  await new Promise((resolve) => server.close(resolve));
  return url;
}
