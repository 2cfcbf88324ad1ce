import { expect, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { mockOf } from '../support/server.js';

const FILES = {
  'db.json': { posts: [{ id: 1 }] },
  'db.js': 'module.exports = () => ({});',
  'routes.json': { '/api/*': '/$1' },
  'json-server.json': { routes: 'routes.json' },
  'mappings/a.json': { request: { url: '/a' }, response: {} },
};

test("json-server's short flags work beside --data, and its config file is pointed out", async () => {
  const flags = ['-w', '-r', 'routes.json', '-H', '127.0.0.1', '-d', '1', '--no-gzip'];
  const cli = await startCli(['mock', '--data', 'db.json', ...flags], { cwd: folderWith(FILES) });
  expect((await cli.send('/api/posts/1')).json).toEqual({ id: 1 });
  expect(cli.output).toContain('add --config json-server.json');
});

test.each([
  ['--data db.json -m auth.js', '--handlers'],
  ['--data db.js --save', 'is a program'],
  ['db.json', 'give it with --data'],
  ['mappings/a.json', 'with --root-dir'],
  ['.', 'use --root-dir .'],
  ['', 'use --root-dir .'],
])('"mock %s" says what to use', async (line, advice) => {
  const { code, stderr } = await runCli(`mock -p 0 ${line}`.trim().split(' '), {
    cwd: folderWith(FILES),
  });
  expect([code, stderr]).toEqual([2, expect.stringContaining(advice)]);
});

test('the root of the admin API gives a script the mappings, and a browser the dashboard', async () => {
  const mock = await mockOf(undefined, { rootDir: folderWith(FILES) });
  expect((await mock.send('/__admin/')).json.meta).toEqual({ total: 1 });
  expect(
    (await mock.send('/__admin/', { headers: { accept: 'text/html' } })).headers.location,
  ).toBe('/__admin/ui');
});
