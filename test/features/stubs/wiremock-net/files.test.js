import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, startCli } from '../../../support/cli.js';
import { BOOKSHOP, folderWith } from '../../../support/files.js';
import { mockOf } from '../../../support/server.js';
import { answering } from '../../../support/stubs.js';
import { netMapping, netMock, netRootWith } from '../../../support/wiremock-net.js';

test.for(['__admin/mappings/', 'mappings/', ''])(
  'mappings in "%s" are found by content, choose the admin dialect, and are watched',
  async (folder) => {
    const root = folderWith({
      [`${folder}a.json`]: { request: { PATH: '/a' }, response: { bodyasfile: 'bodies\\a.json' } },
      [`${folder}bodies/a.json`]: '{"a": 1}',
      [`${folder}bodies/b.json`]: { response: { status: 'fine' } },
      'package.json': { name: 'project' },
    });
    const run = await startCli(['mock', '--root-dir', root, '--watch']);
    expect((await run.send('/a')).text).toBe('{"a": 1}');
    expect((await run.send('/__admin/health')).text).toBe('Healthy');
    writeFileSync(join(root, folder, 'b.json'), JSON.stringify(netMapping('/b', 'new')));
    await run.waitFor(/Reloaded the stubs/);
    expect((await run.send('/b')).text).toBe('new');
  },
);

test("a folder may mix both formats, and then keeps WireMock's admin API", async () => {
  const rootDir = folderWith({
    'mappings/java.json': answering('/java', 'java'),
    'mappings/net.json': netMapping('/net', 'net'),
  });
  const { send } = await mockOf(undefined, { rootDir });
  expect((await send('/java')).text).toBe('java');
  expect((await send('/net')).text).toBe('net');
  expect((await send('/__admin/mappings')).json.mappings).toHaveLength(2);
});

test('what is skipped is named with its file, line and cause, and the rest is served', async () => {
  const linq = { Request: { Body: { Matcher: { Name: 'LinqMatcher' } } }, Response: {} };
  const { send, messages } = await netMock(
    JSON.stringify([netMapping('/a', 'a', { Titel: 'a' }), linq], null, 2),
    {
      files: {
        '__admin/mappings/broken.json': '{\n"Request": {}\n"Response": {}}',
        '__admin/mappings/java.json': answering('/java', 'java'),
        '__admin/mappings/notes.txt': 'Remember the milk',
        '__admin/mappings/old/b.json': netMapping('/b', 'b'),
      },
    },
  );
  expect(messages).toEqual(
    [
      /all.json:9: "Titel" is not a known field.*Did you mean Title/,
      /all.json:15: LinqMatcher is not supported. The mapping is skipped/,
      /broken.json:3: It is not valid JSON.*The file is skipped/,
      /java.json:1: .*Move it to mappings/,
      /b.json:1: .*subfolders/,
      /notes.txt:1: This file holds no mapping/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect((await send('/a')).text).toBe('a');
});

test('a Guid in a later file replaces the earlier mapping', async () => {
  const Guid = '5f0c1a52-7d3e-4b8a-9c11-0a2b3c4d5e6f';
  const files = { '__admin/mappings/z.json': netMapping('/new', 'new', { Guid }) };
  const { send } = await netMock(netMapping('/old', 'old', { Guid }), { files });
  expect((await send('/old')).status).toBe(404);
  expect((await send('/new')).text).toBe('new');
});

test('a body file stays inside the root, and a request cannot climb out of its folder', async () => {
  const outside = join(folderWith({ 'outside.txt': 'outside' }), 'outside.txt');
  const serving = (Path, BodyAsFile) => ({
    Request: { Path },
    Response: { BodyAsFile, UseTransformer: true },
  });
  const rootDir = netRootWith(
    [
      serving('/beside', '../responses/a.txt'),
      serving('/absolute', outside),
      serving('/link', 'sub/link.txt'),
      serving('/named', '{{request.query.name}}'),
    ],
    { '__admin/responses/a.txt': 'a', '__admin/mappings/sub/b.txt': 'b', '.env': 'hidden' },
  );
  symlinkSync(outside, join(rootDir, '__admin/mappings/sub/link.txt'));
  const { send } = await mockOf(undefined, { rootDir });
  expect((await send('/beside')).text).toBe('a');
  expect((await send('/named?name=sub/b.txt')).text).toBe('b');
  const refused = ['/absolute', '/link', '/named?name=../responses/a.txt', '/named?name=.env'];
  for (const target of refused) expect((await send(target)).status).toBe(500);
});

test('a spec beside the folder finds a stale mapping', async () => {
  const root = netRootWith({
    Request: { Path: '/books/*', Methods: ['get'] },
    Response: { Headers: { 'Content-Type': 'application/json' }, BodyAsJson: { id: [] } },
  });
  const { stdout, stderr } = await runCli(['check', BOOKSHOP, '--root-dir', root]);
  expect(stdout + stderr).toContain('GET /books/*');
});
