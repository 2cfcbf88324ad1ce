import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { runCli, startCli } from '../../support/cli.js';
import { folderWith } from '../../support/files.js';
import { mockOf } from '../../support/server.js';

const HEAD = 'overlay: 1.1.0\ninfo: {title: Test, version: "1"}\nactions:\n';

const SPEC = `openapi: 3.0.3
info: {title: Notes, version: 1.10}
paths:
  /notes:
    get:
      parameters:
        - {name: old, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer}} # The size of a page.
      responses:
        200:
          description: OK
          content:
            application/json:
              schema: {type: object}
`;
const MEDIA = "$.paths['/notes'].get.responses['200'].content['application/json']";
const withExample = (text) =>
  `${HEAD}  - target: ${MEDIA}\n    update: {example: {text: ${text}}}\n`;

function apply(document, actions, ...flags) {
  const cwd = folderWith({ 'doc.yaml': document, 'overlay.yaml': HEAD + actions });
  return runCli(['overlay', 'doc.yaml', 'overlay.yaml', ...flags], { cwd }).then((run) => ({
    ...run,
    cwd,
  }));
}

test.each([
  [
    'merges objects and joins lists',
    'a: {b: [1], c: 1}\n',
    '- {target: $.a, update: {b: [2], c: 2}}',
    'a: {b: [1, 2], c: 2}\n',
  ],
  ['appends to a list', 'a: [1]\n', '- {target: $.a, update: {b: 1}}', 'a: [1, {b: 1}]\n'],
  [
    'replaces plain values',
    'a: {v: 1}\nb: {v: 1}\n',
    '- {target: $..v, update: 1.10}',
    'a: {v: 1.10}\nb: {v: 1.10}\n',
  ],
  [
    'removes several items',
    'a: [1, 2, 3, 4]\n',
    '- {target: "$.a[?@ < 4]", remove: true}',
    'a: [4]\n',
  ],
  [
    'copies a node',
    'a: {x: 1}\nb: {z: 2}\n',
    '- {target: $.b, copy: $.a}',
    'a: {x: 1}\nb: {z: 2, x: 1}\n',
  ],
  [
    'changes one use of an anchor alone',
    'a: &s {x: 1}\nb: *s\n',
    '- {target: $.b.x, update: 2}',
    'a: &s {x: 1}\nb:\n  x: 2\n',
  ],
  [
    'keeps a block of text',
    'a: x\n',
    '- {target: $.a, update: "one\\ntwo\\n"}',
    'a: |\n  one\n  two\n',
  ],
  [
    'treats __proto__ as a key',
    'a: {b: 1}\n',
    '- {target: $.a, update: {__proto__: {c: 1}}}',
    'a: {b: 1, __proto__: {c: 1}}\n',
  ],
])('an overlay %s', async (_, document, actions, expected) => {
  expect(await apply(document, actions)).toMatchObject({ code: 0, stdout: expected, stderr: '' });
});

test.each([
  [
    '- {target: $.a, updates: 1}',
    'overlay.yaml:4: "updates" is not a field of an action. Did you mean update?',
  ],
  ['- {update: 1}', 'overlay.yaml:4: an action needs "target".'],
  ['- {target: $.a, remove: "yes"}', 'overlay.yaml:4: "remove" must be true or false.'],
  [
    '- {target: $.paths./books.get.responses.200, remove: true}',
    "Did you mean $.paths['/books'].get.responses['200']?",
  ],
  [
    '- target: $\n  update:\n    a: [1]',
    'overlay.yaml:6: $.a is an object, and cannot take a list.',
  ],
  ['- {target: $.a, copy: $.none}', '"copy" must select one node, and selects 0.'],
  ['- {target: $.*, update: 1}', 'the target selects an object and a plain value'],
  ['- target: $.a\n  target: $.b', 'overlay.yaml:5: the key "target" is given twice.'],
])('%j is refused with its line', async (actions, message) => {
  const { code, stdout, stderr } = await apply('a: {}\nb: 1\n', actions);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
});

test('a target that matches nothing is a warning, and the document stays byte for byte', async () => {
  const { code, stdout, stderr } = await apply(SPEC, '- {target: $.none, remove: true}');
  expect([code, stdout]).toEqual([0, SPEC]);
  expect(stderr).toContain('overlay.yaml:4: The target $.none matches nothing in doc.yaml.');
});

test('--output writes the syntax of its name, and never over an input', async () => {
  const { cwd } = await apply('v: 1.10\n', '- {target: $, update: {a: 1}}', '--output', 'out.json');
  expect(readFileSync(join(cwd, 'out.json'), 'utf8')).toBe('{\n  "v": 1.10,\n  "a": 1\n}\n');
  const refused = await apply('v: 1\n', '- {target: $}', '--output', 'doc.yaml');
  expect([refused.code, refused.stderr]).toEqual([
    2,
    expect.stringContaining('would overwrite an input'),
  ]);
});

test('findings name the overlay for what it has added, and the right line for what it has moved', async () => {
  const actions = `  - target: $.paths['/notes'].get.parameters[0]
    remove: true
  - target: $.paths['/notes'].get.parameters
    update:
      name: page
      in: query
      schema: {type: boolean}
`;
  const cwd = folderWith({ 'openapi.yaml': SPEC, 'overlay.yaml': HEAD + actions });
  const mock = await startCli(['mock', 'openapi.yaml', '--overlay', 'overlay.yaml'], { cwd });
  await mock.send('/notes?limit=x&page=x');
  const { findings } = (await mock.send('/__admin/drift')).json;
  expect(findings.map(({ place, spec }) => [place, spec])).toEqual([
    ['query.limit', { file: 'openapi.yaml', line: 8 }],
    ['query.page', { file: 'overlay.yaml', line: 10 }],
  ]);
});

test('--watch follows an edit of the overlay, and keeps the last good one', async () => {
  const cwd = folderWith({ 'openapi.yaml': SPEC, 'overlay.yaml': withExample('first') });
  const mock = await startCli(['mock', 'openapi.yaml', '--overlay', 'overlay.yaml', '--watch'], {
    cwd,
  });
  expect((await mock.send('/notes')).json).toEqual({ text: 'first' });
  writeFileSync(join(cwd, 'overlay.yaml'), withExample('second'));
  await vi.waitFor(
    async () => expect((await mock.send('/notes')).json).toEqual({ text: 'second' }),
    15_000,
  );
  writeFileSync(join(cwd, 'overlay.yaml'), `${HEAD}  - nonsense\n`);
  await mock.waitFor(/overlay.yaml:4: an action must be an object/);
  expect((await mock.send('/notes')).json).toEqual({ text: 'second' });
});

test('"extends" aims an overlay at a file that the spec refers to', async () => {
  const folder = folderWith({
    'openapi.yaml': SPEC.replace('{type: object}', '{$ref: note.yaml}'),
    'note.yaml': 'type: object\n',
    'overlay.yaml': `extends: note.yaml\n${HEAD}  - {target: $, update: {example: {text: aimed}}}\n`,
  });
  const mock = await mockOf(join(folder, 'openapi.yaml'), {
    overlay: [join(folder, 'overlay.yaml')],
  });
  expect([(await mock.send('/notes')).json, mock.messages]).toEqual([{ text: 'aimed' }, []]);
});
