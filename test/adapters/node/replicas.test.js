import { execFileSync } from 'node:child_process';
import net from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { connect, createMock } from '../../../dist/index.js';
import { runCli, startCli } from '../../support/cli.js';
import { BOOKSHOP, fileWith } from '../../support/files.js';
import { backend, deadUrl, serve } from '../../support/http.js';
import { bookshop, jsonOf, posting, statusOf } from '../../support/library.js';
import { startRedis } from '../../support/redis.js';
import { proxyOf } from '../../support/server.js';

const SOON = { timeout: 15_000 };
const HELLO = { request: { url: '/hello' }, response: { status: 200, jsonBody: 'hello' } };
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, i) => make(i)));

async function replicas(context, options) {
  const redis = await startRedis(context);
  return { redis, all: await times(3, () => bookshop({ store: redis.url, ...options })) };
}

test('a stub posted once answers everywhere, without a call to Redis each, and all calls are counted', async (context) => {
  const { redis, all } = await replicas(context);
  await all[0].operation('getBook').reply(404, { message: 'Gone' });
  const commands = async () =>
    Number(/cmdstat_evalsha:calls=(\d+)/.exec(await redis.call('INFO', 'commandstats'))[1]);
  const before = await commands();
  expect(new Set(await times(600, (i) => statusOf(all[i % 3].fetch('/books/1'))))).toEqual(
    new Set([404]),
  );
  expect((await commands()) - before).toBeLessThan(100);
  await all[1].operation('getBook').verify({ times: 600 });
  expect((await redis.call('KEYS', '*')).filter((key) => !key.startsWith('apimock:'))).toEqual([]);
});

test('ids are unique, and a step of a scenario or a chaos rule happens once', async (context) => {
  const { all } = await replicas(context, { stateful: true });
  const books = await times(60, (i) =>
    jsonOf(all[i % 3].fetch('/books', posting({ title: `Book ${i}` }))),
  );
  expect(new Set(books.map(({ bookId }) => bookId)).size).toBe(60);
  expect(await jsonOf(all[2].fetch(`/books/${books[0].bookId}`))).toEqual(books[0]);
  await all[0].stub({
    ...HELLO,
    scenarioName: 'S',
    requiredScenarioState: 'Started',
    newScenarioState: 'Done',
  });
  await all[1].chaos.add({ operation: 'listBooks', status: 500, times: 2 });
  const count = async (path, wanted) =>
    (await times(30, (i) => statusOf(all[i % 3].fetch(path)))).filter((status) => status === wanted)
      .length;
  expect([await count('/hello', 200), await count('/books', 500)]).toEqual([1, 2]);
});

test('without Redis, what needs none goes on, the rest says why, and all recovers', async (context) => {
  const { redis, all } = await replicas(context, { stateful: true });
  const upstream = await backend(() => ({ title: 'No id' }));
  const proxy = await proxyOf(BOOKSHOP, upstream.url, { store: `${redis.url}/1` });
  await all[0].stub(HELLO);
  const kept = await jsonOf(all[0].fetch('/books', posting({ title: 'Kept' })));
  await redis.kill();
  expect([await jsonOf(all[1].fetch('/hello')), (await proxy.send('/books/1')).status]).toEqual([
    'hello',
    200,
  ]);
  expect(await jsonOf(all[1].fetch('/books', posting({ title: 'Refused' })))).toMatchObject({
    status: 503,
    detail: expect.stringContaining('Redis at 127.0.0.1'),
  });
  await expect(all[2].stub({ ...HELLO, response: { status: 410 } })).rejects.toThrow('Redis');
  await redis.start();
  for (const api of all)
    await expect.poll(async () => (await api.state.get()).books.at(-1), SOON).toEqual(kept);
  await expect
    .poll(
      async () =>
        (await jsonOf(all[2].fetch('/__admin/requests/count', posting({ url: '/hello' })))).count,
      SOON,
    )
    .toBe(1);
  await expect
    .poll(() => connect(proxy.url).findings(), SOON)
    .toMatchObject([{ rule: 'required', count: 1 }]);
  await all[0].stub({ ...HELLO, response: { status: 202 } });
  await expect
    .poll(() => times(3, (i) => statusOf(all[i].fetch('/hello'))), SOON)
    .toEqual([202, 202, 202]);
});

test('a write that Redis refuses is not served', async (context) => {
  const { redis, all } = await replicas(context);
  await redis.call('ACL', 'SETUSER', 'default', '-hset');
  await expect(all[0].stub(HELLO)).rejects.toThrow('Redis');
  expect(await statusOf(all[0].fetch('/hello'))).toBe(404);
});

test('a Redis that is not there stops the start, and its password stays unsaid', async () => {
  const store = (await deadUrl()).replace('http://', 'redis://:sesame@');
  await expect(createMock({ spec: BOOKSHOP, store })).rejects.toThrow(
    /^(?!.*sesame).*ECONNREFUSED/,
  );
});

describe('--workers', () => {
  const workersOf = ({ child }) =>
    execFileSync('pgrep', ['-P', String(child.pid)], { encoding: 'utf8' })
      .trim()
      .split('\n')
      .map(Number);

  test('serve one port as one server, and one that dies is replaced', async (context) => {
    const { url } = await startRedis(context);
    const cli = await startCli([
      'mock',
      BOOKSHOP,
      '--workers',
      '2',
      '--store',
      url,
      '--fail-on',
      'error',
    ]);
    await connect(cli.url).stub(HELLO);
    const [victim] = workersOf(cli);
    process.kill(victim, 'SIGKILL');
    await cli.waitFor(/Starting another/);
    await expect.poll(() => workersOf(cli).filter((pid) => pid !== victim).length, SOON).toBe(2);
    expect(new Set(await times(20, async () => (await cli.send('/hello')).json))).toEqual(
      new Set(['hello']),
    );
    const workers = workersOf(cli);
    const { code, output } = await cli.stop();
    expect([code, output]).toEqual([1, expect.stringContaining('×20')]);
    for (const pid of workers) expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  });

  test('say plainly what needs --store', async () => {
    expect(await runCli(['mock', BOOKSHOP, '--workers', '2', '--stateful'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('needs --store'),
    });
    const cli = await startCli(['mock', BOOKSHOP, '--workers', '2']);
    expect((await cli.send('/books/1')).status).toBe(200);
    await expect(connect(cli.url).stub(HELLO)).rejects.toThrow('needs --store');
    expect((await cli.stop()).code).toBe(0);
  });
});

test('SIGTERM fails readiness and finishes the requests in flight', async () => {
  let release;
  const upstream = await backend((_, response) => {
    release = () => response.writeHead(204).end();
  });
  const cli = await startCli(['proxy', BOOKSHOP, upstream.url]);
  const inFlight = cli.send('/books/1', { method: 'DELETE' });
  await expect.poll(() => release, SOON).toBeDefined();
  const exited = cli.stop();
  await expect
    .poll(() => cli.send('/__admin/health').catch((error) => error.code), SOON)
    .toBe('ECONNREFUSED');
  release();
  expect([(await inFlight).status, (await exited).code]).toEqual([204, 0]);
});

test('a database that Redis does not have stops the start', async (context) => {
  const { url } = await startRedis(context);
  await expect(createMock({ spec: BOOKSHOP, store: `${url}/16` })).rejects.toThrow(/out of range/);
  await expect(createMock({ spec: BOOKSHOP, store: `${url}/abc` })).rejects.toMatchObject({
    code: 'CANNOT_START',
  });
});

test('a count that a full Redis has cut short is refused, and is whole once there is room', async (context) => {
  const { redis, all } = await replicas(context);
  await redis.call('CONFIG', 'SET', 'maxmemory', 1);
  await all[0].fetch('/books/1');
  await expect(all[1].operation('getBook').calls()).rejects.toThrow(/OOM/);
  await redis.call('CONFIG', 'SET', 'maxmemory', 0);
  expect(await all[1].operation('getBook').calls()).toHaveLength(1);
});

test('a change that is too large for the log still reaches the other replicas', async (context) => {
  const { redis, all } = await replicas(context, { stateful: true });
  const authorOf = async (api) => (await jsonOf(api.fetch('/books/1'))).author.length;
  for (const length of [1, 300_000, 2]) {
    await all[0].fetch('/books/1', { ...posting({ author: 'a'.repeat(length) }), method: 'PATCH' });
    expect(await authorOf(all[1])).toBe(length);
  }
  expect([await authorOf(all[2]), await redis.call('LLEN', 'apimock:v1:sandbox::log')]).toEqual([
    2, 1,
  ]);
});

test('a connection that goes silent is replaced, and health says so meanwhile', async (context) => {
  const redis = await startRedis(context);
  const links = [];
  const relay = net.createServer((near) => {
    const far = net.connect(new URL(redis.url).port, '127.0.0.1').on('error', () => {});
    near
      .on('error', () => {})
      .pipe(far)
      .pipe(near);
    links.push([near, far]);
  });
  const store = (await serve(relay)).replace('http', 'redis');
  const { send } = await startCli([
    'mock',
    '--data',
    fileWith({ posts: [] }, 'db.json'),
    '--store',
    store,
  ]);
  const expectHealth = (status) =>
    vi.waitFor(async () => expect((await send('/__admin/health')).json.status).toBe(status), SOON);
  for (const [near, far] of links) {
    near.unpipe(far).resume();
    far.unpipe(near).destroy();
  }
  await expectHealth('degraded');
  await expectHealth('healthy');
  expect((await send('/posts', { json: {} })).status).toBe(201);
});
