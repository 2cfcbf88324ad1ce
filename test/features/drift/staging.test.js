import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { backend, deadUrl, send, serve } from '../../support/http.js';
import { mockOf, proxyOf } from '../../support/server.js';
import { SHOP, shop, visit } from '../../support/shop.js';
import { api, DONE, inPath, integer, json, object, ok, string } from '../../support/specs.js';

const COUNT = { responses: ok(object({ count: integer }), { example: { count: 0 } }) };
const SPEC = api({
  '/': { get: COUNT, post: { requestBody: json(object({ n: integer })), responses: DONE } },
});
const open = (url, options) =>
  new Promise((resolve) => http.get(url, { agent: false, ...options }, resolve));

test('events arrive one by one, and a client that leaves ends the call to the upstream', async () => {
  let stream;
  const { url } = await backend((_, response) => {
    stream = response.writeHead(200, { 'content-type': 'text/event-stream' });
    stream.write('data: 1\n\n');
  });
  const response = await open((await proxyOf(SPEC, url)).url);
  expect(String(await once(response, 'data'))).toBe('data: 1\n\n');
  response.destroy();
  await once(stream, 'close');
});

test('a client that leaves before the answer cancels the call, which is no finding', async () => {
  const waiting = [];
  const { url } = await backend((_, response) => void waiting.push(response));
  const proxy = await proxyOf(SPEC, url);
  const request = http.get(proxy.url).on('error', () => {});
  await vi.waitFor(() => expect(waiting).toHaveLength(1));
  request.destroy();
  await once(waiting[0], 'close');
  expect(await proxy.service.report()).toMatchObject({ findings: [], unanswered: 1 });
});

test('a download goes only as fast as the client reads it', async () => {
  const chunk = Buffer.alloc(2 ** 20);
  const total = 200;
  let written = 0;
  const { url } = await backend(async (_, response) => {
    response.writeHead(200, { 'content-type': 'application/json' });
    for (; written < total; written++) if (!response.write(chunk)) await once(response, 'drain');
    return response.end();
  });
  const proxy = await proxyOf(SPEC, url, { maxBody: '1mb' });
  const response = await open(proxy.url);
  for (let before = -1; written !== before; await sleep(100)) before = written;
  expect(written).toBeLessThan(total / 2);
  let received = 0;
  for await (const bytes of response) received += bytes.length;
  expect(received).toBe(total * chunk.length);
  await vi.waitFor(() =>
    expect(proxy.exchanges[0].violations).toMatchObject([{ rule: 'unchecked', severity: 'note' }]),
  );
});

test('slow bodies pass while they arrive, and are checked afterwards', async () => {
  const url = await serve(
    http.createServer((request, response) =>
      request.pipe(response.writeHead(200, { 'content-type': 'application/json' })),
    ),
  );
  const proxy = await proxyOf(
    api({ '/': { post: { requestBody: json(object({ count: string })), ...COUNT } } }),
    url,
  );
  const request = http.request(proxy.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
  });
  request.write('{"count":');
  const [response] = await once(request, 'response');
  request.end('true}');
  expect((await response.toArray()).join('')).toBe('{"count":true}');
  await vi.waitFor(() =>
    expect(proxy.exchanges[0].violations.map(({ side }) => side)).toEqual(['request', 'response']),
  );
});

test('a slow answer to a request without a body is checked afterwards too', async () => {
  let answer;
  const { url } = await backend((_, response) => {
    answer = response.writeHead(200, { 'content-type': 'application/json' });
    answer.write('{"count":');
  });
  const proxy = await proxyOf(SPEC, url);
  const response = await open(proxy.url);
  answer.end('true}');
  expect((await response.toArray()).join('')).toBe('{"count":true}');
  await vi.waitFor(() =>
    expect(proxy.exchanges[0].violations).toMatchObject([{ side: 'response', rule: 'type' }]),
  );
});

test('a WebSocket passes through, and an offer of HTTP/2 is declined', async () => {
  const { url, server } = await backend(({ body }) => ({ count: body.length }));
  new WebSocketServer({ server, path: '/' }).on('connection', (socket) =>
    socket.on('message', (message) => socket.send(`echo ${message}`)),
  );
  const proxy = await proxyOf(SPEC, url);
  const client = new WebSocket(proxy.url, ['chat']);
  await once(client, 'open');
  client.send('hello');
  expect([String((await once(client, 'message'))[0]), client.protocol]).toEqual([
    'echo hello',
    'chat',
  ]);
  client.close(4000);
  expect((await once(client, 'close'))[0]).toBe(4000);
  expect((await once(new WebSocket(`${proxy.url}/other`), 'error'))[0].message).toContain('400');
  expect(
    (await proxy.send('/', { json: { n: 1 }, headers: { connection: 'Upgrade', upgrade: 'h2c' } }))
      .json,
  ).toEqual({
    count: 7,
  });
});

test('findings are bounded, however many paths come', async () => {
  const proxy = await proxyOf(SPEC, (await backend(() => 1)).url);
  const agent = new http.Agent({ keepAlive: true, maxSockets: 8 });
  const word = (n) => [...String(n)].map((digit) => 'abcdefghij'[digit]).join('');
  await Promise.all(
    Array.from({ length: 2050 }, (_, n) => proxy.send(`/${word(n)}/${n}`, { agent })),
  );
  agent.destroy();
  const { findings } = await proxy.service.report();
  expect([findings.length, findings.find(({ rule }) => rule === 'overflow')]).toMatchObject([
    2001,
    { severity: 'error', count: 50 },
  ]);
});

test('--fallback mocks what the backend lacks, but never a documented 404', async () => {
  const get = (responses) => ({
    get: { parameters: [inPath('status')], responses: { ...COUNT.responses, ...responses } },
  });
  const spec = api({
    '/plain/{status}': get(),
    '/documented/{status}': get({ 404: { description: 'None' } }),
  });
  const { url } = await backend(({ url }, response) =>
    response.writeHead(Number(url.slice(-3))).end(),
  );
  const proxy = await proxyOf(spec, url, { fallback: true });
  const getOutcome = async (target, via = proxy) =>
    via.send(target).then(({ status, headers }) => [status, headers['x-apimock-fallback']]);
  expect(await getOutcome('/plain/404')).toEqual([200, '404']);
  expect(await getOutcome('/documented/501')).toEqual([200, '501']);
  expect(await getOutcome('/documented/404')).toEqual([404, undefined]);
  expect(await getOutcome('/plain/500')).toEqual([500, undefined]);
  expect(await getOutcome('/unknown/404')).toEqual([404, undefined]);
  await proxy.send('/plain/200');
  expect(await getOutcome('/plain/404')).toEqual([404, undefined]);
  expect(
    await getOutcome('/plain/200', await proxyOf(spec, await deadUrl(), { fallback: true })),
  ).toEqual([200, 'unreachable']);
});

test('the admin routes give drift and metrics by operation, with no credential', async () => {
  const proxy = await proxyOf(SHOP, (await shop()).url);
  await visit(proxy.url, 'leaked writeOnly');
  for (const id of [17, 18]) await proxy.send(`/users/${id}?access_token=s3cret`);
  const [drift, metrics] = [
    await proxy.send('/__admin/drift'),
    await proxy.send('/__admin/metrics'),
  ];
  expect(drift.json.findings).toMatchObject([
    { rule: 'writeOnly' },
    {
      operation: 'GET /users/{id}',
      count: 2,
      sample: { request: 'GET /users/17?access_token=[redacted]' },
    },
  ]);
  expect(metrics.text).toContain(
    'apimock_requests_total{operation="undocumented",status="200"} 2\n',
  );
  expect(metrics.text).toContain(
    'apimock_violations_total{operation="GET /items",side="response",severity="error",rule="writeOnly"} 2\n',
  );
  expect(metrics.text).toContain(
    'apimock_request_duration_seconds_bucket{operation="GET /items",le="+Inf"} 1\n',
  );
  expect(drift.text + metrics.text).not.toContain('s3cret');
  await proxy.send('/__admin/drift', { method: 'DELETE' });
  expect((await proxy.send('/__admin/drift')).json).toMatchObject({ requests: 0, findings: [] });
});

test.each([
  [{}, '/drift', {}, 200],
  [{}, '/drift', { origin: 'http://localhost:6006' }, 200],
  [{}, '/drift', { origin: 'https://site.example' }, 403, '--admin-origin'],
  [{}, '/drift', { origin: 'http://localhost.site.example' }, 403, '--admin-origin'],
  [{}, '/drift', { origin: 'null' }, 403, '--admin-origin'],
  [{ adminOrigin: 'https://site.example/' }, '/drift', { origin: 'https://site.example' }, 200],
  [
    { adminOrigin: 'https://site.example' },
    '/drift',
    { origin: 'https://site.example.org' },
    403,
    '--admin-origin',
  ],
  [
    { adminOrigin: 'https://site.example' },
    '/drift',
    { origin: 'https://site.example:8443' },
    403,
    '--admin-origin',
  ],
  [{}, '/drift', { host: 'site.example' }, 403, '--admin-token'],
  [{ adminToken: 't' }, '/drift', { host: 'site.example', authorization: 'Bearer t' }, 200],
  [{ adminToken: 't' }, '/drift', {}, 401, '--admin-token'],
  [{ host: '0.0.0.0' }, '/health', {}, 200],
  [{ host: '0.0.0.0' }, '/metrics', {}, 403, '--admin-open'],
  [{ host: '0.0.0.0', adminOpen: true }, '/metrics', {}, 200],
  [{ host: '0.0.0.0', adminToken: 't' }, '/health', {}, 200],
  [
    { host: '0.0.0.0', adminToken: 't' },
    '/drift',
    { authorization: 'Bearer tt' },
    401,
    '--admin-token',
  ],
  [{ host: '0.0.0.0', adminToken: 't' }, '/drift', { authorization: 'Bearer t' }, 200],
])('with %j, /__admin%s with %j gives %i', async (options, path, headers, status, flag = '') => {
  const reply = await send((await mockOf(SPEC, options)).url, `/__admin${path}`, { headers });
  expect([reply.status, reply.text]).toEqual([status, expect.stringContaining(flag)]);
  expect(reply.headers['access-control-allow-origin']).toBe(
    status === 200 ? headers.origin : undefined,
  );
});

test("an operation's name stays text in a metric's label", async () => {
  const mock = await mockOf({
    openapi: '3.1.0',
    info: { title: 'T', version: '1' },
    paths: { '/a"b\\': { get: { responses: { 204: { description: '' } } } } },
  });
  await mock.send('/a%22b%5C');
  expect((await mock.send('/__admin/metrics')).text).toContain(
    '{operation="GET /a\\"b\\\\",status="204"} 1\n',
  );
});
