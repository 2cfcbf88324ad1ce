import { expect, test, vi } from 'vitest';
import { backend } from '../../support/http.js';
import { proxyOf } from '../../support/server.js';
import { api, integer, listOf, object, offering, string } from '../../support/specs.js';

const BOOK = { schema: object({ id: integer }, ['id']) };
const answering = (status, headers, body) =>
  backend((_, response) => response.writeHead(status, headers).end(body));

test.each([
  ['*/*', 'text/html', '<html>Sign in</html>', 'syntax'],
  ['*/*', undefined, '', 'required'],
  ['*/*', undefined, '{}', 'required'],
  ['*/*', 'text/plain', '{"id":1}', undefined],
  ['text/plain', 'text/plain', 'Failed', 'syntax'],
  ['application/json;charset=UTF-8', 'application/json', '', 'required'],
  ['application/xml', 'application/xml', '', 'required'],
  ['text/csv', 'text/csv', '', undefined],
])('an object under %s is compared with a %s body %j', async (documented, type, body, rule) => {
  const { url } = await answering(200, type ? { 'content-type': type } : {}, body);
  const proxy = await proxyOf(offering({ [documented]: BOOK }), url);
  expect((await proxy.send('/')).violations.map(({ code }) => code)).toEqual(rule ? [rule] : []);
});

const COOKIES = { 'Set-Cookie': { schema: listOf({ ...string, pattern: '^\\w+=' }) } };
const SPEC = api(
  {
    '/books/': {
      get: { responses: { 200: { content: { 'application/json': BOOK }, headers: COOKIES } } },
    },
    '/uploads': { options: { security: [{ key: [] }], responses: { 200: {} } } },
  },
  { components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'key' } } } },
);
const PREFLIGHT = {
  method: 'OPTIONS',
  headers: { origin: 'http://localhost:5173', 'access-control-request-method': 'GET' },
};
const DATED = {
  'content-type': 'application/json',
  'set-cookie': ['a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT', 'b=2'],
};

test.each([
  ['a preflight', '/books/', PREFLIGHT, [204]],
  ['a preflight where OPTIONS is documented', '/uploads', PREFLIGHT, [204]],
  ['HEAD', '/books/', { method: 'HEAD' }, [200, { 'content-type': 'application/json' }]],
  [
    'a redirect that adds a slash',
    '/books?a',
    {},
    [308, { location: 'http://books.test/books/?a' }],
  ],
  ['HEAD that the backend refuses', '/books/', { method: 'HEAD' }, [405]],
  ['a range', '/books/', { headers: { range: 'bytes=0-0' } }, [206, {}, '{']],
  ['a cookie with a date', '/books/', {}, [200, DATED, '{"id":1}']],
])('%s passes under --errors', async (_, target, request, answer) => {
  const proxy = await proxyOf(SPEC, (await answering(...answer)).url, { errors: true });
  expect(await proxy.send(target, request)).toMatchObject({ status: answer[0], violations: [] });
});

test('any other redirect has to be documented', async () => {
  const proxy = await proxyOf(SPEC, (await answering(302, { location: '/login/' })).url);
  expect((await proxy.send('/books')).violations).toMatchObject([{ code: 'status' }]);
});

test('--forwarded-headers says who called, and keeps what a proxy in front has said', async () => {
  const { url, seen } = await answering(204);
  const proxy = await proxyOf(SPEC, url, { forwardedHeaders: true });
  await proxy.send('/', { headers: { host: 'localhost:4010' } });
  expect(seen[0].headers).toMatchObject({
    host: new URL(url).host,
    forwarded: 'for=127.0.0.1;host="localhost:4010";proto=http',
    'x-forwarded-for': '127.0.0.1',
    'x-forwarded-host': 'localhost:4010',
    'x-forwarded-proto': 'http',
    'x-forwarded-port': '4010',
  });
  const front = { 'x-forwarded-host': 'shop.test', 'x-forwarded-proto': 'https' };
  await proxy.send('/', { headers: { ...front, 'x-forwarded-for': '192.0.2.1' } });
  expect(seen[1].headers).toMatchObject({ ...front, 'x-forwarded-for': '192.0.2.1, 127.0.0.1' });
  expect(seen[1].headers['x-forwarded-port']).toBeUndefined();
});

test.each([
  [
    'The Location header',
    (origin, response) => response.writeHead(302, { location: `${origin}/a` }).end(),
  ],
  ['The body', (origin) => ({ id: 1, next: `${origin}/books/?page=2` })],
])('%s that points at the upstream gives one hint, and its flag helps', async (place, answer) => {
  const { url } = await backend(({ headers }, response) =>
    answer(`http://${headers.host}`, response),
  );
  const messagesWith = async (options) => {
    const proxy = await proxyOf(SPEC, url, options);
    for (const _ of [1, 2]) await proxy.send('/books/');
    await vi.waitFor(() => expect(proxy.exchanges).toHaveLength(2));
    return proxy.messages;
  };
  expect(await messagesWith({})).toEqual([
    expect.stringMatching(`^${place} of GET /books/ .* Add --preserve-host-header`),
  ]);
  expect(await messagesWith({ preserveHostHeader: true })).toEqual([]);
});
