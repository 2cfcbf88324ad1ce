import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Watcher } from '../../../src/adapters/node/files/watcher.ts';
import { folderWith } from '../../support/files.js';

function saveByRenaming(path, text) {
  writeFileSync(`${path}.new`, text);
  renameSync(`${path}.new`, path);
}

function deleteAndWrite(path, text) {
  rmSync(path);
  writeFileSync(path, text);
}

function writeWithFolder(path, text) {
  mkdirSync(join(path, '..'), { recursive: true });
  writeFileSync(path, text);
}

/** Kubernetes updates a mounted ConfigMap by pointing a link at a new folder. */
function swapLinkedFolder(path, text) {
  const folder = join(path, '..');
  writeWithFolder(join(folder, text, 'a'), text);
  symlinkSync(text, join(folder, 'next'));
  renameSync(join(folder, 'next'), join(folder, 'data'));
  rmSync(join(folder, { first: 'old', second: 'first' }[text]), { recursive: true });
}

test.each([
  ['is written in place', 'old/a', 'old/a', writeFileSync],
  ['is saved by renaming', 'old/a', 'old/a', saveByRenaming],
  ['is deleted and written anew', 'old/a', 'old/a', deleteAndWrite],
  ['is not there at first, nor its folder', 'new/b/a', 'new/b/a', writeWithFolder],
  ['lies in a new subfolder of a watched folder', 'old', 'old/b/a', writeWithFolder],
  ['is written through a link', 'link', 'link', writeFileSync],
  ['lies behind a link that is swapped', 'link', 'link', swapLinkedFolder],
])('each edit is noticed in a file that %s', async (_, watched, edited, save) => {
  const folder = folderWith({ 'old/a': 'old' });
  symlinkSync('old', join(folder, 'data'));
  symlinkSync('data/a', join(folder, 'link'));
  const path = join(folder, edited);
  let loaded;
  const watcher = new Watcher(() => {});
  onTestFinished(() => watcher.close());
  watcher.add(join(folder, watched), async () => {
    loaded = readFileSync(path, 'utf8');
  });
  await watcher.start();
  for (const text of ['first', 'second']) {
    save(path, text);
    await vi.waitFor(() => expect(loaded).toBe(text), { timeout: 10_000 });
  }
});

test('an edit between the first reading and the start is not missed', async () => {
  const path = join(folderWith({ a: 'old' }), 'a');
  const reload = vi.fn(async () => {});
  const watcher = new Watcher(() => {});
  onTestFinished(() => watcher.close());
  watcher.add(path, reload);
  writeFileSync(path, 'longer');
  await watcher.start();
  await vi.waitFor(() => expect(reload).toHaveBeenCalledOnce(), { timeout: 10_000 });
});
