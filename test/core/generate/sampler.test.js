import { sample } from 'openapi-sampler';
import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import {
  api,
  giving,
  inPath,
  integer,
  listOf,
  number,
  object,
  ok,
  ref,
  string,
} from '../../support/specs.js';

const FORMATS = `date-time date time email hostname ipv4 ipv6 uri uri-reference uri-template iri
  uuid password json-pointer relative-json-pointer regex unknown`.split(/\s+/);
const uuid = { ...string, format: 'uuid' };
const SCHEMAS = {
  Pet: object({ id: uuid, name: { ...string, examples: ['Rex'] } }, ['id']),
};

test.each([
  ['plain types', object({ a: string, b: integer, c: number, d: { type: 'boolean' } })],
  ['formats', object(Object.fromEntries(FORMATS.map((format) => [format, { ...string, format }])))],
  ['UUIDs', object({ id: uuid, ownerId: uuid, others: listOf(uuid) })],
  ['string lengths', object({ a: { ...string, minLength: 15 }, b: { ...string, maxLength: 3 } })],
  [
    'bounds',
    object({
      a: { ...integer, minimum: 5 },
      b: { ...integer, maximum: 9 },
      c: { ...number, exclusiveMinimum: 2 },
      d: { ...number, format: 'double' },
    }),
  ],
  [
    'listed values',
    object({
      a: { const: 1 },
      b: { enum: ['x', 'y'], default: 'y' },
      c: { ...integer, default: 7 },
      d: { ...string, examples: ['x'], default: 'y' },
    }),
  ],
  ['nulls', object({ a: {}, b: { type: ['null', 'string'] }, c: { type: ['string', 'null'] } })],
  [
    'array lengths',
    object({
      a: listOf(string),
      b: { ...listOf(integer), minItems: 3 },
      c: { ...listOf(string), maxItems: 0 },
    }),
  ],
  ['an array without items', { type: 'array' }],
  ['a tuple', { type: 'array', prefixItems: [string, integer] }],
  ['a map', { type: 'object', additionalProperties: ref('Pet') }],
  ['entries beside properties', { ...object({ a: string }), additionalProperties: integer }],
  ['allOf', { allOf: [ref('Pet'), object({ age: integer })] }],
  ['unions', object({ a: { oneOf: [ref('Pet'), string] }, b: { anyOf: [integer, string] } })],
])('a static body equals the sample for %s', async (_, schema) => {
  const spec = giving(schema, SCHEMAS);
  const mock = await mockOf(spec);
  const { json, violations } = await mock.send('/');
  expect(json).toEqual(sample(schema, {}, spec));
  expect(violations).toEqual([]);
});

test('only the invalid parts of a sample are replaced', async () => {
  const schema = object({
    id: uuid,
    zip: { ...string, pattern: '^\\d{5}$' },
    step: { ...integer, minimum: 1, multipleOf: 5 },
    size: { ...string, enum: [1, 'small', 'large'], default: 'large' },
  });
  const mock = await mockOf(giving(schema));
  expect((await mock.send('/')).json).toEqual({
    id: sample(schema).id,
    zip: expect.stringMatching(/^\d{5}$/),
    step: 5,
    size: 'large',
  });
});

test('a value from the request replaces the sampled one', async () => {
  const schema = object({ id: { enum: ['a', 'b'] }, ownerId: uuid });
  const get = { parameters: [inPath('id')], responses: ok(schema) };
  const mock = await mockOf(api({ '/pets/{id}': { get } }));
  expect((await mock.send('/pets/b')).json).toEqual({ ...sample(schema), id: 'b' });
});
