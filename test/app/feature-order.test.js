import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { BOOKSHOP, fileWith, folderWith } from '../support/files.js';
import { backend } from '../support/http.js';
import { bookshop, jsonOf, posting, statusOf } from '../support/library.js';
import { mockOf, proxyOf } from '../support/server.js';

const SPEC = readFileSync(BOOKSHOP, 'utf8');
const stub = (title) => ({
  request: { method: 'GET', url: '/books/2' },
  response: { jsonBody: { bookId: 2, title }, headers: { 'content-type': 'application/json' } },
});
const handlers = (word) => `export default { 'GET /word': () => ({ body: ['${word}'] }) };`;

test('--watch reloads the spec, stubs and handlers of a stateful mock, which keeps its rows', async () => {
  const cwd = folderWith({
    'a.yaml': SPEC,
    'mappings/a.json': stub('Old'),
    'h.js': handlers('old'),
  });
  const flags = ['--stateful', '--watch', '--root-dir', '.', '--handlers', 'h.js'];
  const cli = await startCli(['mock', 'a.yaml', ...flags], { cwd });
  const { location } = (await cli.send('/books', { json: { title: 'Kept' } })).headers;
  const answers = () =>
    Promise.all(
      [location, '/books/2', '/word'].map((path) =>
        cli.send(path).then(({ json }) => json.title ?? json[0]),
      ),
    );
  expect(await answers()).toEqual(['Kept', 'Old', 'old']);
  writeFileSync(join(cwd, 'mappings/a.json'), JSON.stringify(stub('New')));
  writeFileSync(join(cwd, 'h.js'), handlers('new'));
  writeFileSync(
    join(cwd, 'a.yaml'),
    SPEC.replace('Remove a book\n      responses', 'Remove a book\n      response'),
  );
  await cli.waitFor(/a\.yaml:\d+.*DELETE \/books\/\{bookId\} has no "responses"/);
  await vi.waitFor(async () => expect(await answers()).toEqual(['Kept', 'New', 'new']), {
    timeout: 15_000,
  });
});

test('--record with --fallback keeps what the upstream said, and nothing that was made up', async () => {
  const upstream = await backend(({ url }, response) =>
    url === '/books/1' ? { bookId: 1, title: 'Real' } : response.writeHead(501).end(),
  );
  const record = folderWith();
  const proxy = await proxyOf(BOOKSHOP, upstream.url, { fallback: true, record });
  expect([(await proxy.send('/books')).status, (await proxy.send('/books/1')).status]).toEqual([
    200, 200,
  ]);
  const replay = await mockOf(undefined, { rootDir: record });
  expect([
    (await replay.send('/books')).status,
    (await replay.send('/books/1')).json.title,
  ]).toEqual([404, 'Real']);
});

test.each([
  [
    ['--proxy-all', 'http://127.0.0.1:9', '--record-mappings', '--root-dir', '.', '--watch'],
    'Drop --watch',
  ],
  [['--stateful', '--workers', '2'], 'needs --store'],
  [['--save'], '--save needs --data'],
])('%j is refused with a reason', async (flags, reason) => {
  const { code, stderr } = await runCli(['mock', BOOKSHOP, '-p', '0', ...flags], {
    cwd: folderWith(),
  });
  expect([code, stderr]).toEqual([2, expect.stringContaining(reason)]);
});

test('the findings of all sandboxes show outside them, and a sandbox has only its own', async () => {
  const api = await bookshop();
  const [a, b] = [api.sandbox(), api.sandbox()];
  await a.fetch('/books', posting({ title: 5 }));
  await b.fetch('/books', posting({ title: 'Cheap', price: -1 }));
  const rules = () =>
    Promise.all([api, a, b].map(async (one) => (await one.findings()).map(({ rule }) => rule)));
  expect(await rules()).toEqual([['minimum', 'type'], ['type'], ['minimum']]);
  await a.reset();
  expect(await rules()).toEqual([['minimum', 'type'], [], ['minimum']]);
  await api.reset();
  expect(await rules()).toEqual([[], [], ['minimum']]);
});

test.each([
  ['/__admin/drift', 1],
  ['/__admin/drift?gate=true', 0],
])('after DELETE %s the gate exits with %i', async (target, code) => {
  const cli = await startCli(['mock', BOOKSHOP, '--fail-on', 'error']);
  await cli.send('/books/one');
  await cli.send(target, { method: 'DELETE' });
  await cli.send('/books/1');
  expect((await cli.stop()).code).toBe(code);
});

test("a reset of the state takes handlers' own keys with it, in that sandbox alone", async () => {
  const count = async ({ state }) => ({ body: await state.update('count', (old = 0) => old + 1) });
  const api = await bookshop({ handlers: { 'GET /count': count } });
  const both = () =>
    Promise.all([api, api.sandbox('other')].map((one) => jsonOf(one.fetch('/count'))));
  await both();
  await api.state.reset();
  expect(await both()).toEqual([1, 2]);
});

test("WireMock's reset leaves saved rows alone", async () => {
  const data = fileWith({ posts: [] }, 'db.json');
  const mock = await mockOf(undefined, { data, save: true });
  await mock.send('/posts', { json: {} });
  await mock.send('/__admin/reset', { method: 'POST' });
  expect([JSON.parse(readFileSync(data)).posts, (await mock.send('/posts')).json]).toEqual([
    [{ id: 1 }],
    [{ id: 1 }],
  ]);
});

test('a stub stands before the rows, and they show again when it is gone', async () => {
  const api = await bookshop({ stateful: true });
  await api.state.set({ books: [{ bookId: 2, title: 'Row' }] });
  const id = await api.stub(stub('Stub'));
  expect((await jsonOf(api.fetch('/books/2'))).title).toBe('Stub');
  expect(await statusOf(api.fetch(`/__admin/mappings/${id}`, { method: 'DELETE' }))).toBe(200);
  expect((await jsonOf(api.fetch('/books/2'))).title).toBe('Row');
});
