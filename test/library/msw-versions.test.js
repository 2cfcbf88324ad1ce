import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { BOOKSHOP, folderWith, ROOT } from '../support/files.js';
import { deadUrl } from '../support/http.js';

const manifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json')));

const SCRIPT = `
  import { createMock } from ${JSON.stringify(join(ROOT, 'dist/index.js'))};
  import { toMswHandlers } from './dist/msw.js';
  import { setupServer } from 'msw/node';
  // MSW 3 is for Node 22, and this is all that it lacks on Node 20.
  Promise.withResolvers ??= () => {
    const parts = {};
    parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
    return parts;
  };
  const base = process.argv[2];
  const api = await createMock({ spec: ${JSON.stringify(BOOKSHOP)} });
  const server = setupServer(...toMswHandlers(api, { baseUrl: base }));
  server.listen();
  const order = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"title": 5}' };
  const answers = [await fetch(base + '/books/7'), await fetch(base + '/books', order)];
  process.stdout.write(answers.map(({ status }) => status).join());
  server.close();`;

test.each([
  [2, 'msw'],
  [3, 'msw3'],
])('MSW %i is accepted as a peer, and its handlers answer', async (major, installedAs) => {
  const msw = join(ROOT, 'node_modules', installedAs);
  expect(manifest(msw).version).toMatch(new RegExp(`^${major}\\.`));
  expect(manifest(ROOT).peerDependencies.msw.split(' || ')).toContain(`^${major}.0.0`);
  const cwd = folderWith({ 'package.json': { type: 'module' }, 'run.js': SCRIPT });
  cpSync(join(ROOT, 'dist'), join(cwd, 'dist'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(msw, join(cwd, 'node_modules/msw'));
  expect(
    (await promisify(execFile)(process.execPath, ['run.js', await deadUrl()], { cwd })).stdout,
  ).toBe('200,422');
});
