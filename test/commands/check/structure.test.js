import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { folderWith } from '../../support/files.js';

const filesWith = (openapi, operation) => ({
  'openapi.yaml': `openapi: ${openapi}
info: { title: Shop, version: 1.0, description: { $ref: intro.md } }
paths:
  /books: { $ref: paths/books.yaml }
  /films: { get: { $ref: paths/films.yaml } }
components: { schemas: { $ref: schemas.yaml } }`,
  'intro.md': '# Shop: a: b',
  'paths/books.yaml': `get:\n  responses: { 200: { $ref: ../ok.yaml } }`,
  'paths/films.yaml': `responses: { 200: { $ref: ../ok.yaml } }\n${operation}`,
  'ok.yaml': `description: OK\ncontent: { application/json: { schema: { $ref: 'schemas.yaml#/Book' } } }`,
  'schemas.yaml': `Book: { properties: { sequel: { $ref: '#/Book' } } }`,
});
const check = (files) => runCli(['check', 'openapi.yaml'], { cwd: folderWith(files) });
const VERSIONS = ['3.0.3', '3.1.1', '3.2.0'];

test.each(VERSIONS)('a valid spec of version %s in several files passes', async (version) => {
  const { code, output } = await check(filesWith(version, ''));
  expect([code, output]).toEqual([0, expect.stringContaining('0 errors, 0 warnings')]);
});

test.each(VERSIONS)(
  'a mistake in a referenced file of version %s is reported there',
  async (version) => {
    const { code, output } = await check(filesWith(version, 'sumary: Films'));
    expect(output).toContain(
      'paths/films.yaml:2: "sumary" is not a field that OpenAPI allows here.',
    );
    expect([code, output]).toEqual([1, expect.stringContaining('1 error,')]);
  },
);

test('one wrong field does not make its neighbours unknown', async () => {
  const parameter =
    'parameters: [{ name: a, in: query, style: matrix, explode: true, schema: {} }]';
  const { output } = await check(filesWith('3.1.0', parameter));
  expect(output).toMatch(/films\.yaml:2: "style" is not valid OpenAPI.*found "matrix"/);
  expect(output).toContain('1 error,');
});

test.each([
  [
    'swagger: "2.0"',
    'paths: { /: { get: { responses: { 200: { description: OK, schema: { type: object, requird: [] } } } } } }',
    '"requird" is not a field',
  ],
  [
    'openapi: 3.0.3',
    'paths: {}\ncomponents: { securitySchemes: { a: { type: http, scheme: Bearer, bearerFormat: JWT, in: header } } }',
    '"in" is not a field',
  ],
])('one mistake under %s gives one error', async (version, rest, message) => {
  const { output } = await check({
    'openapi.yaml': `${version}\ninfo: { title: A, version: "1" }\n${rest}`,
  });
  expect([output, output]).toEqual([
    expect.stringContaining(message),
    expect.stringContaining(' 1 error,'),
  ]);
});

test('a type in place of a schema gets a hint, and errors that are not listed are counted', async () => {
  const { output } = await check({
    ...filesWith('3.1.1', ''),
    'schemas.yaml':
      'Book: { properties: { title: string }, required: [a, b, c, d, e, f, g], examples: [{}] }',
  });
  expect(output).toContain('Did you mean "type: string"?');
  expect(output).toContain('Further errors in it: 2.');
});
