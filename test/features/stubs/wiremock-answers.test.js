// Answers on which a stub folder that was written for WireMock 3.13.2 can depend.
import { expect, test } from 'vitest';
import { backend } from '../../support/http.js';
import { answering, stubbed } from '../../support/stubs.js';

const atA = (matcher) => ({ matchesJsonPath: { expression: '$.a', ...matcher } });

test.each([
  [{ matches: '.*' }, ['x'], ['']],
  [{ equalTo: '' }, [], ['']],
  [{ or: [{ absent: true }, { equalTo: 'x' }] }, ['', 'x'], ['y']],
  [{ contains: 'x', equalTo: 'y' }, ['axb'], ['y']],
  [{ equalToJson: "{'a': 1} // one" }, ['{"a":1}', "{'a':1}", '{"a":1}}'], ['{a:1}', '{"a":1,}']],
  [{ matchesJsonPath: '$[?(@.a == 1)]' }, ["{'a':1}", '{a:1}', '{"a":1,}'], ['{a:2}', 'a']],
  [atA({ doesNotMatch: 'x' }), ['{"a":"y"}'], ['{}', '{"a":null}', '{"a":[]}', '']],
  [atA({ absent: true }), ['', 'text', '{}', '{"a":[]}'], ['{"a":0}', '<a/>']],
  [atA({ equalTo: '20.0' }), ['{"a":20.00}'], ['{"a":20}']],
  [atA({ equalToJson: '[1]' }), ['{"a":[1]}'], ['{"a":[[1]]}']],
  [{ matchesXPath: { expression: '//b/text()', doesNotMatch: 'x' } }, ['<b>y</b>'], ['<a/>']],
])('the body pattern %j', async (pattern, hits, misses) => {
  const mock = await stubbed([{ request: { bodyPatterns: [pattern] } }]);
  const matched = [];
  for (const body of [...hits, ...misses]) {
    if ((await mock.send('/', { body })).status === 200) matched.push(body);
  }
  expect(matched).toEqual(hits);
});

test.each([
  [{ url: '/a' }, 'GET /a?', 200],
  [{ urlPattern: '/a' }, 'GET /a?', 200],
  [{ url: '/a' }, 'GET /a?b', 404],
  [{ method: 'GET_OR_HEAD' }, 'HEAD /a', 200],
  [{ method: 'GET_OR_HEAD' }, 'PUT /a', 404],
  [{ cookies: { c: { doesNotMatch: 'x' } } }, 'GET /a', 404],
  [{ cookies: { c: { absent: true } } }, 'GET /a', 200],
  [{ queryParameters: { t: { contains: '+01' } } }, 'GET /a?t=2024-05-06T07:08:09+01:00', 200],
])('the request pattern %j answers %s with %i', async (request, line, status) => {
  const mock = await stubbed([{ request }]);
  const [method, target] = line.split(' ');
  expect((await mock.send(target, { method })).status).toBe(status);
});

test.each([
  ['{{#each request.path}}[{{@first}}{{@even}}{{@odd}}{{@last}}]{{/each}}', '[firsteven][oddlast]'],
  ['{{#each request.path}}{{this}}{{#unless @last}},{{/unless}}{{/each}}', 'shelf,9'],
  ["{{jsonPath request.path '$[0]'}}", 'shelf'],
  ['{{toJson request.path}}', '[ "shelf", "9" ]'],
  ['{{request.requestLine.path}}', '/shelf/9'],
  ['{{#each request.query as |value name|}}{{name}}{{value}}{{/each}}', 'a2z1'],
  ["{{jsonPath request.body '$.price'}} {{jsonPath request.body '$.count'}}", '20.0 3'],
  ["{{#assign 'a'}} x {{/assign}}[{{a}}]", '[x]'],
  ["{{math '10.50' '+' 1}} {{math '10.00' '*' 2}} {{math 'x' '+' 1}}", '11.5 20.0 1'],
  ["[{{parseDate 'soon'}}]", '[]'],
  ["{{date (parseDate '2020-01-02T03:04:05+02:00') offset='1 days'}}", '2020-01-03T03:04:05+02:00'],
  ['{{request.query.z.[-1]}}', '1'],
])('the template %s', async (body, text) => {
  const mock = await stubbed([{ response: { body, transformers: ['response-template'] } }]);
  const reply = await mock.send('/shelf/9?z=1&a=2&z=3', { body: '{"price": 20.00, "count": 3}' });
  expect(reply.text).toBe(text);
});

test('a header keeps Latin-1 letters, and cannot break its line', async () => {
  const mock = await stubbed([{ response: { headers: { 'X-City': 'Köln\r\nX-More: 1' } } }]);
  expect((await mock.send('/')).headers['x-city']).toBe('Köln%0D%0AX-More: 1');
});

test('the journal marks a miss', async () => {
  const mock = await stubbed([answering('/a', 'A')]);
  await mock.send('/a');
  await mock.send('/b');
  const [miss, hit] = (await mock.send('/__admin/requests')).json.requests;
  expect(miss).toMatchObject({
    request: { protocol: 'HTTP/1.1' },
    responseDefinition: { fromConfiguredStub: false },
    subEvents: [{ type: 'REQUEST_NOT_MATCHED', data: { status: 404 } }],
  });
  expect(hit.subEvents).toEqual([]);
});

test('a snapshot lists the newest first, and moves bodies above a size to files', async () => {
  const upstream = await backend((request, response) => response.end(request.url.repeat(200)));
  const mock = await stubbed([{ response: { proxyBaseUrl: upstream.url } }]);
  await mock.send('/a');
  await mock.send('/longer');
  const snapshot = (textSizeThreshold) =>
    mock.send('/__admin/recordings/snapshot', {
      json: { persist: false, extractBodyCriteria: { textSizeThreshold } },
    });

  expect((await snapshot('big')).json.detail).toMatch(/must be a size/);
  expect((await snapshot('1 kb')).json.mappings).toMatchObject([
    { request: { url: '/longer' }, response: { bodyFileName: expect.any(String) } },
    { request: { url: '/a' }, response: { body: '/a'.repeat(200) } },
  ]);
  expect((await mock.send('/longer')).text).toBe('/longer'.repeat(200));
});

test('a stub for OPTIONS answers a preflight, and CORS answers the others', async () => {
  const mock = await stubbed([
    { request: { method: 'OPTIONS', url: '/a' }, response: { status: 403 } },
    answering('/b', 'B'),
  ]);
  const headers = { origin: 'http://localhost:5173', 'access-control-request-method': 'PUT' };
  expect((await mock.send('/a', { method: 'OPTIONS', headers })).status).toBe(403);
  expect((await mock.send('/b', { method: 'OPTIONS', headers })).status).toBe(204);
});

test('after a reset, a deleted persistent stub stays gone and that of a file is back', async () => {
  const mock = await stubbed([answering('/a', 'A')]);
  await mock.send('/__admin/mappings', { json: answering('/b', 'B', { persistent: true }) });
  for (const { id } of (await mock.send('/__admin/mappings')).json.mappings) {
    await mock.send(`/__admin/mappings/${id}`, { method: 'DELETE' });
  }
  await mock.send('/__admin/mappings/reset', { method: 'POST' });
  expect((await mock.send('/a')).status).toBe(200);
  expect((await mock.send('/b')).status).toBe(404);
});
