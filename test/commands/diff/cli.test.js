import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { folderWith } from '../../support/files.js';
import { backend } from '../../support/http.js';
import { api, integer, object, ok, ref, string } from '../../support/specs.js';

const withBook = (Book) =>
  api({ '/books': { get: { responses: ok(ref('Book')) } } }, { components: { schemas: { Book } } });
const OLD = withBook(object({ title: string, note: string }, ['title']));
const NEW = withBook(object({ title: integer }, ['title']));

function project(files) {
  const cwd = folderWith({ 'old.json': OLD, 'new.json': NEW, ...files });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  return { cwd, read, diff: (...args) => runCli(['diff', ...args], { cwd }) };
}

test('a breaking change exits with 1, and shows in the terminal and in each report', async () => {
  const { diff, read } = project();
  const reports = ['r.json', 'r.xml', 'r.sarif', 'r.md', 'r.html'];
  const { code, stdout } = await diff(
    'old.json',
    'new.json',
    ...reports.flatMap((name) => ['--report', name]),
  );
  expect(code).toBe(1);
  expect(stdout).toContain('witness: {"title":0} is now valid, and the old spec refuses it');
  expect(stdout).toContain('Failed: 1 breaking change, 1 warning.');
  for (const name of reports)
    expect(read(name)).toContain('Book.title changed from a string to an integer');
  expect(JSON.parse(read('r.json'))).toMatchObject({
    version: 1,
    passed: false,
    changes: [
      { level: 'breaking', rule: 'type', spec: { file: 'new.json' } },
      { level: 'warning', rule: 'property', removedFrom: { file: 'old.json' } },
    ],
  });
});

test('on GitHub Actions a change is an annotation on its line of the new spec', async () => {
  const { cwd, read } = project();
  const { stdout } = await runCli(['diff', 'old.json', 'new.json'], {
    cwd,
    env: { GITHUB_ACTIONS: 'true' },
  });
  const line =
    read('new.json')
      .split('\n')
      .findIndex((text) => text.includes('"title": {')) + 1;
  expect(stdout).toContain(
    `::error file=new.json,line=${line},title=apimock type::GET /books: Book.title changed`,
  );
});

test('--fail-on and --ignore-rule move the bar', async () => {
  const { diff } = project();
  const getCode = async (...flags) => (await diff('old.json', 'new.json', ...flags)).code;
  expect(await getCode('--fail-on', 'never')).toBe(0);
  expect(await getCode('--ignore-rule', 'type')).toBe(0);
  expect(await getCode('--ignore-rule', 'type', '--fail-on', 'warning')).toBe(1);
  expect(await getCode('--ignore-path', '/books', '--fail-on', 'warning')).toBe(0);
});

test("a baseline accepts just the changes that it has, and keeps the gate's entries", async () => {
  const ofGate = {
    id: '0123456789ab',
    operation: 'GET /x',
    side: 'request',
    rule: 'operation',
    place: 'path',
  };
  const { diff, read } = project({
    'base.json': { version: 1, findings: [ofGate] },
    'newer.json': withBook(object({ title: { type: 'boolean' } }, ['title'])),
  });
  await diff('old.json', 'new.json', '--baseline', 'base.json', '--update-baseline');
  expect(JSON.parse(read('base.json')).findings).toContainEqual(ofGate);
  expect((await diff('old.json', 'new.json', '--baseline', 'base.json')).code).toBe(0);
  expect((await diff('old.json', 'newer.json', '--baseline', 'base.json')).code).toBe(1);
});

test('--root-dir names the stubs that a change outdates', async () => {
  const stub = (name, jsonBody) => ({
    name,
    request: { method: 'GET', url: '/books' },
    response: { headers: { 'Content-Type': 'application/json' }, jsonBody },
  });
  const { diff, read } = project({
    'stubs/mappings/a.json': stub('plain', { title: 'A' }),
    'stubs/mappings/b.json': stub('noted', { title: 'B', note: 'x' }),
  });
  await diff('old.json', 'new.json', '--root-dir', 'stubs', '--report', 'r.json');
  const outdated = JSON.parse(read('r.json')).changes.map(({ stubs }) =>
    stubs.map(({ name }) => name).sort(),
  );
  expect(outdated).toEqual([['noted', 'plain'], ['noted']]);
});

test('a side may be a URL', async () => {
  const server = await backend(() => OLD);
  expect((await project().diff(`${server.url}/openapi.json`, 'old.json')).stdout).toContain(
    'Passed: 0 breaking changes',
  );
});

test('the files of examples are not fetched', async () => {
  const server = await backend(() => ({}));
  const examples = { far: { externalValue: `${server.url}/example.json` } };
  const { diff } = project({
    'old.json': api({ '/': { get: { responses: ok(string, { examples }) } } }),
  });
  expect([(await diff('old.json', 'old.json')).code, server.seen]).toEqual([0, []]);
});

test('a side may be a commit, with its referenced files as they were then', async () => {
  const { cwd } = project({
    'api/openapi.json': withBook({ $ref: 'book.json' }),
    'api/book.json': object({ title: string }, ['title']),
  });
  const git = (...args) =>
    execFileSync(
      'git',
      [
        '-c',
        'user.name=Test',
        '-c',
        'user.email=test@example.com',
        '-c',
        'commit.gpgsign=false',
        ...args,
      ],
      { cwd, stdio: 'ignore' },
    );
  git('init');
  git('add', '.');
  git('commit', '-m', 'First');
  writeFileSync(join(cwd, 'api/book.json'), JSON.stringify(object({ title: string })));
  const diff = (old) => runCli(['diff', old, 'openapi.json'], { cwd: join(cwd, 'api') });
  for (const old of ['HEAD:api/openapi.json', 'HEAD:./openapi.json', 'HEAD:openapi.json']) {
    expect(await diff(old)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Book.title is no longer required'),
    });
  }
  expect(await diff('gone:openapi.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('git knows no "gone"'),
  });
  expect(await diff('HEAD:none.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('There is no file api/none.json in HEAD'),
  });
});

test('a referenced file that one side lacks stops the run', async () => {
  const { diff } = project({ 'broken.json': withBook({ $ref: 'gone.json' }) });
  expect(await diff('old.json', 'broken.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('one lacks a referenced file'),
  });
});
