import { expect, test, vi } from 'vitest';
import { backend } from '../../support/http.js';
import { mockOf, proxyOf } from '../../support/server.js';
import { api, DONE, inPath } from '../../support/specs.js';

const get = (...parameters) => ({ get: { parameters, responses: DONE } });

async function routeOf(mock, path) {
  const { status } = await mock.send(path);
  await vi.waitFor(() => expect(mock.exchanges.at(-1)?.request.path).toBe(path));
  const { route } = mock.exchanges.at(-1);
  return status === 204 ? [route.operation.path, ...route.pathValues.values()] : status;
}

test.each([
  ['{key+}', inPath('key')],
  ['{key+}', inPath('key+')],
  ['{+key}', inPath('key')],
  ['{**key}', inPath('key')],
  ['{key=a/**}', inPath('key')],
  ['{key}', { ...inPath('key'), 'x-multi-segment': true }],
  ['{key}', { ...inPath('key'), example: 'docs/readme.md' }],
  ['{key}', inPath('key', { type: 'string', pattern: '^a/[^/]+/.+$' })],
  ['{key}', { ...inPath('key'), description: 'Format: `shelves/{shelf}`.' }],
  ['{key}', { ...inPath('key'), description: 'path of the dir or file' }],
  ['{filepath}', inPath('filepath')],
])('%s may hold slashes (%#)', async (variable, parameter) => {
  const mock = await mockOf(api({ [`/files/${variable}`]: get(parameter) }));
  expect(await routeOf(mock, '/files/a/b/c.txt')).toEqual([`/files/${variable}`, 'a/b/c.txt']);
  expect(mock.messages).toEqual([]);
});

test.each([
  inPath('key'),
  inPath('key', { type: 'string', pattern: '^[^/]+$' }),
  { ...inPath('key'), description: 'See https://example.com/{page}, and/or ask.' },
])('an ordinary parameter is one segment (%#)', async (parameter) => {
  const mock = await mockOf(api({ '/files/{key}': get(parameter) }));
  expect((await mock.send('/files/a/b')).status).toBe(404);
});

test('with --slashes-in-params, literal segments and patterns still choose the operation', async () => {
  const paths = {
    '/v1/{name}': get(inPath('name')),
    '/v1/{parent}/books': get(inPath('parent', { type: 'string', pattern: '^shelves' })),
    '/v1/{name}:lend': get(inPath('name')),
  };
  const mock = await mockOf(api(paths), { slashesInParams: true });
  expect(await routeOf(mock, '/v1/shelves/1/books')).toEqual(['/v1/{parent}/books', 'shelves/1']);
  expect(await routeOf(mock, '/v1/tags/1/books')).toEqual(['/v1/{name}', 'tags/1/books']);
  expect(await routeOf(mock, '/v1/shelves/1:lend')).toEqual(['/v1/{name}:lend', 'shelves/1']);
});

test('a long path that fits no route is refused, however many ways there are to split it', async () => {
  const mock = await mockOf(api({ '/{a}/{b}/{c}/{d}/{e}/end': get() }), { slashesInParams: true });
  expect((await mock.send('/x'.repeat(2000))).status).toBe(404);
});

test('a server variable takes any value, unless it has an enum', async () => {
  const variables = { tenant: { default: 'demo' }, version: { default: 'v1', enum: ['v1', 'v2'] } };
  const spec = api(
    { '/books': get() },
    { servers: [{ url: 'https://a.test/{tenant}/{version}', variables }] },
  );
  const mock = await mockOf(spec);
  expect((await mock.send('/acme/v2/books')).status).toBe(204);
  expect((await mock.send('/acme/v3/books')).status).toBe(404);
  const { url, seen } = await backend((_, response) => response.writeHead(204).end());
  await (await proxyOf(spec, `${url}/acme/v2`)).send('/acme/v2/books');
  expect(seen[0].url).toBe('/acme/v2/books');
});

test('a path that only slashes keep from matching names the flag', async () => {
  const mock = await mockOf(api({ '/refs/{ref}': get(inPath('ref')) }));
  expect((await mock.send('/refs/heads/main')).violations[0].message).toContain(
    'add --slashes-in-params',
  );
});
