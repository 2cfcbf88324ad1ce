import {
  chmodSync,
  chownSync,
  linkSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, startCli } from '../../support/cli.js';
import { fileWith, ROOT } from '../../support/files.js';
import { mockOf } from '../../support/server.js';
import { api, inPath, integer, json, listOf, object, ok } from '../../support/specs.js';

const dataFile = (content) => fileWith(content, 'db.json');
const startSaving = (data, spec) => mockOf(spec, { data, save: true });
const read = (path) => readFileSync(path, 'utf8');

test('a write that cannot be saved is undone, with the rows in their order', async () => {
  const data = dataFile({ posts: [] });
  // A limit on the size of files stands in for a full disk.
  const launcher = [
    'sh',
    '-c',
    'ulimit -f 8; exec "$@"',
    'sh',
    process.execPath,
    join(ROOT, 'bin/apimock.js'),
  ];
  const { send } = await startCli(['mock', '--data', data, '--save'], { launcher });
  for (const title of ['a', 'b']) await send('/posts', { json: { title } });
  const before = read(data);
  const large = { id: 9, title: 'x'.repeat(20_000) };
  const refusals = [
    await send('/posts', { json: large }),
    await send('/posts/1', { method: 'PUT', json: large }),
    await send('/__admin/state/posts', { method: 'PUT', json: [large] }),
  ];
  for (const { json } of refusals) {
    expect(json).toMatchObject({
      status: 503,
      detail: expect.stringContaining('Nothing was changed'),
    });
  }
  expect([(await send('/posts')).json, read(data)]).toEqual([JSON.parse(before).posts, before]);
  expect((await send('/posts', { json: {} })).json).toEqual({ id: 3 });
  expect(readdirSync(dirname(data))).toEqual(['db.json']);
});

test('two processes on one file keep every row', async () => {
  const data = dataFile({ posts: [] });
  const servers = await Promise.all([1, 2].map(() => startCli(['mock', '--data', data, '--save'])));
  const answers = await Promise.all(
    Array.from({ length: 60 }, (_, n) => servers[n % 2].send('/posts', { json: { n } })),
  );
  expect(JSON.parse(read(data)).posts).toEqual(
    answers.map(({ json }) => json).sort((a, b) => a.id - b.id),
  );
});

test('the lock of a process that was killed does not block the next process', async () => {
  const data = dataFile({ posts: [] });
  const { child } = await runCli(['--version']);
  writeFileSync(`${data}.lock`, `${child.pid} ${hostname()}`);
  expect((await (await startSaving(data)).send('/posts', { json: {} })).status).toBe(201);
});

test('a save keeps the text of everything that it does not change', async () => {
  const lines = [
    '\ufeff{',
    '\t"prices": {"9": 12.50, "1": 1e400},',
    '\t"posts": [',
    '\t\t{"id": 1, "pi": 3.14159265358979323846}',
    '\t],',
    '\t"note": "\\u00e9"',
    '}',
  ];
  const data = dataFile(lines.join('\r\n'));
  await (await startSaving(data)).send('/posts', { json: {} });
  expect(read(data)).toBe(
    lines.toSpliced(3, 1, `${lines[3]},`, '\t\t{', '\t\t\t"id": 2', '\t\t}').join('\r\n'),
  );
});

test('values that are not rows stay, and their collection is not written to', async () => {
  const row = object({ id: integer });
  const crud = (name) => ({
    [`/${name}`]: {
      get: { responses: ok(listOf(row)) },
      post: { requestBody: json(row), responses: ok(row) },
    },
    [`/${name}/{id}`]: { get: { parameters: [inPath('id', integer)], responses: ok(row) } },
  });
  const data = dataFile({ posts: [], tags: ['red'] });
  const { send } = await startSaving(data, api({ ...crud('posts'), ...crud('tags') }));
  await send('/posts', { json: {} });
  expect((await send('/tags', { json: {} })).json.detail).toContain('values that are not rows');
  expect(JSON.parse(read(data))).toEqual({ posts: [{ id: 1 }], tags: ['red'] });
});

test('the file keeps its mode, its owner and its hard links', async () => {
  const data = dataFile({ posts: [] });
  chmodSync(data, 0o666);
  if (process.getuid() === 0) chownSync(data, 1234, 1234);
  const { mode, uid, gid } = statSync(data);
  const { send } = await startSaving(data);
  await send('/posts', { json: {} });
  expect(statSync(data)).toMatchObject({ mode, uid, gid });
  linkSync(data, `${data}.twin`);
  await send('/posts', { json: {} });
  expect(JSON.parse(read(`${data}.twin`)).posts).toHaveLength(2);
});

test('a row may be nested 500 levels deep, and a deeper one is rejected', async () => {
  const { send } = await startSaving(dataFile({ posts: [] }));
  const nested = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;
  expect((await send('/posts', { body: nested(500) })).status).toBe(201);
  for (const depth of [501, 3000, 100_000]) {
    expect((await send('/posts', { body: nested(depth) })).json.detail).toContain('500 levels');
  }
  expect(
    (await send('/__admin/state/posts', { method: 'PUT', body: `[${nested(501)}]` })).json.detail,
  ).toContain('500 levels');
  expect((await send('/posts')).json).toHaveLength(1);
});
