import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import { integer, listOf, offering } from '../../support/specs.js';

const inYaml = (media) => `openapi: 3.2.0
info: { title: Test, version: '1' }
paths: { /: { get: { responses: { 200: { content: { application/json: ${media} } } } } } }`;
const inJson = (media) =>
  JSON.stringify(offering({ 'application/json': 0 })).replace(':0}', () => `:${media}}`);

const textOf = async (spec) => (await (await mockOf(spec)).send('/')).text;

test.each([
  '{"a":12.0,"b":[0.10,1e3,12],"c":1234567890123456.789,"d":12345678901234567890}',
  '{"note":"costs: 1.50, or \\"[2.50]\\\\","price":2.50}',
  '19.90',
])('the example %s keeps every digit', async (example) => {
  expect(await textOf(inJson(`{"example":${example}}`))).toBe(example);
  expect(await textOf(`// A comment.\n${inJson(`{"example":${example}}`)}`)).toBe(example);
  expect(await textOf(inYaml(`{ example: ${example.replaceAll('":', '": ')} }`))).toBe(example);
});

test.each([
  ['{ type: number, example: 10.50 }', '10.50'],
  ['{ type: integer, example: 007 }', '7'],
  ['{ type: string, example: 007 }', '"007"'],
  ['{ type: string, examples: [1.10] }', '"1.10"'],
  ['{ type: string, example: true }', '"true"'],
  ['{ type: object, example: { b: 1.0 } }', '{"b":1.0}'],
  [`{ type: object, example: '{"b": 2}' }`, '{"b":2}'],
  ['{ type: string, format: int64 }', '"0"'],
])('the property %s is sent as %s', async (schema, text) => {
  expect(await textOf(inYaml(`{ schema: { properties: { a: ${schema} } } }`))).toBe(
    `{"a":${text}}`,
  );
});

test.each([
  [`{ schema: { type: object }, example: '{"a": 1.50}' }`, '{"a": 1.50}'],
  [`{ schema: { type: string }, example: '{"a": 1}' }`, '"{\\"a\\": 1}"'],
  [`{ examples: { one: { serializedValue: '{ "a": 1.50 }' } } }`, '{ "a": 1.50 }'],
])('JSON text in %s is sent as %s', async (media, text) => {
  expect(await textOf(inYaml(media))).toBe(text);
});

test.each([
  ['text/csv', 'id\n3\n'],
  ['application/xml', '<books><id>3</id></books>'],
])('a schema whose example is finished %s sends that text', async (type, example) => {
  expect(await textOf(offering({ [type]: { schema: { ...listOf(integer), example } } }))).toBe(
    example,
  );
});
