import http from 'node:http';
import net from 'node:net';
import { expect, test } from 'vitest';
import { serve } from '../../support/http.js';
import { proxyOf } from '../../support/server.js';
import { api, ok } from '../../support/specs.js';

const SPEC = api({ '/': { get: { responses: ok({}) }, post: { responses: ok({}) } } });
const OK = 'HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: 2\r\n\r\n{}';

/** A proxy to a server that writes what `answer` gives for the nth request of a connection, or else hangs up. */
async function proxyTo(answer, options) {
  const seen = [];
  const server = net.createServer((socket) => {
    let turn = 0;
    socket.on('error', () => {});
    socket.on('data', (data) => {
      seen.push(String(data).split(' ')[0]);
      const text = answer(++turn);
      if (text === undefined) socket.destroy();
      else socket.write(text, 'latin1');
    });
  });
  return { ...(await proxyOf(SPEC, await serve(server), options)), seen };
}

test.each([304, 204])('a %i may have a length and no body', async (status) => {
  const proxy = await proxyTo(
    () => `HTTP/1.1 ${status} X\r\nContent-Length: 120\r\nETag: "a"\r\n\r\n`,
  );
  for (const _ of [1, 2])
    expect(await proxy.send('/')).toMatchObject({ status, headers: { etag: '"a"' }, text: '' });
});

test.each(['caf\xe9', Buffer.from('成 é').toString('latin1')])(
  'the file name %j keeps its bytes',
  async (name) => {
    const disposition = `attachment; filename="${name}"`;
    const proxy = await proxyTo(() =>
      OK.replace('\r\n\r\n', `\r\nContent-Disposition: ${disposition}\r\n\r\n`),
    );
    expect(await proxy.send('/')).toMatchObject({
      text: '{}',
      headers: { 'content-disposition': disposition },
    });
  },
);

test('early hints reach the client', async () => {
  const link = '</a.css>; rel=preload, </b.js>; rel=modulepreload';
  const { url } = await proxyTo(() => `HTTP/1.1 103 Early Hints\r\nLink: ${link}\r\n\r\n${OK}`);
  const heard = [];
  await new Promise((resolve) =>
    http
      .get(url, { agent: false }, (response) => resolve(heard.push(response.resume().statusCode)))
      .on('information', ({ statusCode, headers }) => heard.push(statusCode, headers.link)),
  );
  expect(heard).toEqual([103, link, 200]);
});

test.each([
  ['GET', 200, ['GET', 'GET', 'GET']],
  ['PUT', 200, ['GET', 'PUT', 'PUT']],
  ['DELETE', 200, ['GET', 'DELETE', 'DELETE']],
  ['POST', 502, ['GET', 'POST']],
])('a %s on a kept connection that the upstream closes gives %i', async (method, status, seen) => {
  const proxy = await proxyTo((turn) => (turn === 1 ? OK : undefined));
  await proxy.send('/');
  expect([(await proxy.send('/', { method })).status, proxy.seen]).toEqual([status, seen]);
});

test('a request that fails on a new connection is not sent again', async () => {
  const proxy = await proxyTo(() => undefined);
  expect([(await proxy.send('/')).status, proxy.seen]).toEqual([502, ['GET']]);
});

test('what cannot be forwarded is refused with its cause', async () => {
  const proxy = await proxyTo(() => `HTTP/1.1 100 Continue\r\n\r\n${OK}`);
  expect((await proxy.send('/')).json.detail).toContain('100 Continue');
  expect((await proxy.send('*', { method: 'OPTIONS' })).json.detail).toContain('starts with /');
});

test('--fallback answers where no connection comes about, but not where an answer is late', async () => {
  const silent = await serve(net.createServer((socket) => socket.on('error', () => {})));
  const statusBy = async (url) =>
    (await (await proxyOf(SPEC, url, { fallback: true, upstreamTimeout: 100 })).send('/')).status;
  // To a server that says nothing, a TLS connection is never complete.
  expect([await statusBy(silent.replace('http', 'https')), await statusBy(silent)]).toEqual([
    200, 504,
  ]);
});
