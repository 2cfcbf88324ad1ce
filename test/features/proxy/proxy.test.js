import https from 'node:https';
import net from 'node:net';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { selfSigned } from '../../../src/adapters/node/self-signed.ts';
import { fileWith } from '../../support/files.js';
import { backend, deadUrl, serve } from '../../support/http.js';
import { proxyOf } from '../../support/server.js';
import { api, inQuery, integer, json, listOf, object, ok } from '../../support/specs.js';

const counting = {
  parameters: [inQuery('n', integer)],
  requestBody: json({}),
  responses: ok(object({ count: integer, list: listOf(integer) }, ['count'])),
};
const SPEC = api({ '/count': { get: counting, post: counting } }, { servers: [{ url: '/v1' }] });

test('a request and its answer pass unchanged, but for hop-by-hop headers and Host', async () => {
  const answered = [
    'Set-Cookie',
    'a=1',
    'set-cookie',
    'b=2',
    'Location',
    '/next',
    'X-Latin',
    'caf\xe9',
    'Content-Length',
    '3',
  ];
  const upstream = await backend((_, response) => {
    response.sendDate = false;
    return response
      .writeHead(303, 'Look There', [...answered, 'Connection', 'x-private', 'X-Private', '1'])
      .end(Buffer.from([0, 0xff, 1]));
  });
  const proxy = await proxyOf(SPEC, upstream.url, { validateResponse: false });
  const sent = [
    'X-Twice',
    '1',
    'x-twice',
    '2',
    'Cookie',
    'a=b',
    'Content-Type',
    'application/json',
  ];
  const body = '{ "price" : 4.50 }';
  const hops = [
    'Host',
    'other.example',
    'Connection',
    'close, X-Hop',
    'X-Hop',
    '1',
    'TE',
    'trailers',
    'Content-Length',
    `${body.length}`,
  ];
  const reply = await proxy.send('/count?b=%7e&a=1+2', {
    method: 'GET',
    headers: [...sent, ...hops],
    body,
  });
  const [seen] = upstream.seen;
  expect(seen).toMatchObject({ method: 'GET', url: '/count?b=%7e&a=1+2', body: Buffer.from(body) });
  expect(seen.rawHeaders).toEqual([
    'host',
    new URL(upstream.url).host,
    'connection',
    'keep-alive',
    ...sent,
    'content-length',
    `${body.length}`,
  ]);
  expect(reply).toMatchObject({
    status: 303,
    statusMessage: 'Look There',
    bytes: Buffer.from([0, 0xff, 1]),
    rawHeaders: [...answered, 'Connection', 'close'],
  });
});

test.each([
  ['', '/a/../b//c', '/a/../b//c'],
  ['', 'http://elsewhere.example/count?n=1', '/count?n=1'],
  ['/v1', '/count', '/v1/count'],
  ['/v1/', '/v1/count', '/v1/count'],
  ['/stage/v1', '/v1/count', '/stage/v1/count'],
  ['/stage', '/v1/count', '/stage/v1/count'],
])('with the upstream at "%s", %s goes to %s', async (prefix, target, expected) => {
  const upstream = await backend(() => ({ count: 1 }));
  await (await proxyOf(SPEC, upstream.url + prefix)).send(target);
  expect(upstream.seen[0].url).toBe(expected);
});

test.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
])('a %s body passes as it is and is still checked', async (encoding, compress) => {
  const bytes = compress('{"count":"two"}');
  const upstream = await backend((_, response) =>
    response
      .writeHead(200, { 'content-type': 'application/json', 'content-encoding': encoding })
      .end(bytes),
  );
  const reply = await (await proxyOf(SPEC, upstream.url)).send('/count');
  expect(reply).toMatchObject({
    bytes,
    violations: [{ location: ['response', 'body', 'count'], code: 'type' }],
  });
});

test.each([
  [{}, '/count?n=x', 200, ['request', 'response'], 1],
  [{ validateRequest: false }, '/count?n=x', 200, ['response'], 1],
  [{ validateResponse: false }, '/count?n=x', 200, ['request'], 1],
  [{}, '/other', 200, ['request'], 1],
  [{ errors: true }, '/count?n=x', 422, ['request'], 0],
  [{ errors: true }, '/other', 404, ['request'], 0],
  [{ errors: true }, '/count', 500, ['response'], 1],
  [{ errors: true, validateRequest: false, validateResponse: false }, '/count?n=x', 200, [], 1],
])('with %j, %s gives %i', async (options, target, status, sides, forwarded) => {
  const upstream = await backend(() => ({}));
  const reply = await (await proxyOf(SPEC, upstream.url, options)).send(target);
  expect([
    reply.status,
    reply.violations.map(({ location }) => location[0]),
    upstream.seen.length,
  ]).toEqual([status, sides, forwarded]);
});

test('an empty answer is a violation where JSON is documented', async () => {
  const upstream = await backend((_, response) =>
    response.setHeader('content-type', 'application/json').end(),
  );
  const proxy = await proxyOf(SPEC, upstream.url);
  await proxy.send('/count');
  expect(proxy.exchanges[0].violations).toMatchObject([
    { side: 'response', rule: 'required', expected: 'a body' },
  ]);
});

test('--errors lets an answer pass that has only warnings', async () => {
  const upstream = await backend(() => ({ count: 1, extra: true }));
  const proxy = await proxyOf(SPEC, upstream.url, { errors: true });
  expect(await proxy.send('/count')).toMatchObject({
    status: 200,
    json: { count: 1, extra: true },
  });
  expect(proxy.exchanges[0].violations).toMatchObject([{ side: 'response', severity: 'warning' }]);
});

test('sl-violations stays short and valid, however much is wrong', async () => {
  const upstream = await backend(() => ({ count: 1, list: new Array(5000).fill('wröng 😀\n') }));
  const reply = await (await proxyOf(SPEC, upstream.url)).send('/count');
  expect(reply.headers['sl-violations'].length).toBeLessThan(3000);
  expect(reply.violations[0].message).toContain('wröng 😀');
  expect(reply.violations.at(-1).code).toBe('truncated');
});

test('connections to the upstream are reused', async () => {
  const upstream = await backend(() => ({ count: 1 }));
  const proxy = await proxyOf(SPEC, upstream.url);
  for (let i = 0; i < 10; i++) await proxy.send('/count');
  expect(new Set(upstream.seen.map(({ port }) => port)).size).toBeLessThan(3);
});

test('a dead upstream is a 502 and a slow one a 504, and the proxy stays up', async () => {
  expect((await (await proxyOf(SPEC, await deadUrl())).send('/count')).json).toMatchObject({
    status: 502,
    detail: expect.stringContaining('refused (ECONNREFUSED)'),
  });
  const upstream = await backend(({ url }, response) => {
    if (url.endsWith('1')) return undefined;
    return url.endsWith('2') ? response.destroy() : { count: 1 };
  });
  const proxy = await proxyOf(SPEC, upstream.url, { upstreamTimeout: '300ms' });
  expect((await proxy.send('/count?n=1')).json).toMatchObject({
    status: 504,
    detail: expect.stringContaining('no answer within 300 ms'),
  });
  expect((await proxy.send('/count?n=2')).json).toMatchObject({
    status: 502,
    detail: expect.stringContaining('closed'),
  });
  expect((await proxy.send('/count')).status).toBe(200);
});

test("an upstream's own certificate needs --upstream-ca or --insecure", async () => {
  const credentials = await selfSigned();
  const url = await serve(https.createServer(credentials, (_, response) => response.end()));
  expect((await (await proxyOf(SPEC, url)).send('/count')).json).toMatchObject({
    status: 502,
    detail: expect.stringContaining('--upstream-ca'),
  });
  expect(
    (
      await (
        await proxyOf(SPEC, url, { upstreamCa: fileWith(credentials.cert, 'ca.pem') })
      ).send('/count')
    ).status,
  ).toBe(200);
  expect((await (await proxyOf(SPEC, url, { insecure: true })).send('/count')).status).toBe(200);
});

test('--upstream-proxy carries plain requests, and tunnels those with TLS', async () => {
  const secure = await serve(
    https.createServer(await selfSigned(), (_, response) => response.end('tunnelled')),
  );
  const relay = await backend(() => ({ count: 1 }));
  relay.server.on('connect', (_, socket) => {
    const far = net.connect(new URL(secure).port, '127.0.0.1', () =>
      socket.write('HTTP/1.1 200 OK\r\n\r\n'),
    );
    socket
      .on('close', () => far.destroy())
      .on('error', () => {})
      .pipe(far)
      .on('error', () => {})
      .pipe(socket);
  });
  const plain = await deadUrl();
  expect(
    (await (await proxyOf(SPEC, plain, { upstreamProxy: relay.url })).send('/count')).json,
  ).toEqual({ count: 1 });
  expect(relay.seen[0].url).toBe(`${plain}/count`);
  expect(
    (
      await (
        await proxyOf(SPEC, secure, { upstreamProxy: relay.url, insecure: true })
      ).send('/count')
    ).text,
  ).toBe('tunnelled');
});
