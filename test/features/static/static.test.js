import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCli } from '../../support/cli.js';
import { BOOKSHOP, folderWith } from '../../support/files.js';
import { mockOf } from '../../support/server.js';

const FILES = {
  'db.json': { posts: [{ id: 1 }] },
  'secret.txt': 'secret',
  'public/index.html': 'home',
  'public/about.html': 'about',
  'public/a b.txt': '0123456789',
  'public/docs/index.html': 'docs',
  'public/posts/1.png': 'picture',
  'public/books/1': 'file',
  'public/.env': 'secret',
  'public/.git/config': 'secret',
  'one/about.html': 'one',
  'two/about.html': 'two',
  'two/more.txt': 'more',
};

async function servePublic(options) {
  const root = folderWith(FILES);
  const data = join(root, 'db.json');
  return { root, ...(await mockOf(undefined, { data, static: join(root, 'public'), ...options })) };
}

const getTexts = (server, ...paths) =>
  Promise.all(paths.map(async (path) => (await server.send(path)).text));

test('./public is served beside a data file, after the folders of --static and -s', async () => {
  const args = ['mock', '--data', 'db.json', '-s', 'one', '--static', 'two'];
  const cli = await startCli(args, { cwd: folderWith(FILES) });
  expect(await getTexts(cli, '/', '/about.html', '/more.txt', '/posts/1.png')).toEqual([
    'home',
    'one',
    'more',
    'picture',
  ]);
  expect((await cli.send('/posts')).json).toEqual([{ id: 1 }]);
});

test('beside a spec, ./public is served only if it is named', async () => {
  const cli = await startCli(['mock', BOOKSHOP, '-s', 'two'], { cwd: folderWith(FILES) });
  expect((await cli.send('/more.txt')).text).toBe('more');
  expect((await cli.send('/index.html')).status).toBe(404);
});

test('operations and stubs answer first, and a file is no violation', async () => {
  const stub = { request: { url: '/about.html' }, response: { body: 'stub' } };
  const rootDir = folderWith({ ...FILES, 'mappings/a.json': stub });
  const mock = await mockOf(BOOKSHOP, { rootDir, static: join(rootDir, 'public') });
  expect((await mock.send('/books/1')).json).toHaveProperty('title');
  expect(await mock.send('/index.html')).toMatchObject({ text: 'home', violations: [] });
  expect((await mock.service.report()).findings).toEqual([]);
  expect((await mock.send('/about.html')).text).toBe('stub');
  expect((await mock.send('/index.html', { method: 'DELETE' })).status).toBe(404);
});

test('a folder leads to its index, and 1.x adds .html to a name', async () => {
  const mock = await servePublic();
  expect((await mock.send('/docs?a=1')).headers.location).toBe('./docs/?a=1');
  expect(await mock.send('/docs/')).toMatchObject({
    text: 'docs',
    headers: { 'content-type': 'text/html; charset=utf-8' },
  });
  expect((await mock.send('/about')).status).toBe(404);
  expect(await getTexts(await servePublic({ jsonServerVersion: '1' }), '/about')).toEqual([
    'about',
  ]);
});

test.each([
  ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
  ['bytes=8-', 206, '89', 'bytes 8-9/10'],
  ['bytes=-3', 206, '789', 'bytes 7-9/10'],
  ['bytes=10-', 416, '', 'bytes */10'],
  ['bytes=0-1,4-5', 200, '0123456789', undefined],
])('the range %s gets %i', async (range, ...expected) => {
  const reply = await (await servePublic()).send('/a%20b.txt', { headers: { range } });
  expect([reply.status, reply.text, reply.headers['content-range']]).toEqual(expected);
});

test.each([
  '/.env',
  '/%2Eenv',
  '/.git/config',
  '/../secret.txt',
  '/docs/..%2F..%2Fsecret.txt',
  '/..%5Csecret.txt',
  '/link.txt',
  '/up/secret.txt',
  '/index.html%00',
])('%s is not served', async (path) => {
  const mock = await servePublic();
  symlinkSync(join(mock.root, 'secret.txt'), join(mock.root, 'public/link.txt'));
  symlinkSync(mock.root, join(mock.root, 'public/up'));
  expect((await mock.send(path)).status).toBe(404);
});

test('a missing folder is reported, and a file in its place is refused', async () => {
  const mock = await mockOf(BOOKSHOP, { static: join(folderWith(), 'build') });
  expect(mock.messages).toEqual([expect.stringContaining('build of --static does not exist')]);
  await expect(mockOf(BOOKSHOP, { static: BOOKSHOP })).rejects.toThrow('--static needs a folder');
});

test('--static needs no spec', async () => {
  const cli = await startCli(['mock', '--static', 'two'], { cwd: folderWith(FILES) });
  expect((await cli.send('/more.txt')).text).toBe('more');
});
