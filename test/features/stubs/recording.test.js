import { existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { BOOKSHOP, folderWith } from '../../support/files.js';
import { backend, deadUrl } from '../../support/http.js';
import { mockOf, proxyOf } from '../../support/server.js';
import { api } from '../../support/specs.js';
import { answering, stubbed } from '../../support/stubs.js';

/** Sends requests through a recording proxy, and returns the proxy once it has written them. */
async function record(folder, answer, requests) {
  const proxy = await proxyOf(api({}), (await backend(answer)).url, { record: folder });
  for (const request of requests) await proxy.send(...[request].flat());
  await proxy.send('/__admin/health');
  return proxy;
}

const replay = (folder) => mockOf(undefined, { rootDir: folder });

test('recording again replaces the answers to the same requests, and keeps the others', async () => {
  const folder = folderWith({ 'mappings/zz-mine.json': answering('/b', 'mine') });
  const picture = (age) => (_, response) =>
    response.setHeader('content-type', 'image/png').end(age);
  await record(folder, picture('old'), ['/a', '/a', '/a', '/c']);
  await record(folder, picture('new'), ['/a', '/b']);
  const { send } = await replay(folder);
  const answers = [];
  for (const path of ['/a', '/a', '/b', '/c']) answers.push((await send(path)).text);
  expect(answers).toEqual(['new', 'new', 'new', 'old']);
  expect(['mappings', '__files'].map((name) => readdirSync(join(folder, name)).length)).toEqual([
    4, 3,
  ]);
  expect(existsSync(join(folder, 'mappings/zz-mine.json'))).toBe(true);
});

test('each request replays its own answer, even if a more general recording matches it', async () => {
  const folder = folderWith();
  const targets = [...'abcdefgh'].flatMap((name) => [
    `/${name}?x=1`,
    `/${name}?x=1&y=2`,
    `/${name}?y=1&z=2`,
    `/${name}?y=1`,
  ]);
  await record(folder, ({ url }) => url, targets);
  const { send } = await replay(folder);
  expect(await Promise.all(targets.map(async (target) => (await send(target)).json))).toEqual(
    targets,
  );
});

test.each([
  ['broken XML', 'text/xml', '<a><b></a>'],
  ['a placeholder of json-unit', 'application/json', `{"a":"$\{json-unit.regex}("}`],
  ['an emoji beside a credential', 'text/plain', '😀 password=abc'],
  ['a long text beside a credential', 'text/plain', `password=abc ${'"x\n'.repeat(200_000)}`],
  ['a very long text', 'text/plain', '"x\n'.repeat(2_000_000)],
])('a request with %s is recorded so that it loads and matches', async (_, type, body) => {
  const folder = folderWith();
  const request = ['/', { body, headers: { 'content-type': type } }];
  await record(folder, () => 'ok', [request]);
  expect((await (await replay(folder)).send(...request)).json).toBe('ok');
});

test('an answer that cannot be searched for credentials is named, and not recorded', async () => {
  const folder = folderWith();
  const { messages } = await record(
    folder,
    (_, response) => response.setHeader('content-encoding', 'x-unknown').end('a'),
    ['/a'],
  );
  expect(messages).toContainEqual(expect.stringMatching(/GET \/a is not recorded.*decompressed/));
  expect((await (await replay(folder)).send('/a')).status).toBe(404);
});

test('a folder that cannot be written is refused at the start', async () => {
  const cwd = folderWith({ taken: 'a file' });
  expect(
    await runCli(['proxy', BOOKSHOP, await deadUrl(), '-p', '0', '--record', 'taken/out'], { cwd }),
  ).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Cannot write the recording to taken/out'),
  });
});

test("a snapshot of a mock's own journal has no credentials", async () => {
  const { send } = await stubbed([answering('/login', 'token=s3cret')]);
  await send('/login', { json: { password: 's3cret' } });
  const { text } = await send('/__admin/recordings/snapshot', {
    json: { filters: { allowNonProxied: true } },
  });
  expect(text).toContain('token=[redacted]');
  expect(text).not.toContain('s3cret');
});

test.each([
  ['a folder', 'link/new.txt', ''],
  ['a file that does not exist yet', 'link', 'new.txt'],
])('no body file is written through a link to %s outside __files', async (_, name, target) => {
  const outside = folderWith();
  const root = folderWith({ '__files/a.txt': 'a' });
  symlinkSync(join(outside, target), join(root, '__files/link'));
  const { send } = await replay(root);
  await send(`/__admin/files/${name}`, { method: 'PUT', body: 'hello' });
  const refusal = await send('/__admin/mappings', {
    json: { persistent: true, response: { bodyFileName: name } },
  });
  expect(refusal.json.detail).toContain('inside __files');
  expect([readdirSync(outside), (await send('/__admin/mappings')).json.mappings]).toEqual([[], []]);
});

test('saving a stub does not read the other mappings again, and the stub outlives a reset', async () => {
  const root = folderWith({ 'mappings/a.json': answering('/a', 'a') });
  const { send } = await replay(root);
  writeFileSync(join(root, 'mappings/a.json'), '{ half edited');
  expect(
    (await send('/__admin/mappings', { json: answering('/b', 'b', { persistent: true }) })).status,
  ).toBe(201);
  await send('/__admin/mappings/reset', { method: 'POST' });
  expect([(await send('/a')).text, (await send('/b')).text]).toEqual(['a', 'b']);
});

test('bodies that differ only in the order of a list get their own answers', async () => {
  const folder = folderWith();
  const lists = [
    [1, 2],
    [2, 1],
    [2, 1],
    [1, 2, 3],
  ];
  const answer = ({ body }) => JSON.parse(body);
  const requests = lists.map((json) => ['/', { json }]);
  await record(folder, answer, requests);
  // The second run has to rank its stubs among those that are in the folder already.
  await record(folder, answer, requests);
  const { send } = await replay(folder);
  for (const json of lists) expect((await send('/', { json })).json).toEqual(json);
});
