import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { backend, serve } from '../../support/http.js';
import { mockOf, proxyOf } from '../../support/server.js';
import { api, json, ok } from '../../support/specs.js';

const OBJECT = { type: 'object' };
const responses = { ...ok(OBJECT), 413: { description: 'Too large' } };
const SPEC = api({ '/': { get: { responses }, post: { requestBody: json(OBJECT), responses } } });
const JSON_TYPE = { 'content-type': 'application/json' };

async function findingsOf({ service }) {
  await service.settled();
  return (await service.report()).findings.map(({ side, rule }) => `${side} ${rule}`);
}

/** A proxy whose upstream starts a JSON answer, and leaves the rest to the test. */
async function withAnswerUnderWay(options) {
  let answer;
  const upstream = await backend((_, response) => {
    answer = response.writeHead(200, JSON_TYPE);
    answer.write('[');
  });
  const proxy = await proxyOf(SPEC, upstream.url, options);
  const [received] = await once(http.get(proxy.url, { agent: false }), 'response');
  return { proxy, answer, received: received.on('error', () => {}) };
}

function connect({ url }, text) {
  const socket = net.connect(new URL(url).port, '127.0.0.1').setEncoding('utf8');
  socket.write(text);
  return socket;
}

test('a slow body is checked, though the client has left after the status', async () => {
  const { proxy, answer, received } = await withAnswerUnderWay();
  received.destroy();
  await sleep(100);
  answer.end(']');
  expect(await findingsOf(proxy)).toEqual(['response type']);
});

test('one that never ends after the client has left is noted as unchecked, and its call is cancelled', async () => {
  const { proxy, answer, received } = await withAnswerUnderWay();
  received.destroy();
  await once(answer, 'close');
  expect(await findingsOf(proxy)).toEqual(['response unchecked']);
});

test('one that breaks off is a finding, and breaks off for the client too', async () => {
  const { proxy, answer, received } = await withAnswerUnderWay();
  answer.destroy();
  await expect(received.toArray()).rejects.toThrow();
  expect(await findingsOf(proxy)).toEqual(['response upstream', 'response unchecked']);
});

test('a download with no length that is reset does not arrive as a whole one', async () => {
  let upstreamSocket;
  const upstream = net.createServer((socket) => {
    upstreamSocket = socket.once('data', () =>
      socket.write('HTTP/1.1 200 OK\r\nContent-Type: text/csv\r\n\r\na,b'),
    );
  });
  const proxy = await proxyOf(SPEC, await serve(upstream));
  const [received] = await once(http.get(proxy.url, { agent: false }), 'response');
  upstreamSocket.resetAndDestroy();
  await expect(received.toArray()).rejects.toThrow();
  expect(await findingsOf(proxy)).toContain('response upstream');
});

test('under --errors a body that keeps flowing is no time-out', async () => {
  const upstream = await backend(async (_, response) => {
    response.writeHead(200, JSON_TYPE).write('{');
    for (let i = 0; i < 30; i++) await sleep(50).then(() => response.write(' '));
    response.end('}');
  });
  expect(
    (await (await proxyOf(SPEC, upstream.url, { errors: true, upstreamTimeout: 1000 })).send('/'))
      .status,
  ).toBe(200);
});

test('a slow request is checked, though the upstream has answered it early', async () => {
  const upstream = http.createServer((_, response) => response.writeHead(200, JSON_TYPE).end('{}'));
  const proxy = await proxyOf(SPEC, await serve(upstream));
  const socket = connect(
    proxy,
    'POST / HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 2\r\n\r\n[',
  );
  await once(socket, 'data');
  socket.end(']');
  expect(await findingsOf(proxy)).toEqual(['request type']);
});

test.each([
  ['closes', 'Connection: close\r\n', (socket) => socket.destroy()],
  ['stops reading', '', () => {}],
])('an early 413 reaches the client, though the upstream %s', async (_, header, after) => {
  const refuse = (socket) =>
    socket
      .pause()
      .write(`HTTP/1.1 413 Large\r\n${header}Content-Length: 0\r\n\r\n`, () => after(socket));
  const upstream = net.createServer((socket) =>
    socket.on('error', () => {}).once('data', () => refuse(socket)),
  );
  const proxy = await proxyOf(SPEC, await serve(upstream));
  for (const type of ['application/json', 'image/png', 'application/json', 'image/png'])
    expect(
      (await proxy.send('/', { body: Buffer.alloc(8e6, ' '), headers: { 'content-type': type } }))
        .status,
    ).toBe(413);
});

test.each(['/', '/__admin/mappings'])(
  'a client that stalls in its body to %s gets a 408',
  async (path) => {
    const mock = await mockOf(SPEC, { bodyTimeout: 100 });
    const socket = connect(
      mock,
      `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{`,
    );
    expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 408.*--body-timeout/s);
  },
);

test('one that sends slowly is not cut off', async () => {
  const mock = await mockOf(SPEC, { bodyTimeout: 800 });
  const socket = connect(
    mock,
    'POST / HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 32\r\n\r\n{',
  );
  for (let i = 0; i < 30; i++) await sleep(50).then(() => socket.write(' '));
  socket.write('}');
  expect(String(await once(socket, 'data'))).toContain('200 OK');
  socket.destroy();
});

test('an exchange has the status that the client got, or none', async () => {
  const mock = await mockOf(SPEC);
  await mock.send('/__admin/mappings', {
    json: { request: { url: '/broken' }, response: { fault: 'EMPTY_RESPONSE' } },
  });
  await mock.send('/');
  await mock.send('/broken').catch(() => {});
  // Node answers these bytes with its own 400, before the reply to the first request has been
  // written.
  const answer = await connect(mock, 'GET / HTTP/1.1\r\nHost: a\r\n\r\nnonsense\r\n\r\n').toArray();
  expect(answer.join('')).not.toContain('200 OK');
  await vi.waitFor(() =>
    expect(mock.exchanges.map(({ sentStatus }) => sentStatus)).toEqual([200, 0, 0]),
  );
});
