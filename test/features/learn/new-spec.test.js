import { expect, test } from 'vitest';
import { learnFrom } from '../../support/commands.js';
import { entry } from '../../support/har.js';
import { ref } from '../../support/specs.js';

const author = (login) => ({ id: login.length, login, email: `${login}@example.com` });
const book = (id, rest) => ({
  id,
  title: `Book ${id}`,
  addedAt: '2026-01-02T03:04:05Z',
  author: author('ann'),
  ...rest,
});
const get = (path, answer = {}, options) => entry(`GET ${path}`, 200, answer, options);
const listPaths = async (entries) => Object.keys((await learnFrom(undefined, entries)).spec.paths);

test('traffic becomes a valid spec with named schemas that are merged over all samples', async () => {
  const headers = { Authorization: 'Bearer abcdef123456' };
  const { spec, remaining, again } = await learnFrom(undefined, [
    get('/api/v1/books?limit=2', [book(1, { price: 9.5 }), book(2, { price: null })], { headers }),
    get('/api/v1/books/3', book(3), { headers }),
    entry('GET /api/v1/books/99', 404, { message: 'Not found' }, { headers }),
    entry('POST /api/v1/books', 201, book(4), { headers, json: { title: 'Dune' } }),
    entry('POST /api/v1/books', 422, { message: 'No title' }, { headers, json: { title: 5 } }),
    get('/api/v1/authors/ann', author('ann')),
  ]);
  expect([remaining, again]).toEqual([[], []]);
  expect(spec).toMatchObject({
    openapi: '3.1.0',
    servers: [{ url: 'https://api.example.com/api/v1' }],
    security: [{ bearerAuth: [] }],
    paths: {
      '/authors/{login}': { get: { operationId: 'getAuthor', security: [] } },
      '/books': {
        get: {
          operationId: 'listBooks',
          parameters: [{ name: 'limit', in: 'query', schema: { type: 'integer' } }],
        },
      },
      '/books/{bookId}': {
        get: { responses: { 404: { content: { 'application/json': { schema: ref('Error') } } } } },
      },
    },
  });
  const { schemas } = spec.components;
  expect(Object.keys(schemas)).toEqual(['Author', 'Book', 'BookInput', 'Error']);
  expect(schemas.Book).toMatchObject({
    required: ['id', 'title', 'addedAt', 'author'],
    properties: {
      addedAt: { format: 'date-time' },
      author: ref('Author'),
      price: { type: ['number', 'null'], examples: [9.5] },
    },
  });
  expect(schemas.BookInput.properties.title.type).toBe('string');
});

test.each([
  [
    ['/orders/17', '/orders/cus_9x2kQ1', '/orders/search'],
    ['/orders/search', '/orders/{orderId}'],
  ],
  [['/2/files/3f2b8c1e-77aa-4c0e-9d55-0c1f2e3a4b5c.json'], ['/2/files/{fileId}.json']],
  [
    ['/jobs/12:cancel', '/oauth2/keys'],
    ['/jobs/{jobId}:cancel', '/oauth2/keys'],
  ],
  [
    ['/users/1/followers', '/users/1/following'],
    ['/users/{userId}/followers', '/users/{userId}/following'],
  ],
  [['/teams/1/teams/2'], ['/teams/{teamId}/teams/{teamId2}']],
])('%j have the templates %j', async (paths, expected) => {
  expect(await listPaths(paths.map((path) => get(path)))).toEqual(expected);
});

test('words are values if bodies have them, and then also in other paths', async () => {
  const repo = (owner, name) => get(`/repos/${owner}/${name}`, { name, owner });
  const entries = [
    repo('ann', 'site'),
    repo('bob', 'tools'),
    get('/stats/ann/daily', { views: 1 }),
    get('/repos/ann/site/issues', []),
  ];
  expect(await listPaths(entries)).toEqual([
    '/repos/{owner}/{name}',
    '/repos/{owner}/{name}/issues',
    '/stats/{statId}/daily',
  ]);
});

test('a tree gets a recursive schema, and an object with ids as keys is a map', async () => {
  const node = (children) => ({ id: 1, label: 'a', size: 2, children });
  const { spec, remaining } = await learnFrom(undefined, [
    get('/nodes/1', node([node([node([])])])),
    get('/stock', { 101: 1, 102: 5 }),
  ]);
  expect(remaining).toEqual([]);
  expect(spec.components.schemas.Node.properties.children.items).toEqual(ref('Node'));
  expect(spec.paths['/stock'].get.responses[200].content['application/json'].schema).toMatchObject({
    additionalProperties: { type: 'integer' },
  });
});

test('the rarer of two types is listed, and calls that teach nothing are counted', async () => {
  const { spec, unfixed, skipped } = await learnFrom(undefined, [
    get('/books', [{ price: 1 }, { price: 2 }, { price: '3' }]),
    entry('GET /books', 500, {}),
    entry('GET /missing', 404, {}),
    get('/collect', {}, { origin: 'https://tracker.example.net' }),
    get('/books/1', { price: 1 }),
    get('/app.js', 'code', { type: 'text/javascript' }),
  ]);
  expect(spec.components.schemas.Book.properties.price.type).toBe('integer');
  expect(unfixed).toMatchObject([
    { message: expect.stringContaining('body[].price: expected an integer'), count: 1 },
  ]);
  expect(Object.keys(skipped)).toEqual([
    'a server error is a bug, and no part of the contract',
    'it went to tracker.example.net, which --api-host can choose',
    'a page, a script or another asset',
    'no call to this operation succeeded',
  ]);
});

test('no credential gets in, also where it comes back under another name in another call', async () => {
  const [password, token, key, cookie] = [
    'hunter2-x',
    'tok9f8e7d6c5b4a',
    'key1a2b3c4d5e',
    'sess0a1b2c3d4e5f6g7h8i9j',
  ];
  const { text, spec, remaining } = await learnFrom(undefined, [
    entry(
      'POST /login',
      200,
      { access_token: token },
      { form: `user=ann&password=${password}&pin=1` },
    ),
    get(`/reports?api_key=${key}`, { link: `https://example.com/r/${token}`, byKey: { [key]: 1 } }),
    get(`/shared/${token}`, { note: cookie }),
    get('/me', { name: 'Ann' }, { headers: { Cookie: `theme=dark; sessionid=${cookie}` } }),
  ]);
  expect(remaining).toEqual([]);
  expect(
    [password, token, key, cookie, 'redacted'].filter((secret) => text.includes(secret)),
  ).toEqual([]);
  expect(Object.values(spec.components.securitySchemes)).toEqual([
    { type: 'apiKey', in: 'cookie', name: 'sessionid' },
    { type: 'apiKey', in: 'query', name: 'api_key' },
  ]);
  expect(text).toContain('Ann');
});

test('what is traded for a token, and what looks like a key, is no example', async () => {
  const [code, digest, sid] = ['Zx81-k2Lq', '9f86d081884c7d659a2feaa0c55ad015', 'aB3-dE5-fG7'];
  const { text, spec } = await learnFrom(undefined, [
    entry('POST /oauth/token', 200, {}, { json: { grant_type: 'authorization_code', code } }),
    get('/stats', { sign: digest }, { headers: { 'X-App-SID': sid } }),
  ]);
  expect([code, digest, sid, 'authorization_code'].filter((value) => text.includes(value))).toEqual(
    ['authorization_code'],
  );
  expect(spec.components.securitySchemes.appSid).toEqual({
    type: 'apiKey',
    in: 'header',
    name: 'X-App-SID',
  });
});

test('a cached answer counts, and so does JSON that is wrongly marked as base64', async () => {
  const marked = get('/authors/1', author('ann'));
  marked.response.content.encoding = 'base64';
  const { spec } = await learnFrom(undefined, [entry('GET /tags', 304, [{ label: 'a' }]), marked]);
  expect(Object.keys(spec.components.schemas)).toEqual(['Author', 'Tag']);
});

test('--omit-examples leaves every value out', async () => {
  const { text } = await learnFrom(undefined, [get('/books/4711?q=dune', book(4711))], {
    omitExamples: true,
  });
  expect(text).not.toMatch(/4711|dune|ann|examples/);
});
