import http from 'node:http';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { serve } from '../../support/http.js';
import { proxyOf } from '../../support/server.js';
import { api, ok } from '../../support/specs.js';

const SPEC = api({ '/': { get: { responses: ok({}) }, post: { responses: ok({}) } } });
const OK = 'HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: 2\r\n\r\n{}';

/**
 * A proxy to a server that writes what `answer` gives for the nth request of a connection, or else
 * hangs up.
 */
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
  const proxy = await proxyTo(
    () => 'HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n',
  );
  expect((await proxy.send('/')).json.detail).toContain('a 101 that was not asked for');
  expect((await proxy.send('*', { method: 'OPTIONS' })).json.detail).toContain('starts with /');
});

const CONTINUE = 'HTTP/1.1 100 Continue\r\n\r\n';
const FOLDED = OK.replace('\r\n', '\r\nX-Note: one\r\n  two\r\n\tthree\r\n');

test('a folded header and an unasked 100 pass, on each use of a connection', async () => {
  const proxy = await proxyTo(() => `${CONTINUE}${CONTINUE}${FOLDED}`);
  for (const _ of [1, 2, 3]) {
    const { status, headers, text } = await proxy.send('/');
    expect([status, headers['x-note'], text]).toEqual([200, 'one two three', '{}']);
  }
});

test('a head that arrives byte by byte is mended, and a body that looks like one is not', async () => {
  const body = `${CONTINUE}a\r\n b\r\n\r\n`;
  const head = `HTTP/1.1 200 OK\r\nX-Note: one\r\n two\r\nContent-Length: ${body.length}\r\n\r\n`;
  const server = net.createServer({ noDelay: true }, (socket) => {
    socket.once('data', async () => {
      for (const piece of [...CONTINUE, ...head, body]) {
        socket.write(piece);
        await sleep(1);
      }
    });
  });
  const { headers, text } = await (await proxyOf(SPEC, await serve(server))).send('/');
  expect([headers['x-note'], text]).toEqual(['one two', body]);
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
