import { execFile } from 'node:child_process';
import { copyFileSync, cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { startCli } from './support/cli.js';
import { BOOKSHOP, folderWith, ROOT } from './support/files.js';

const run = promisify(execFile);

/** Packs a copy of the checkout, so that its build does not pull dist/ from under the other tests. */
async function pack(destination) {
  const copy = folderWith();
  cpSync(ROOT, copy, { recursive: true, filter: (path) => !/^(node_modules|\.git|dist)$/.test(relative(ROOT, path)) });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  await run('npm', ['pack', '--offline', '--pack-destination', destination], { cwd: copy });
  return readdirSync(destination).find((name) => name.endsWith('.tgz'));
}

test("the packed tarball, installed elsewhere, mocks a spec and runs the docs' examples", {
  timeout: 180_000,
}, async () => {
  // The declared dependencies are linked from the checkout, so that no registry is needed.
  const declared = [...Object.keys(JSON.parse(readFileSync(join(ROOT, 'package.json'))).dependencies), 'msw'];
  const dependencies = Object.fromEntries(declared.map((name) => [name, `file:${join(ROOT, 'node_modules', name)}`]));
  const cwd = folderWith({ 'package.json': { private: true, dependencies } });
  await run('npm', ['install', '--offline', '--ignore-scripts', '--no-audit', '--no-fund', `./${await pack(cwd)}`], {
    cwd,
  });
  copyFileSync(BOOKSHOP, join(cwd, 'openapi.yaml'));
  const launcher = [join(cwd, 'node_modules/.bin/apimock')];
  const cli = await startCli(['mock', 'openapi.yaml'], { cwd, launcher });
  expect((await cli.send('/books/7')).json.bookId).toBe(7);
  expect((await cli.send('/books?__dynamic=true&limit=2')).json.data).toHaveLength(2);
  expect((await run(launcher[0], ['check', 'openapi.yaml'], { cwd })).stdout).toContain('0 errors');
  const examples = ['library.md', 'from-msw-and-nock.md'].flatMap((page) => [
    ...readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(/```js\n(.*?)```/gs),
  ]);
  expect(examples.length).toBeGreaterThan(3);
  for (const [, code] of examples)
    expect((await run(process.execPath, ['--input-type=module', '-e', code], { cwd })).stderr).toBe('');
});

test('the layout check fails an import that points up or sideways', async () => {
  const folder = folderWith({
    'http/a.ts': "import { b } from '../cli/b.ts';",
    'proxy/a.ts': "await import('../stubs/b.ts');",
    'cli/b.ts': "import { a } from '../http/a.ts';",
  });
  const failure = await run(process.execPath, [join(ROOT, 'scripts/check-layers.js'), folder]).catch((error) => error);
  expect(failure.code).toBe(1);
  expect(failure.stderr.match(/\w+ must not import \w+/g).sort()).toEqual([
    'http must not import cli',
    'proxy must not import stubs',
  ]);
});
