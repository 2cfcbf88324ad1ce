import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import { api, DONE, inPath, object, ok, string } from '../../support/specs.js';

const naming = (...paths) =>
  Object.fromEntries(
    paths.map((path) => [path, { get: { responses: ok(string, { example: path }) } }]),
  );

test.each([
  ['/files/latest', '/files/latest'],
  ['/files/a', '/files/{id}'],
  ['/files/a/', '/files/{id}'],
  ['/files/a.pdf', '/files/{name}.{ext}'],
  ['/files/a:cancel', '/files/{id}:cancel'],
  ['/files/a%3Acancel', '/files/{id}:cancel'],
  ['/files/latest/log', '/files/{id}/log'],
  ['/files/a%2Fb', '/files/{id}'],
  ['/caf%C3%A9%20menu', '/café menu'],
  ['/v2/files/a', '/files/{id}'],
  ['/v3/files/a', '/files/{id}'],
  ['/rest?method=two', '/rest?method=two'],
])('%s is answered by %s', async (target, template) => {
  const paths = naming(
    '/files/{id}',
    '/files/{name}.{ext}',
    '/files/latest',
    '/files/{id}:cancel',
    '/files/{id}/log',
    '/café menu',
    '/rest?method=one',
    '/rest?method=two',
  );
  const servers = [
    {
      url: 'https://{host}/{version}/',
      variables: { host: { default: 'a.example' }, version: { default: 'v2', enum: ['v2', 'v3'] } },
    },
  ];
  const mock = await mockOf(api(paths, { servers }));
  expect((await mock.send(target)).json).toBe(template);
});

test('a segment with two parameters gives the last dot to the extension', async () => {
  const get = {
    parameters: [inPath('name'), inPath('ext')],
    responses: ok(object({ name: string, ext: string })),
  };
  const mock = await mockOf(api({ '/{name}.{ext}': { get } }));
  expect((await mock.send('/a%20b.tar.gz')).json).toEqual({ name: 'a b.tar', ext: 'gz' });
});

test('a 404 suggests the nearest path, and a 405 lists the methods', async () => {
  const mock = await mockOf(
    api({ '/books/{id}': { get: { responses: DONE }, delete: { responses: DONE } } }),
  );
  const missing = await mock.send('/bokos/7');
  expect(missing.headers['content-type']).toBe('application/problem+json');
  expect(missing.json).toMatchObject({
    status: 404,
    type: 'urn:apimock:error#NO_PATH_MATCHED_ERROR',
  });
  expect(missing.json.detail).toContain('Did you mean /books/{id}?');
  expect((await mock.send('/something/else/entirely')).json.detail).not.toContain('Did you mean');
  expect(await mock.send('/books/7', { method: 'PUT' })).toMatchObject({
    status: 405,
    headers: { allow: 'GET, DELETE' },
  });
});

test('HEAD has the headers of a body but no body', async () => {
  const mock = await mockOf(api({ '/': { head: { responses: ok(string, { example: 'abc' }) } } }));
  expect(await mock.send('/', { method: 'HEAD' })).toMatchObject({
    status: 200,
    text: '',
    headers: { 'content-length': '5' },
  });
});

test('the QUERY method and additional operations of OpenAPI 3.2 are read', async () => {
  const item = { query: { responses: DONE }, additionalOperations: { PURGE: { responses: DONE } } };
  const mock = await mockOf(api({ '/': item }, { openapi: '3.2.0' }));
  expect((await mock.send('/', { method: 'PURGE' })).status).toBe(204);
  expect((await mock.send('/')).headers.allow).toBe('QUERY, PURGE');
});

test('CORS works with credentials, and can be switched off', async () => {
  const origin = 'http://app.example';
  const preflight = {
    method: 'OPTIONS',
    headers: {
      origin,
      'access-control-request-method': 'PUT',
      'access-control-request-headers': 'x-a',
    },
  };
  const mock = await mockOf(api(naming('/')));
  const allowed = {
    'access-control-allow-origin': origin,
    'access-control-allow-credentials': 'true',
  };
  expect(await mock.send('/', preflight)).toMatchObject({
    status: 204,
    headers: {
      ...allowed,
      'access-control-allow-methods': 'PUT',
      'access-control-allow-headers': 'x-a',
    },
  });
  const refused = await mock.send('/nowhere', { headers: { origin } });
  expect(refused.headers).toMatchObject(allowed);
  expect(refused.headers['access-control-expose-headers']).toContain('sl-violations');
  const closed = await mockOf(api(naming('/')), { cors: false });
  expect((await closed.send('/', preflight)).status).toBe(405);
});

test('several specs each answer under their base path, and a clash names both places', async () => {
  const under = (url, example) =>
    api({ '/status': { get: { responses: ok(string, { example }) } } }, { servers: [{ url }] });
  const mock = await mockOf([
    under('/users', 'users'),
    under('/orders', 'orders'),
    under('/users', 'again'),
  ]);
  expect((await mock.send('/users/status')).json).toBe('users');
  expect((await mock.send('/orders/status')).json).toBe('orders');
  expect(mock.messages).toEqual([
    expect.stringMatching(/openapi.yaml:9: GET \/users\/status is also at .*openapi.yaml:9/),
  ]);
});

test("a spec's own path under /__admin is the spec's to answer", async () => {
  const mock = await mockOf(api(naming('/__admin/drift', '/{a}/{b}')));
  expect((await mock.send('/__admin/drift')).json).toBe('/__admin/drift');
  expect((await mock.send('/__admin/health')).json.status).toBe('healthy');
});
