import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseDocument } from '../../../src/base/documents/document.ts';
import { runCli, startCli } from '../../support/cli.js';
import { folderWith } from '../../support/files.js';
import { entry, harOf } from '../../support/har.js';
import { backend } from '../../support/http.js';

const BOOK = `# What the shop sells.
type: object
required: [title, price]   # Both since the start.
properties:
    title:   {type: string}
    price:   {type: "number"}

    state:
        enum:
        - new   # Most are.
`;
const toSpec = (schema) => `openapi: 3.0.3
info: {title: Shop, version: 1.0}
paths:
  /books/{id}:
    get:
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      responses:
        200:
          description: OK
          content:
            application/json:
              schema:
${schema.replace(/^(?=.)/gm, ' '.repeat(16))}`;
const fixBook = (text) =>
  text.replace('[title, price]', '[title]').replace(/( +)- new.*\n/, '$&$1- used\n');

const ANSWER = { title: 'Dune', state: 'used' };
const TRAFFIC = harOf(entry('GET /books/1', 200, ANSWER), entry('GET /books/2', 200, ANSWER));

function project(files) {
  const cwd = folderWith({ 'openapi.yaml': toSpec(BOOK), 'calls.har': TRAFFIC, ...files });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  const parse = (name) => parseDocument(name, Buffer.from(read(name))).value;
  return { cwd, read, parse, run: (line) => runCli(line.split(' '), { cwd }) };
}

const startBackend = () => backend(() => ANSWER);

test('a failed check names a command, which changes only the lines that must change', async () => {
  const { run, read } = project();
  const failed = await run('check openapi.yaml calls.har');
  const [, command] = /fix it with: apimock (.*)/.exec(failed.stdout);
  expect((await run(command)).stdout).toContain('Made 2 fixes in openapi.yaml.');
  expect(read('openapi.yaml')).toBe(fixBook(toSpec(BOOK)));
  expect((await run('check openapi.yaml calls.har')).code).toBe(0);
});

test('an overlay has a reason and a count for each action, and grows when it is also an input', async () => {
  const { run, read, parse } = project({
    'more.har': harOf(entry('GET /books/3', 200, { title: null })),
  });
  await run('learn openapi.yaml calls.har --output fix.yaml');
  const first = read('fix.yaml');
  expect((await run('check openapi.yaml calls.har --overlay fix.yaml')).code).toBe(0);
  await run('learn openapi.yaml calls.har --overlay fix.yaml --output fix.yaml');
  expect(read('fix.yaml')).toBe(first);
  await run('learn openapi.yaml more.har --overlay fix.yaml --output fix.yaml');
  expect(parse('fix.yaml').actions.map(({ description }) => description)).toEqual([
    '"price" is optional. Seen in 2 calls.',
    '"state" may also be "used". Seen in 2 calls.',
    '"title" may be null. Seen in 1 call.',
  ]);
  expect(read('openapi.yaml')).toBe(toSpec(BOOK));
});

test('--write reaches a referenced file, and an overlay says that it cannot', async () => {
  const { run, read } = project({ 'openapi.yaml': toSpec('$ref: book.yaml\n'), 'book.yaml': BOOK });
  expect((await run('learn openapi.yaml calls.har -o fix.yaml')).stdout).toContain(
    'an overlay cannot reach book.yaml',
  );
  await run('learn openapi.yaml calls.har --write');
  expect(read('book.yaml')).toBe(fixBook(BOOK));
});

test.each([
  ['learn calls.har', 'learn needs --output FILE.'],
  ['learn openapi.yaml --write', 'learn needs traffic'],
  ['learn calls.har --write', '--write needs a spec'],
  ['learn calls.har -o openapi.yaml', 'openapi.yaml exists, and apimock has not learned it'],
  ['learn openapi.yaml calls.har -o openapi.yaml', 'would overwrite an input'],
  ['learn calls.har -o new.yaml --api-host other.example', 'The hosts are api.example.com.'],
  [
    'learn calls.har -o new.yaml --ignore-path /**',
    'there is no call to learn from. Skipped 2 calls',
  ],
  ['proxy http://127.0.0.1:1 --learn openapi.yaml -p 0', 'openapi.yaml exists'],
])('%s is refused', async (line, message) => {
  const { run, read } = project();
  expect(await run(line)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(read('openapi.yaml')).toBe(toSpec(BOOK));
});

test('a proxy with no spec writes one when it stops, which a mock then serves', async () => {
  const { cwd } = project();
  const proxy = await startCli(['proxy', (await startBackend()).url, '--learn', 'new.yaml'], {
    cwd,
  });
  await proxy.send('/books/1');
  expect(await proxy.stop()).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Wrote new.yaml: 1 operation'),
  });
  const mock = await startCli(['mock', 'new.yaml'], { cwd });
  expect((await mock.send('/books/7')).json).toEqual(ANSWER);
});

test('a failed test names --learn, whose overlay makes it pass', async () => {
  const { run } = project();
  const test = `test openapi.yaml ${(await startBackend()).url}`;
  expect(await run(test)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('run this again with --learn fix.yaml'),
  });
  await run(`${test} --learn fix.yaml`);
  expect((await run(`${test} --overlay fix.yaml`)).code).toBe(0);
});
