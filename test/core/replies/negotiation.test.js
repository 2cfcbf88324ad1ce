import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import {
  api,
  inQuery,
  integer,
  listOf,
  object,
  offering,
  ok,
  string,
} from '../../support/specs.js';

const BOOK = { schema: object({ id: { const: 7 } }, ['id']) };
const FILE = { schema: { type: 'string', format: 'binary' } };
const offer = (...types) => Object.fromEntries(types.map((type) => [type, BOOK]));
const ASP_NET = offer('text/plain', 'application/json', 'text/json');
const BROWSER = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';

test.each([
  ['*/*', ASP_NET, 'application/json'],
  ['text/plain', ASP_NET, 'application/json'],
  ['text/*', ASP_NET, 'text/json'],
  [BROWSER, ASP_NET, 'application/json'],
  [BROWSER, offer('*/*'), 'application/json'],
  ['*/*', offer('application/xml', 'application/json'), 'application/json'],
  ['*/*', offer('text/plain', 'application/hal+json'), 'application/hal+json'],
  ['*/*', { 'text/xml': { example: '<a/>' }, ...offer('application/json') }, 'text/xml'],
  ['application/vnd.github.v3+json', offer('application/json'), 'application/json'],
  ['application/json', offer('application/vnd.api+json'), 'application/vnd.api+json'],
  ['*/*', { 'application/json': FILE, 'image/jpeg': FILE }, 'image/jpeg'],
  ['text/xml', offer('application/json', 'application/xml'), 'application/xml'],
  ['image/avif,image/webp,image/*,*/*;q=0.8', { 'image/*': {} }, 'image/png'],
])('Accept %s gets a type that can hold the body (%#)', async (accept, content, type) => {
  const mock = await mockOf(offering(content));
  const { status, headers, violations } = await mock.send('/', { headers: { accept } });
  expect([status, headers['content-type'], violations]).toEqual([200, type, []]);
});

test.each([
  ['application/vnd.shop.v2+json', 'application/vnd.shop.v1+json'],
  ['application/hal+json, application/json;q=0', 'application/json'],
  ['application/json', 'application/xml'],
])('Accept %s is not served by %s', async (accept, type) => {
  const mock = await mockOf(offering(offer(type)));
  expect((await mock.send('/', { headers: { accept } })).status).toBe(406);
});

test('a client that accepts JSON gets the documented problem+json errors', async () => {
  const problem = (title) => ({ content: { 'application/problem+json': { example: { title } } } });
  const responses = { ...ok(string), 400: problem('Bad page'), 404: problem('Gone') };
  const mock = await mockOf(
    api({ '/': { get: { parameters: [inQuery('page', integer)], responses } } }),
  );
  const headers = { accept: 'application/json' };
  expect((await mock.send('/?page=x', { headers })).json).toEqual({ title: 'Bad page' });
  expect((await mock.send('/?__code=404', { headers })).json).toEqual({ title: 'Gone' });
});

test('HEAD gets the headers of GET, and a documented HEAD keeps its length', async () => {
  const headers = { 'Content-Length': { schema: integer, example: 2048 } };
  const mock = await mockOf(
    api({
      '/a': { get: { responses: ok(BOOK.schema) } },
      '/b': { head: { responses: { 200: { headers } } } },
    }),
  );
  expect(await mock.send('/a', { method: 'HEAD' })).toMatchObject({
    status: 200,
    headers: { 'content-type': 'application/json', 'content-length': '8' },
    text: '',
    violations: [],
  });
  expect((await mock.send('/b', { method: 'HEAD' })).headers['content-length']).toBe('2048');
});

test('headers that HTTP defines are written in its syntax', async () => {
  const headers = {
    ETag: { schema: string },
    Expires: { schema: string },
    'Last-Modified': { schema: { type: 'string', format: 'date' } },
    'Set-Cookie': { schema: listOf(string), example: ['a=1; Path=/', 'b=2'] },
  };
  const mock = await mockOf(api({ '/': { get: { responses: { 204: { headers } } } } }));
  expect((await mock.send('/')).headers).toMatchObject({
    etag: expect.stringMatching(/^"\w+"$/),
    expires: 'Thu, 01 Jan 2026 00:00:00 GMT',
    'last-modified': '2019-08-24',
    'set-cookie': ['a=1; Path=/', 'b=2'],
  });
});
