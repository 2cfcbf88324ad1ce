import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { runCli, startCli } from '../../support/cli.js';
import { fileWith, folderWith } from '../../support/files.js';
import { backend } from '../../support/http.js';
import { mockOf } from '../../support/server.js';
import { giving, object, string } from '../../support/specs.js';

const CLEAN = `openapi: 3.0.3
info: { title: Café, version: '1' }
paths:
  /menu:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              example: { dish: Crème – 5 €, day: 2024-01-31, id: 9223372036854775807, code: 1_000 }
`;
const ANSWER = '{"dish":"Crème – 5 €","day":"2024-01-31","id":9223372036854775807,"code":"1_000"}';
const AS_JSON = `{"openapi": "3.0.3", "paths": {"/menu": {"get": {"responses": {"200": {"content": {"application/json": {"example": ${ANSWER}}}}}}}}}`;

test.each([
  ['clean YAML', CLEAN],
  ['clean JSON', AS_JSON],
  ['a byte-order mark', `\ufeff${AS_JSON}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['UTF-16, big-endian, with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(CLEAN.replace('–', '\x96').replace('€', '\x80'), 'latin1')],
  [
    'one stray byte in UTF-8',
    Buffer.concat([Buffer.from('# caf\xe9\n', 'latin1'), Buffer.from(CLEAN)]),
  ],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['a numeric version and status', CLEAN.replace('3.0.3', '3.0').replace("'200'", '200')],
  [
    'anchors and merge keys',
    `x-base: &base { dish: Crème – 5 € }\n${CLEAN.replace('{ dish: Crème – 5 €, day', '{ <<: *base, day')}`,
  ],
  ['document markers', `---\n${CLEAN}---\n`],
  ['JSON with comments and a trailing comma', `// menu\n${AS_JSON.replace(/}$/, ', /* end */ }')}`],
])('a spec saved with %s gives the same answer', async (_, content) => {
  const mock = await mockOf(fileWith(content, 'my spéc #1.yaml'));
  expect([(await mock.send('/menu')).text, mock.messages]).toEqual([ANSWER, []]);
});

test.each([
  [`info: {}\n${CLEAN}`, ':3: The key "info" is given twice'],
  [AS_JSON.replace('{', '{"paths": {},\n'), ':2: The key "paths" is given twice'],
])(
  'of a key that is given twice the last counts, with a warning (%#)',
  async (content, warning) => {
    const mock = await mockOf(content);
    expect([(await mock.send('/menu')).text, mock.messages]).toEqual([
      ANSWER,
      [expect.stringContaining(warning)],
    ]);
  },
);

test.each([
  ['', 'spec.yaml is empty'],
  ['<!DOCTYPE html><title>Sign in</title>', 'spec.yaml is an HTML sign-in page'],
  ['openapi: 3.0.3\npaths:\n  /a: [\n  b: }', 'spec.yaml:4: not valid YAML'],
  ['{\n"openapi": "3.0.3"\n"paths": {}}', 'spec.yaml:3: not valid JSON: comma expected'],
  ['a: 1\n<<<<<<< HEAD\nb: 1\n=======\n', 'spec.yaml:2: the file has an unresolved merge conflict'],
  [
    Buffer.from('a: 1\nb: \xcf\xf0\xe8\xe2\xe5\xf2', 'latin1'),
    'spec.yaml:2: this is neither UTF-8 nor Windows-1252',
  ],
  ['name: other', 'It has no "openapi" or "swagger" field'],
  ['info: {}\nopenapi: 4.0.0', 'spec.yaml:2: version 4.0.0 is not supported'],
  [undefined, 'Cannot read spec.yaml: there is no such file'],
])('a document that cannot be used stops the start: %j', async (content, message) => {
  const { code, stderr } = await runCli(['mock', 'spec.yaml'], {
    cwd: folderWith(content === undefined ? {} : { 'spec.yaml': content }),
  });
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('references cross files, and go in circles', async () => {
  const folder = folderWith({
    'openapi.json': giving({ $ref: 'my%20schemas/shelf.yaml' }),
    'my schemas/shelf.yaml': `required: [book]\nproperties:\n  book: { $ref: '../book é.json#/$defs/Book' }`,
    'book é.json': {
      $defs: {
        Book: object({
          title: { $ref: '#title' },
          shelf: { $ref: 'my schemas/shelf.yaml' },
        }),
        Title: { $anchor: 'title', const: 'Emma' },
      },
    },
  });
  const mock = await mockOf(join(folder, 'openapi.json'));
  expect((await mock.send('/')).json).toMatchObject({
    book: { title: 'Emma', shelf: { book: { title: 'Emma' } } },
  });
  expect(mock.messages).toEqual([]);
});

test('a missing target is named once, and the rest is served', async () => {
  const mock = await mockOf(
    giving(
      object({ a: { $ref: '#/components/schemas/Nmae' }, b: { $ref: 'gone.yaml' }, c: string }),
      { Name: string },
    ),
  );
  expect((await mock.send('/')).json.c).toBe('string');
  expect(mock.messages).toEqual([
    expect.stringMatching(
      /:19: The target of \$ref "#\/components\/schemas\/Nmae" is missing.*Did you mean Name\?/,
    ),
    expect.stringMatching(
      /:22: The target of \$ref "gone.yaml" is missing. Cannot read .*gone.yaml: there is no such file/,
    ),
  ]);
});

test('a spec from a URL gets its header on its own origin only, and cannot read local files', async () => {
  const local = pathToFileURL(fileWith({ const: 'local' }, 'local.json')).href;
  const other = await backend(() => ({ const: 'other' }));
  const spec = giving(
    object({
      a: { $ref: 'a.json' },
      b: { $ref: `${other.url}/b.json` },
      c: { $ref: 'moved.json' },
      d: { $ref: local },
    }),
  );
  const home = await backend(({ url, headers }, response) => {
    if (headers['x-token'] !== 's3cret') return response.writeHead(401).end();
    if (url === '/moved.json')
      return response.writeHead(302, { location: `${other.url}/c.json` }).end();
    return url === '/a.json' ? { const: 'home' } : spec;
  });
  expect((await runCli(['mock', `${home.url}/openapi.json`])).stderr).toMatch(
    /answered 401.*--spec-header/,
  );
  const cli = await startCli([
    'mock',
    `${home.url}/openapi.json?token=s3cret`,
    '--spec-header',
    'X-Token: s3cret',
    '-v',
    'debug',
  ]);
  expect((await cli.send('/')).json).toEqual({ a: 'home', b: 'other', c: 'other', d: null });
  expect(other.seen.map(({ headers }) => headers['x-token'])).toEqual([undefined, undefined]);
  await cli.stop();
  expect(cli.output).toContain('cannot refer to local files');
  expect(cli.output).not.toContain('s3cret');
});

test('--watch reloads any file of the spec, and keeps the last good contract', async () => {
  const folder = folderWith({
    'openapi.json': giving({ $ref: 'name.yaml' }),
    'name.yaml': 'const: first',
  });
  const mock = await mockOf(join(folder, 'openapi.json'), { watch: true });
  const edit = async (name, content, message) => {
    mock.messages.length = 0;
    writeFileSync(join(folder, name), content);
    await vi.waitFor(() => expect(mock.messages.at(-1)).toMatch(message), 5000);
    return (await mock.send('/')).json;
  };
  expect(await edit('name.yaml', 'const: second', /Reloaded/)).toBe('second');
  expect(
    await edit('name.yaml', 'const: [', /name.yaml:\d: not valid YAML.*last good version/),
  ).toBe('second');
  expect(
    await edit('openapi.json', '{"openapi": ', /openapi.json:1: not valid JSON.*last good version/),
  ).toBe('second');
  expect(
    await edit(
      'openapi.json',
      JSON.stringify(giving({ $ref: 'new.yaml' })),
      /no such file.*last good version/,
    ),
  ).toBe('second');
  expect(await edit('new.yaml', 'const: third', /Reloaded/)).toBe('third');
});
