import { expect, test } from 'vitest';
import { collection, example, item, request } from '../../support/postman.js';
import { mockOf } from '../../support/server.js';

async function start(...args) {
  const mock = await mockOf(collection(...args));
  const chosen = async (target, options) => {
    const { text, status } = await mock.send(target, options);
    return JSON.parse(text || '{}').name ?? status;
  };
  return { ...mock, chosen };
}

test('the path chooses: exact, then by case, wildcard and id', async () => {
  const { chosen } = await start([
    item(
      'GET /plants/:id',
      example('gone', 'GET /plants/99', { code: 404 }),
      example('fern', 'GET /plants/1'),
      example('any', 'GET /plants/{{id}}'),
      example('moss', 'GET /plants/moss'),
    ),
    item('GET /v1/beds/1', example('bed 1', 'GET /v1/beds/1'), example('bed 2', 'GET /v1/beds/2')),
  ]);
  expect(await chosen('/plants/1')).toBe('fern');
  expect(await chosen('/plants/1/')).toBe('fern');
  expect(await chosen('/plants/99')).toBe('gone');
  expect(await chosen('/plants/7')).toBe('any');
  expect(await chosen('/Plants/MOSS')).toBe('moss');
  expect(await chosen('/v1/beds/2')).toBe('bed 2');
  expect(await chosen('/v1/beds/a7')).toBe('bed 1');
  expect(await chosen('/v1/beds/north')).toBe(404);
  expect(await chosen('/v2/beds/1')).toBe(404);
});

test('the saved value of a path variable chooses, and another value gets the success', async () => {
  const get = (value) => ({
    url: { host: ['{{baseUrl}}'], path: ['plants', ':name'], variable: [{ key: 'name', value }] },
  });
  const { chosen } = await start([
    item(get(''), example('no', get('rock'), { code: 404 }), example('fern', get('tree fern'))),
  ]);
  expect(await chosen('/plants/rock')).toBe('no');
  expect(await chosen('/plants/tree%20fern')).toBe('fern');
  expect(await chosen('/plants/ivy')).toBe('fern');
});

test('the query chooses by the share of parameters that match', async () => {
  const { chosen } = await start([
    item(
      'GET /plants',
      example('any page', 'GET /plants?page={{page}}'),
      example('page 2', 'GET /plants?page=2'),
      example('red', 'GET /plants?colour=dark%20red&size=s'),
      example('all', 'GET /plants'),
    ),
  ]);
  expect(await chosen('/plants')).toBe('all');
  expect(await chosen('/plants?page=2')).toBe('page 2');
  expect(await chosen('/plants?page=3')).toBe('any page');
  expect(await chosen('/plants?size=s&colour=dark+red')).toBe('red');
  expect(await chosen('/plants?size=s&colour=blue')).toBe('red');
});

test('a tie goes to a 200, then to the first id, then to the lowest 2xx', async () => {
  const tie = (path, ...answers) =>
    item(`GET ${path}`, ...answers.map((rest, i) => example(`#${i}`, `GET ${path}`, rest)));
  const { chosen } = await start([
    tie('/a', { code: 404, id: 'a' }, { code: 200, id: 'c' }, { code: 200, id: 'b' }),
    tie('/b', { code: 201, id: 'b' }, { code: 400, id: 'a' }),
    tie('/c', { code: 400 }, { code: 202 }, { code: 201 }),
  ]);
  expect([await chosen('/a'), await chosen('/b'), await chosen('/c')]).toEqual(['#2', '#1', '#2']);
});

test('x-mock-response-* and Prefer pick an example, and a miss is explained', async () => {
  const { chosen, send } = await start([
    item(
      'GET /plants',
      example('Full', 'GET /plants'),
      example('Empty', 'GET /plants', { id: 'e-1' }),
      example('Down', 'GET /plants', { code: 503 }),
    ),
  ]);
  const withHeader = (name, value) => chosen('/plants', { headers: { [name]: value } });
  expect(await withHeader('x-mock-response-code', '503')).toBe('Down');
  expect(await withHeader('x-mock-response-name', 'Empty')).toBe('Empty');
  expect(await withHeader('x-mock-response-id', '1234-e-1')).toBe('Empty');
  expect(await withHeader('prefer', 'code=503')).toBe('Down');
  expect(await withHeader('prefer', 'example=Empty')).toBe('Empty');
  expect(await withHeader('prefer', 'code=418')).toBe(404);
  expect(await withHeader('x-mock-response-code', 'soon')).toBe(422);
  expect(await send('/plants', { headers: { 'x-mock-response-code': '418' } })).toMatchObject({
    status: 404,
    json: {
      detail: 'No saved example for GET /plants has the status 418. Available: 200 and 503.',
    },
  });

  const startedAt = performance.now();
  expect(await withHeader('x-mock-response-delay', '80')).toBe('Full');
  expect(performance.now() - startedAt).toBeGreaterThan(70);
});

test('the body and the headers choose only on request', async () => {
  const login = (json, headers) => request('POST /login', { json, headers });
  const form = (mode, value) =>
    request('POST /login', { body: { mode, [mode]: [{ key: 'pin', value }] } });
  const { chosen } = await start([
    item(
      login({ user: 'a', pin: '1' }),
      example('in', login({ user: 'a', pin: '1' }, { 'X-Shop': 'north' })),
      example('out', login({ user: 'a', pin: '0' }, { 'X-Shop': 'south' }), { code: 403 }),
      example('form', form('urlencoded', 'a b'), { code: 202 }),
      example('parts', form('formdata', '7'), { code: 203 }),
    ),
  ]);
  const json = { pin: '0', user: 'a' };
  const headers = { 'x-mock-match-request-body': 'true' };
  const post = (type, body) =>
    chosen('/login', { method: 'POST', body, headers: { ...headers, 'content-type': type } });
  expect(await chosen('/login', { json })).toBe('in');
  expect(await chosen('/login', { json, headers })).toBe('out');
  expect(await chosen('/login', { json: { pin: '5' }, headers })).toBe(404);
  expect(await post('application/x-www-form-urlencoded', 'pin=a+b')).toBe('form');
  const parts = '--b\r\nContent-Disposition: form-data; name="pin"\r\n\r\n7\r\n--b--\r\n';
  expect(await post('multipart/form-data; boundary=b', parts)).toBe('parts');

  const shop = (value) => ({ 'x-mock-match-request-headers': 'X-Shop, x-other', 'x-shop': value });
  expect(await chosen('/login', { json, headers: shop('South') })).toBe('out');
  expect(await chosen('/login', { json, headers: shop('east') })).toBe(404);
});

test("the collection's own requests are accepted, and others are still checked", async () => {
  const accept = 'application/vnd.nursery+json';
  const { chosen } = await start([
    item(request('GET /plants', { headers: { accept } }), example('list', 'GET /plants')),
    item(
      request('POST /orders', { json: { count: '<integer>', note: 'a' } }),
      example('made', request('POST /orders', { json: { count: 3 } }), { code: 201 }),
    ),
    item(request('POST /loose', { json: '{"n": {{n}} // how many\n}' })),
    item(request('POST /broken', { json: '{n: 1' })),
    item('POST /bare', example('bare', 'POST /bare')),
  ]);
  const post = (path, body, type = 'application/json') =>
    chosen(path, { method: 'POST', body, headers: { 'content-type': type } });
  expect(await chosen('/plants', { headers: { accept } })).toBe('list');
  expect(await chosen('/plants', { headers: { accept: 'image/png' } })).toBe(406);
  expect(await post('/orders', '{"count": 4}')).toBe('made');
  expect(await post('/orders', '{"count": 3}', 'text/plain')).toBe('made');
  expect(await post('/orders', '{"count": "x", "note": 1}')).toBe(422);
  expect(await post('/loose', '{"n": 2}')).toBe(200);
  expect(await post('/broken', '{n: 1')).toBe(200);
  expect(await post('/broken', '{n: 2')).toBe(400);
  expect(await post('/bare', '{"n": 2}')).toBe('bare');
});

test('credentials are demanded only where the collection always sends them', async () => {
  const headers = { authorization: 'Bearer {{token}}' };
  const bearer = (token) => ({ type: 'bearer', bearer: { token } });
  const { chosen } = await start(
    [
      item('GET /open', example('open', 'GET /open')),
      item(request('GET /blank', { auth: bearer('') })),
      item(
        'GET /me',
        example('me', request('GET /me', { headers })),
        example('who?', 'GET /me', { code: 401 }),
      ),
    ],
    { auth: bearer('{{token}}') },
  );
  expect(await chosen('/open')).toBe('open');
  expect(await chosen('/blank')).toBe(200);
  expect(await chosen('/me')).toBe('who?');
  expect(await chosen('/me', { headers: { authorization: 'Bearer t' } })).toBe('me');
});

test.each([
  ['{{baseUrl}}/{{root}}/plants', { root: 'api/v2' }, '/api/v2/plants'],
  ['{{baseUrl}}plants', { baseUrl: 'https://shop.example/api/' }, '/api/plants'],
  ['{{baseUrl}}plants/all', {}, '/plants/all'],
  ['{{scheme}}://{{host}}:{{port}}/plants', {}, '/plants'],
  ['{{baseUrl}}/plants', { baseUrl: '{{host}}/v1', host: 'http://shop.example' }, '/v1/plants'],
  ['{{baseUrl}}/files/{{name}}.json', { a: '{{a}}' }, '/files/fern.json'],
  ['shop.example', {}, '/'],
  [{ raw: 'http:///plants', host: ['http:'], path: ['', '', 'plants'] }, {}, '/plants'],
])('the URL %j answers at its path', async (url, variables, path) => {
  const { chosen } = await start([item({ url }, example('found', { url }))], { variables });
  expect(await chosen(path)).toBe('found');
});
