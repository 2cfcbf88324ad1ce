import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/files.js';
import { compileJava, startWireMock } from '../../support/java.js';
import { mockOf } from '../../support/server.js';
import { answering, stubbed } from '../../support/stubs.js';

const EXERCISES = fileURLToPath(new URL('java-client/Exercises.java', import.meta.url));
const JAVA_CLIENT = { 'user-agent': 'Apache-HttpClient/5.4 (Java/21)' };
const SLOW = { timeout: 180_000 };

const createRoot = () => folderWith({ 'mappings/.keep': '', '__files/.keep': '' });
const getPort = (mock) => new URL(mock.url).port;

function readResults(output) {
  const lines = output.trim().split('\n');
  return Object.fromEntries(lines.map((line) => line.trim().split(' => ')));
}

test('the Java client gets from apimock what it gets from WireMock', SLOW, async (context) => {
  const exercise = await compileJava(EXERCISES, context);
  const mock = await mockOf(undefined, { rootDir: createRoot() });
  const realPort = await startWireMock(createRoot(), context);
  const expected = readResults(await exercise(realPort));
  const actual = readResults(await exercise(getPort(mock)));

  expect(Object.keys(expected).length).toBeGreaterThan(100);
  expect(Object.values(expected).filter((result) => result.startsWith('FAILED'))).toEqual([]);
  expect(actual).toEqual({
    ...expected,
    // WireMock sends these with no body, which its own client then fails to parse.
    'missing stub': 'ClientError404',
    'edit of a missing stub': 'ClientError404',
    'removal of a missing stub': 'ClientError404',
  });
});

test("the Java client reads stubs that use apimock's own fields", SLOW, async (context) => {
  const exercise = await compileJava(EXERCISES, context);
  const mock = await stubbed([
    { request: { url: '/chat' }, response: { webSocket: { echo: true } } },
    { request: { url: '/once' }, response: { body: 'once' }, times: 1 },
  ]);
  expect(readResults(await exercise(getPort(mock), 'additions'))).toEqual({
    stubs: '[/once, /chat]',
    events: '[once, [/once]]',
    'near misses': '[404, 2]',
  });
});

test('other callers keep the fields that the Java client is spared', async () => {
  const mock = await stubbed([answering('/a', 'A', { times: 5 })]);
  await mock.send('/a');
  const read = async (path, headers) => (await mock.send(`/__admin${path}`, { headers })).json;
  const restAssured = { 'user-agent': 'Apache-HttpClient/4.5.13 (Java/21)' };

  const [event] = (await read('/requests', restAssured)).requests;
  expect(event).toMatchObject({ answeredBy: 'stub', violations: [], stubMapping: { times: 5 } });
  const [trimmed] = (await read('/requests', JAVA_CLIENT)).requests;
  expect(trimmed.answeredBy).toBeUndefined();
  expect(trimmed.stubMapping.times).toBeUndefined();

  expect(await read('/mappings/7')).toMatchObject({ status: 400, detail: '7 is not a UUID.' });
  expect(await read('/mappings/7', JAVA_CLIENT)).toEqual({
    errors: [{ code: 400, title: '7 is not a UUID.' }],
  });
});

test('a JSON body file reaches the Java client as it is', async () => {
  const text = '{ "mappings": [{ "times": 1.50 }] }';
  const mock = await stubbed([], { files: { '__files/a.json': text } });
  expect((await mock.send('/__admin/files/a.json', { headers: JAVA_CLIENT })).text).toBe(text);
  expect((await mock.send('/__admin/files', { headers: JAVA_CLIENT })).json).toEqual(['a.json']);
});
