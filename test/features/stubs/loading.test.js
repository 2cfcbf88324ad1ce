import { expect, test } from 'vitest';
import { folderWith } from '../../support/files.js';
import { mockOf } from '../../support/server.js';
import { answering } from '../../support/stubs.js';

const ID = '9d1f6c20-3a4b-4c5d-8e6f-0a1b2c3d4e5f';
const OTHER_ID = '9d1f6c20-3a4b-4c5d-8e6f-111111111111';
const PLAIN = JSON.stringify(answering('/a', 'A'));

function load(files) {
  const entries = Object.entries(files).map(([name, content]) => [`mappings/${name}`, content]);
  return mockOf(undefined, { rootDir: folderWith(Object.fromEntries(entries)) });
}

const withRequest = (fields) => ({ request: { url: '/a', ...fields }, response: { body: 'A' } });
const withResponse = (fields) => ({ request: { url: '/a' }, response: { body: 'A', ...fields } });

test.each([
  ['a stray brace', `${PLAIN}\n}`, 'A', /a.json:2: .*rest of the file is ignored/],
  ['a second mapping', `${PLAIN},\n${PLAIN}`, 'A', /rest of the file is ignored/],
  ['a boolean body', withResponse({ body: false }), 'false', /is read as "false"/],
  ['a decimal body', '{"response": {"body": 1.50}}', '1.50', /is read as "1.50"/],
  ['escapes', '{"response": {"jsonBody": "\\u00f6\\/"}} }', '"ö/"', /is ignored/],
  ['a numeric name', answering('/a', 'A', { name: 7 }), 'A', /"name" should be a string/],
  ['a negative delay', withResponse({ fixedDelayMilliseconds: -1 }), 'A', /is ignored/],
  ['a list of headers', withResponse({ headers: [] }), 'A', /not an object/],
  ['a bad header name', withResponse({ headers: { 'A b': 'c' } }), 'A', /is left out/],
  ['an unused field', withResponse({ textBody: 'B' }), 'A', /"textBody" has no effect/],
  ['path parameters', withRequest({ pathParameters: { id: { equalTo: '1' } } }), 'A', /without/],
  ['absent: false', withRequest({ headers: { B: { absent: false } } }), 'A', /means absent too/],
  [
    'a misspelled option',
    withRequest({ headers: { B: { absent: true, caseInsensitiv: true } } }),
    'A',
    /is ignored, here and in WireMock. Did you mean caseInsensitive\?$/,
  ],
])('a file with %s loads, with a warning', async (_, content, body, warning) => {
  const mock = await load({ 'a.json': content });
  expect(await mock.send('/a')).toMatchObject({ status: 200, text: body });
  expect(mock.messages).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ['a custom matcher', { customMatcher: { name: 'mine' } }, /--handlers/],
  ['a bad XPath', { bodyPatterns: [{ matchesXPath: '//[' }] }, /never matches/],
  ['a space in its method', { method: 'POST ' }, /not an HTTP method/],
  ['a URL with no slash', { url: 'a' }, /must start with a slash/],
  ['a bad date', { bodyPatterns: [{ before: 'soon' }] }, /"soon" is not a date.*never matches/],
])('a stub with %s loads, and never matches', async (_, fields, warning) => {
  const mock = await load({ 'a.json': withRequest(fields) });
  expect(mock.messages).toEqual([expect.stringMatching(warning)]);
  expect((await mock.send('/a', { body: '<a/>' })).status).toBe(404);
});

test('a comment after the mapping, and an empty id or status, are no mistakes', async () => {
  const mapping = JSON.stringify({ ...withResponse({ status: '' }), id: '' });
  const mock = await load({ 'a.json': `${mapping} // That's all }` });
  expect(await mock.send('/a')).toMatchObject({ status: 200, text: 'A' });
  expect(mock.messages).toEqual([]);
});

test('basicAuth is read as basicAuthCredentials', async () => {
  const mock = await load({ 'a.json': withRequest({ basicAuth: { username: 'u', password: 1 } }) });
  const headers = { authorization: `Basic ${btoa('u:1')}` };
  expect((await mock.send('/a', { headers })).status).toBe(200);
  expect((await mock.send('/a')).status).toBe(404);
});

test('stubs that share an id all answer, and the later of id and uuid counts', async () => {
  const mock = await load({
    'a.json': answering('/a', 'A', { id: ID }),
    'b.json': answering('/b', 'B', { id: ID }),
    'c.json': answering('/c', 'C', { id: ID, uuid: OTHER_ID }),
  });
  const replies = await Promise.all(['/a', '/b', '/c'].map((path) => mock.send(path)));
  expect(replies.map(({ text }) => text)).toEqual(['A', 'B', 'C']);
  const [first, second, third] = replies.map(({ headers }) => headers['matched-stub-id']);
  expect([first, third]).toEqual([ID, OTHER_ID]);
  expect(mock.messages).toEqual([expect.stringMatching(`b.json.*a.json:1.*gets ${second}`)]);
});

test('an id in upper case is found in lower case', async () => {
  const mock = await load({ 'a.json': answering('/a', 'A', { id: ID.toUpperCase() }) });
  expect((await mock.send(`/__admin/mappings/${ID}`, { method: 'DELETE' })).status).toBe(200);
  expect((await mock.send('/a')).status).toBe(404);
});

test('two files with the same request and priority get a warning', async () => {
  const step = (state) => ({ scenarioName: 's', requiredScenarioState: state });
  const mock = await load({
    'a.json': answering('/a', 'A'),
    'b.json': { request: { method: 'ANY', urlPath: '/a' }, response: { body: 'B' }, priority: 5 },
    'c.json': answering('/a', 'C', { priority: 6 }),
    'd.json': answering('/d', 'D', step('Started')),
    'e.json': answering('/d', 'E', step('next')),
    'f.json': { mappings: [answering('/f', 'F'), answering('/f', 'G')] },
  });
  expect(mock.messages).toEqual([
    expect.stringMatching(/a.json:1: .*b.json:1 has the same request and priority/),
  ]);
  expect((await mock.send('/a')).text).toBe('B');
});

test('a YAML mapping is read, and its numbers keep their spelling', async () => {
  const mock = await load({
    'a.yml': `# It's a list.
mappings:
  - request:
      urlPath: /a
      queryParameters:
        version: { equalTo: 1.10 }
    response:
      headers:
        X-Count: 3
      jsonBody: { price: 12.50, note: 'it''s', tags: [1, true, null] }
`,
  });
  const reply = await mock.send('/a?version=1.10');
  expect(reply.text).toBe(`{"price":12.50,"note":"it's","tags":[1,true,null]}`);
  expect(reply.headers['x-count']).toBe('3');
  expect(mock.messages).toEqual([]);
  expect((await mock.send('/a')).json.detail).toMatch(/a.yml:3/);
});

test('each file that is skipped is named, with the reason', async () => {
  const mock = await load({
    'a.json': PLAIN,
    'b.json.bak': PLAIN,
    'compose.yaml': 'services: {}',
    'cut.yaml': 'request: [',
    'cycle.yaml': 'request: &self\n  headers: *self\n',
  });
  expect(mock.messages).toEqual([
    expect.stringMatching(/b.json.bak.*skipped, because its name/),
    expect.stringMatching(/compose.yaml.*skipped.*"services" is not a known field/),
    expect.stringMatching(/cut.yaml.*skipped.*not valid YAML/),
    expect.stringMatching(/cycle.yaml.*skipped/),
  ]);
  expect((await mock.send('/a')).text).toBe('A');
});

test('a hidden mapping is named as skipped, and other hidden files are not', async () => {
  const mock = await load({ '.old.json': PLAIN, '.gitkeep': '' });
  expect(mock.messages).toEqual([expect.stringMatching(/.old.json.*starts with a dot/)]);
});
