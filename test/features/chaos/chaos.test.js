import { expect, test } from 'vitest';
import { BLOG } from '../../support/blog.js';
import { BOOKSHOP } from '../../support/files.js';
import { backend } from '../../support/http.js';
import { mockOf, proxyOf } from '../../support/server.js';

const addRule = (server, rule, headers) => server.send('/__admin/chaos', { json: rule, headers });

async function statuses(server, count, target = '/posts/1') {
  const seen = [];
  for (let i = 0; i < count; i++) seen.push((await server.send(target)).status);
  return seen;
}

test('a rule applies to one operation for the next N requests, with its documented body', async () => {
  const mock = await mockOf(BLOG);
  await addRule(mock, { operation: 'getPost', status: 503, times: 2 });
  expect((await mock.send('/posts')).status).toBe(200);
  expect((await mock.send('/posts/1', { headers: { 'x-apimock-sandbox': 'other' } })).status).toBe(
    200,
  );
  expect((await mock.send('/posts/1')).json).toEqual({ error: 'down' });
  expect(await statuses(mock, 2)).toEqual([503, 200]);
  expect((await mock.send('/__admin/chaos')).json).toEqual({ rules: [] });
});

test('in a proxy, a 429 has Retry-After, never reaches the upstream, and is no drift', async () => {
  const { url, seen } = await backend(() => ({}));
  const proxy = await proxyOf(BLOG, url, { errors: true });
  await addRule(proxy, { status: 429, retryAfter: 7 });
  expect(await proxy.send('/me')).toMatchObject({
    status: 429,
    headers: { 'retry-after': '7' },
    violations: [],
  });
  await proxy.send('/__admin/chaos', { method: 'DELETE' });
  expect([(await proxy.send('/me')).status, seen.length]).toEqual([200, 1]);
});

test('a connection can be reset, or left hanging', async () => {
  const mock = await mockOf(BLOG);
  await addRule(mock, { fault: 'reset', times: 1 });
  await expect(mock.send('/me')).rejects.toMatchObject({ code: 'ECONNRESET' });
  await addRule(mock, { fault: 'hang', times: 1 });
  await expect(mock.send('/me', { signal: AbortSignal.timeout(300) })).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect((await mock.send('/me')).status).toBe(200);
});

test('--delay delays a response, and Prefer overrides it', async () => {
  const mock = await mockOf(BLOG, { delay: '5-6m' });
  await expect(mock.send('/me', { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect((await mock.send('/me', { headers: { prefer: 'delay=50' } })).status).toBe(200);
  expect(mock.exchanges.at(-1).durationMs).toBeGreaterThan(45);
  expect((await mock.send('/me?__delay=soon')).status).toBe(422);
});

test('--error-rate fails the same requests for the same seed', async () => {
  const run = async (seed) => statuses(await mockOf(BLOG, { errorRate: '30%', seed }), 60);
  const first = await run(1);
  expect(first.filter((status) => status === 503).length).toBeGreaterThan(8);
  expect(first.filter((status) => status === 200).length).toBeGreaterThan(30);
  expect(await run(1)).toEqual(first);
  expect(await run(2)).not.toEqual(first);
});

test.each([
  [{ staus: 500 }, 'Did you mean status?'],
  [{ status: 500, operation: 'getPots' }, 'Did you mean getPost?'],
  [{ status: 500, rate: 30 }, 'a number from 0 to 1'],
  [{ times: 1 }, 'needs a "delay", a "status"'],
])('the rule %j is refused', async (rule, reason) => {
  expect((await addRule(await mockOf(BLOG), rule)).json).toMatchObject({
    status: 422,
    detail: expect.stringContaining(reason),
  });
});

test('a rule with an unknown example is refused, and a status that has no body gets none', async () => {
  const mock = await mockOf(BOOKSHOP);
  expect((await addRule(mock, { operation: 'getBook', example: 'mising' })).json.detail).toContain(
    'Did you mean',
  );
  expect((await addRule(mock, { status: 200, example: 'missing' })).status).toBe(422);
  expect((await addRule(mock, { example: 'missing', times: 1 })).status).toBe(201);
  expect((await mock.send('/books/1')).status).toBe(404);
  await addRule(mock, { status: 304 });
  expect((await mock.send('/books')).headers).not.toHaveProperty('content-length');
});

test('a preference is recognized in any letter case, and caches are told to vary on it', async () => {
  const mock = await mockOf(BOOKSHOP);
  expect((await mock.send('/books', { headers: { prefer: 'DELAY=never' } })).json.detail).toContain(
    '"delay"',
  );
  expect((await mock.send('/books')).headers.vary).toContain('Prefer');
});
