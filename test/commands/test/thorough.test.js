import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testApi } from '../../../src/index.ts';
import { runCli, spawnCli } from '../../support/cli.js';
import { BOOKSHOP, folderWith } from '../../support/files.js';
import { KENNEL, startKennel } from '../../support/kennel.js';
import { mockOf } from '../../support/server.js';

const AUTHORIZATION = 'Authorization: Bearer right-token';

async function run(fault, options) {
  const kennel = await startKennel(fault);
  const before = structuredClone(kennel.dogs);
  const settings = { thorough: true, allowWrites: true, header: AUTHORIZATION, ...options };
  const result = await testApi({ spec: KENNEL, upstream: kennel.url, ...settings });
  const found = result.findings.map(({ severity, rule, place }) => `${severity} ${rule} ${place}`);
  return { ...result, found, kennel, before };
}

const isGood = ({ isAllowed, flaws }) => isAllowed && flaws.length === 0;
const when = (method, matches, reply) => (call) =>
  call.method === method && isGood(call) && matches(call) ? reply : undefined;
const changing = (method, getChanges) => (call) => {
  if (call.method === method) Object.assign(call, getChanges(call));
};
const ignoring = (name) =>
  changing('GET', ({ query }) => ({ query: { ...query, [name]: undefined } }));
const overlooking = (name) => (call) => {
  if (call.flaws.join() !== name || call.method !== 'POST') return;
  call.flaws = [];
  call.body = { name: 'Rex' };
};

test('a backend that keeps its spec has no finding, and its data is as before', async () => {
  const { found, passed, kennel, before, leftovers, notReached } = await run();
  expect([found, passed, leftovers, notReached]).toEqual([[], true, [], []]);
  expect(kennel.dogs).toEqual(before);
  const changesOld = ({ method, url }) => method !== 'GET' && /^\/dogs\/\d\d?$/.test(url);
  expect(kennel.seen.filter(changesOld)).toEqual([]);
});

test.each([
  [
    'error validRefused body.age maximum',
    when('POST', ({ body }) => body.age === 25, [400, { error: 'Too old' }]),
  ],
  [
    'error validRefused body.size enum',
    when('POST', ({ body }) => body.size === 'large', [400, { error: 'No' }]),
  ],
  [
    'error validRefused body.note null',
    when('PATCH', ({ body }) => body.note === null, [400, { error: 'No' }]),
  ],
  [
    'error validRefused body.name unicode',
    when('POST', ({ body }) => /ë/.test(body.name), [400, { error: 'No' }]),
  ],
  [
    'error validRefused minimal',
    when('POST', ({ body }) => !body.size, [400, { error: 'No size' }]),
  ],
  [
    'warning validRefused body.size enum',
    when('POST', ({ body }) => body.size === 'large', [400, { error: 'The quota is used up' }]),
  ],
  ['error status status', when('GET', ({ query }) => query.limit === 50, [500, {}])],
  ['error invalidAccepted body.age minimum', overlooking('age')],
  ['error invalidAccepted body.name required', overlooking('name')],
  ['error invalidAccepted body syntax', overlooking('body')],
  ['error invalidAccepted body additionalProperties', overlooking('apimockUnknown')],
  [
    'error credentialsIgnored no credentials',
    changing('DELETE', ({ token, isAllowed }) => ({ isAllowed: isAllowed || !token })),
  ],
  [
    'error credentialsIgnored wrong credentials',
    changing('GET', ({ token }) => ({ isAllowed: Boolean(token) })),
  ],
  ['error wrongItems query.limit', ignoring('limit')],
  ['error wrongItems query.size', ignoring('size')],
  ['warning wrongItems later page', ignoring('page')],
  [
    'error required body[].size',
    when('GET', ({ query }) => query.page === 3, [200, [{ id: 11, name: 'Odd' }]]),
  ],
  [
    'error lostWrite after POST /dogs',
    when('POST', () => true, [201, { id: 99, name: 'Ghost', size: 'small' }]),
  ],
  [
    'error lostWrite list after POST /dogs',
    changing('GET', ({ id, dogs }) => ({ dogs: id ? dogs : new Map([...dogs].slice(0, 12)) })),
  ],
  [
    'error lostWrite body.size after PATCH /dogs/{dogId}',
    changing('PATCH', ({ dogs }) => ({ dogs: structuredClone(dogs) })),
  ],
  [
    'error lostWrite body.name after POST /dogs',
    changing('POST', ({ body }) => ({ body: { ...body, name: String(body?.name).slice(0, 20) } })),
  ],
  [
    'error sideEffect body.size after PATCH /dogs/{dogId}',
    changing('PATCH', ({ body }) => ({ body: { size: 'small', ...body } })),
  ],
  [
    'error validRefused body.name maxLength',
    when('POST', ({ body }) => Buffer.byteLength(body.name) > 30, [400, { error: 'Too long' }]),
  ],
  ['error status status', ({ body }) => (body === null ? [500, {}] : undefined)],
  [
    'error status status',
    when('POST', ({ body, dogs }) => [...dogs.values()].some(({ name }) => name === body.name), [
      500,
      {},
    ]),
  ],
  [
    'error credentialsIgnored an empty token',
    changing('GET', ({ token, isAllowed }) => ({ isAllowed: isAllowed || token === 'Bearer' })),
  ],
  [
    'error wrongItems query.size',
    changing('GET', ({ query }) => ({
      query: { ...query, ...(query.page > 1 && { size: undefined }) },
    })),
  ],
  [
    'error wrongItems skipped item',
    changing('GET', ({ query, dogs }) => ({
      dogs: query.page > 1 ? new Map([...dogs].slice(1)) : dogs,
    })),
  ],
  [
    'error sideEffect body.name after PATCH /dogs/{dogId}',
    ({ method, isAllowed, dogs, id, body }) => {
      if (method === 'PATCH' && !isAllowed) Object.assign(dogs.get(id), body);
    },
  ],
  [
    'error sideEffect another item after DELETE /dogs/{dogId}',
    ({ method, isAllowed, dogs, id }) => {
      if (method !== 'DELETE' || !isAllowed) return;
      for (const other of dogs.keys()) if (other > id) dogs.delete(other);
    },
  ],
  ['error notDeleted after DELETE /dogs/{dogId}', when('DELETE', () => true, [204])],
])('it finds: %s', async (finding, fault) => {
  expect((await run(fault)).found).toContain(finding);
});

test('it finds an update that is refused for one field and stores the others', async () => {
  const { found } = await run(({ method, isAllowed, dogs, id, body, flaws }) => {
    const hasGoodName = typeof body?.name === 'string' && !flaws.includes('name');
    if (method === 'PATCH' && isAllowed && hasGoodName && dogs.has(id))
      dogs.get(id).name = body.name;
  });
  expect(found).toEqual(['error sideEffect body.name after PATCH /dogs/{dogId}']);
});

test('it finds a public operation that demands credentials', async () => {
  const spec = structuredClone(KENNEL);
  spec.paths['/dogs'].get.security = [];
  expect((await run(undefined, { spec })).found).toEqual(['error validRefused no credentials']);
});

test('a conflict is no finding', async () => {
  const spec = structuredClone(KENNEL);
  spec.paths['/dogs'].post.responses[409] = { description: 'Taken' };
  const { found } = await run(
    when('POST', ({ body }) => body.size === 'large', [409]),
    { spec },
  );
  expect(found).toEqual([]);
});

test('without --allow-writes it sends only safe methods', async () => {
  const { kennel, found } = await run(undefined, { allowWrites: false });
  expect([[...new Set(kennel.seen.map(({ method }) => method))], found]).toEqual([['GET'], []]);
});

test('the same seed sends the same requests, and another seed others', async () => {
  const record = async (seed) =>
    (await run(undefined, { seed })).kennel.seen.map(
      ({ method, url, body }) => `${method} ${url} ${body}`,
    );
  const first = await record(undefined);
  expect(await record(undefined)).toEqual(first);
  expect(await record('other')).not.toEqual(first);
});

test('what cannot be deleted is listed, and stays few', async () => {
  const { leftovers, kennel } = await run(undefined, { exclude: 'removeDog', include: 'addDog' });
  expect(leftovers).toHaveLength(kennel.dogs.size - 12);
  expect(leftovers.length).toBeLessThan(15);
  expect(leftovers[0]).toEqual({
    item: expect.stringMatching(/^dog \d+, from POST \/dogs$/),
    reason: 'no DELETE that may be called leads to it',
  });
});

describe('limits', () => {
  test.each([1, 7, 60])('--max-requests %i counts the clean-up too', async (maxRequests) => {
    const { kennel, before } = await run(undefined, { maxRequests });
    expect(kennel.seen.length).toBeLessThanOrEqual(maxRequests);
    expect(kennel.dogs).toEqual(before);
  });

  test('a 429 is waited for and sent again, and is no drift', async () => {
    const times = [];
    const throttle = () =>
      times.push(Date.now()) === 1 ? [429, undefined, { 'retry-after': '1' }] : undefined;
    const { found, kennel, passed } = await run(throttle, { thorough: false, allowWrites: false });
    expect([found, passed, kennel.seen[1].url]).toEqual([[], true, kennel.seen[0].url]);
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
  });

  test('--rate spaces the requests', async () => {
    const times = [];
    await run(() => void times.push(Date.now()), { thorough: false, rate: 10 });
    expect(times.at(-1) - times[1]).toBeGreaterThanOrEqual((times.length - 2) * 90);
  });

  test('a signal ends the run, which still cleans up', async () => {
    const controller = new AbortController();
    const stop = ({ nextId }) => void (nextId === 130 && controller.abort());
    const { kennel, before, reasons } = await run(stop, { signal: controller.signal });
    expect([kennel.dogs, reasons]).toEqual([before, ['The run was interrupted.']]);
    expect(kennel.seen.length).toBeLessThan(36);
  });
});

describe('from the command line', () => {
  async function setUp(fault) {
    const kennel = await startKennel(fault);
    const cwd = folderWith({ 'api.json': KENNEL });
    const args = ['test', 'api.json', kennel.url, '--allow-writes', '--header', AUTHORIZATION];
    return { kennel, cwd, args, test: (...flags) => runCli([...args, ...flags], { cwd }) };
  }

  test('a finding has its request as a curl line without credentials, and its answer', async () => {
    const { test, kennel, cwd } = await setUp(overlooking('age'));
    const { code, stdout } = await test('--thorough', '--report', 'r.json', '--report', 'r.html');
    expect(code).toBe(1);
    expect(stdout).toContain(
      `curl -X POST ${kennel.url}/dogs -H 'Content-Type: application/json' --data-raw '{"name":"apimock`,
    );
    expect(stdout).toMatch(/"age":-1}'\n\s+→ 201 {"id"/);
    expect(stdout).toMatch(
      /Statuses: 200 ×\d+.*\nCases: .*invalid ×\d+.*\nConstraints: .*maxLength ×\d+/,
    );
    const reports = ['r.json', 'r.html'].map((name) => readFileSync(join(cwd, name), 'utf8'));
    for (const text of [stdout, ...reports]) {
      expect(text).toContain('curl -X POST');
      expect(text).not.toContain('right-token');
    }
  });

  test('a baseline accepts its findings, and a plain run leaves them in it', async () => {
    const { test, cwd } = await setUp(overlooking('age'));
    const read = () => readFileSync(join(cwd, 'b.json'), 'utf8');
    await test('--thorough', '--baseline', 'b.json', '--update-baseline');
    const written = read();
    expect((await test('--thorough', '--baseline', 'b.json', '--seed', '2')).code).toBe(0);
    await test('--baseline', 'b.json', '--update-baseline');
    expect([read(), written]).toEqual([written, expect.stringContaining('invalidAccepted')]);
  });

  test.skipIf(process.platform === 'win32')('Ctrl-C removes what the run has created', async () => {
    const { kennel, cwd, args } = await setUp();
    const cli = spawnCli([...args, '--thorough', '--rate', '20'], { cwd });
    await cli.waitFor(/Trying the edges/);
    const { code, stdout } = await cli.stop('SIGINT');
    expect([code, kennel.dogs.size]).toEqual([2, 12]);
    expect(stdout).toContain('The run was interrupted.');
  });
});

test("apimock's own stateful mock has no finding", async () => {
  const { url } = await mockOf(KENNEL, { stateful: true, auth: true });
  const options = { thorough: true, allowWrites: true, header: 'Authorization: Bearer alice-key' };
  const { findings, succeeded } = await testApi({ spec: KENNEL, upstream: url, ...options });
  expect([findings.map(({ message }) => message), succeeded.length]).toEqual([[], 5]);
});

test('the library refuses an option that fits nothing', async () => {
  const options = { spec: BOOKSHOP, upstream: 'http://127.0.0.1:1', param: 'bookid=1' };
  await expect(testApi(options)).rejects.toMatchObject({
    code: 'CANNOT_START',
    message: expect.stringContaining('Did you mean bookId?'),
  });
});
