import { execFile } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { Agent } from 'node:http';
import net from 'node:net';
import tls from 'node:tls';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { selfSigned } from '../../../src/adapters/node/self-signed.ts';
import { BOOKSHOP, ROOT } from '../../support/files.js';
import { mockOf } from '../../support/server.js';

const times = (count, work) => Promise.all(Array.from({ length: count }, (_, i) => work(i)));
const get = (path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
const addressOf = (url) => ({ host: '127.0.0.1', port: Number(new URL(url).port) });

async function statusesAfterEnding(socket, text) {
  const answer = Buffer.concat(await socket.end(text).toArray()).toString();
  return [...answer.matchAll(/HTTP\/1\.1 (\d+)/g)].map(([, status]) => Number(status));
}

test.each([
  ['TCP', ({ url }) => net.connect(addressOf(url))],
  ['TLS', ({ secureUrl }) => tls.connect({ ...addressOf(secureUrl), rejectUnauthorized: false })],
])(
  'a client that stops sending right after its request gets the answer over %s',
  async (_, connect) => {
    const mock = await mockOf(BOOKSHOP, { httpsPort: 0 });
    const statuses = await times(20, () => statusesAfterEnding(connect(mock), get('/books/1')));
    expect(statuses).toEqual(Array(20).fill([200]));
  },
);

test('requests that arrive in one piece are answered in their order', async () => {
  const { url } = await mockOf(BOOKSHOP);
  const requests = ['/books/1', '/nowhere', '/books/2'].map(get).join('');
  expect(await statusesAfterEnding(net.connect(addressOf(url)), requests)).toEqual([200, 404, 200]);
});

test('each of many clients at once gets its own answer, and finds its request in the journal', async () => {
  const mock = await mockOf(BOOKSHOP);
  await times(30, async (i) => {
    const url = `/nowhere/${i}`;
    expect((await mock.send(url)).text).toContain(url);
    expect((await mock.send('/__admin/requests/count', { json: { url } })).json.count).toBe(1);
  });
});

test('declined upgrades leave no listeners on their connection', async () => {
  const mock = await mockOf(BOOKSHOP);
  const [agent, warnings] = [new Agent({ keepAlive: true, maxSockets: 1 }), []];
  const keep = ({ message }) => warnings.push(message);
  process.on('warning', keep);
  onTestFinished(() => process.off('warning', keep));
  const headers = { connection: 'Upgrade', upgrade: 'h2c' };
  for (let i = 0; i < 15; i++)
    expect((await mock.send('/books/1', { agent, headers })).status).toBe(200);
  expect(warnings).toEqual([]);
});

test.each([
  [
    'module',
    "import { createMock } from 'apimock'; import { get } from 'node:http'; import { mock } from 'node:test';",
  ],
  [
    'commonjs',
    "const { createMock } = require('apimock'), { get } = require('node:http'), { mock } = require('node:test');",
  ],
])('the library answers while its host has fake timers (%s)', async (type, imports) => {
  const program = `${imports}
    mock.timers.enable({ apis: ['setImmediate'] });
    createMock({ spec: ${JSON.stringify(BOOKSHOP)}, port: 0 }).then(({ url }) =>
      get(url + '/books/1', ({ statusCode }) => process.stdout.write(String(statusCode), () => process.exit())));`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [`--input-type=${type}`, '-e', program],
    {
      cwd: ROOT,
      timeout: 10_000,
    },
  );
  expect(stdout).toBe('200');
});

test('each self-signed certificate is for localhost, and has a serial of its own', async () => {
  const one = new X509Certificate((await selfSigned()).cert);
  const other = new X509Certificate((await selfSigned()).cert);
  expect([one.checkHost('localhost'), one.checkIP('127.0.0.1')]).toEqual([
    'localhost',
    '127.0.0.1',
  ]);
  expect(one.serialNumber).not.toBe(other.serialNumber);
});
