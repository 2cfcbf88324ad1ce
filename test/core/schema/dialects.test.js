import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import { integer, listOf, number, object, ref, string, taking } from '../../support/specs.js';

const pet = (rest) => ({ allOf: [ref('Pet'), rest] });
const SCHEMAS = {
  Short: { ...string, maxLength: 3 },
  Id: { ...integer, readOnly: true },
  Pet: { ...object({ kind: string }, ['kind']), discriminator: { propertyName: 'kind' } },
  Cat: pet(object({ lives: integer }, ['lives'])),
  Dog: pet(object({ tricks: listOf(string) })),
  Tree: object({ children: listOf(ref('Tree')), size: integer }),
};
const verdict = async (openapi, schema, body) => {
  const mock = await mockOf(taking(schema, SCHEMAS, openapi));
  const reply = await mock.send('/', { body, headers: { 'content-type': 'application/json' } });
  return reply.status === 204 ? 'valid' : reply.json.detail.replace('request ', '');
};

test.each([
  ['3.0.3', { ...string, nullable: true }, 'null', 'valid'],
  ['3.0.3', { nullable: true, allOf: [ref('Short')] }, 'null', 'valid'],
  ['3.1.0', { ...string, nullable: true }, 'null', 'body: expected a string, found null'],
  ['3.1.0', { type: ['string', 'null'] }, '1', 'body: expected a string or null, found 1'],
  [
    '3.0.3',
    { ...number, minimum: 0, exclusiveMinimum: true },
    '0',
    'body: expected more than 0, found 0',
  ],
  ['3.0.3', { ...number, minimum: 0, exclusiveMinimum: false }, '0', 'valid'],
  ['3.0.3', { ...ref('Short'), minLength: 2 }, '"a"', 'valid'],
  [
    '3.1.0',
    { ...ref('Short'), minLength: 2 },
    '"a"',
    'body: expected at least 2 characters, found 1',
  ],
  [
    '3.1.0',
    { ...ref('Short'), maxLength: 9 },
    '"abcd"',
    'body: expected at most 3 characters, found 4',
  ],
  ['3.1.0', { allOf: [object({ a: integer })], unevaluatedProperties: false }, '{"a":1}', 'valid'],
  [
    '3.1.0',
    { allOf: [object({ a: integer })], unevaluatedProperties: false },
    '{"b":1}',
    'body.b: expected only the documented properties, found this extra one',
  ],
  ['3.1.0', { if: object({ a: integer }), unevaluatedProperties: false }, '{"a":1}', 'valid'],
  ['3.1.0', { ...string, contentEncoding: 'base64' }, '"%"', 'valid'],
  ['3.0.3', { ...number, multipleOf: 0.01 }, '19.99', 'valid'],
  [
    '3.0.3',
    { ...number, multipleOf: 0.01 },
    '19.991',
    'body: expected a multiple of 0.01, found 19.991',
  ],
  ['3.0.3', { ...integer, format: 'int64' }, '9223372036854775807', 'valid'],
  [
    '3.0.3',
    { ...integer, format: 'int64' },
    '9223372036854775808',
    'body: expected the format int64, found 9223372036854775808',
  ],
  [
    '3.0.3',
    { ...listOf(integer), uniqueItems: true },
    '[9007199254740993,9007199254740992]',
    'valid',
  ],
  ['3.0.3', { allOf: [object({ id: ref('Id') }), { required: ['id'] }] }, '{}', 'valid'],
  [
    '3.0.3',
    {
      required: ['id'],
      oneOf: [object({ id: ref('Id') }, ['a']), object({ id: ref('Id') }, ['b'])],
    },
    '{"a":1}',
    'valid',
  ],
  ['3.0.3', ref('Pet'), '{"kind":"Cat"}', 'body.lives: expected a required property, found none'],
  [
    '3.0.3',
    { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind' } },
    '{"kind":"Cat","lives":9}',
    'valid',
  ],
  [
    '3.0.3',
    { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind' } },
    '{"kind":"Eel"}',
    'body.kind: expected "Cat" or "Dog", found "Eel"',
  ],
  [
    '3.0.3',
    {
      oneOf: [object({ iban: string }, ['iban']), object({ card: string, cvc: integer }, ['card'])],
    },
    '{"card":"1","cvc":"x"}',
    'body.cvc: expected an integer, found the string "x"',
  ],
  [
    '3.0.3',
    ref('Tree'),
    '{"children":[{"children":[{"size":"x"}]}]}',
    'body.children[0].children[0].size: expected an integer, found the string "x"',
  ],
  ['3.0.3', { ...string, pattern: '^[\\w-.]+$' }, '"a-b.c"', 'valid'],
  [
    '3.0.3',
    { ...string, pattern: '(?i)^\\p{Alpha}+\\z' },
    '"aB1"',
    'body: expected a match for (?i)^\\p{Alpha}+\\z, found "aB1"',
  ],
  ['3.0.3', { ...string, pattern: '/^a$/i' }, '"A"', 'valid'],
  [
    '3.0.3',
    { ...string, pattern: '^(a+)+$' },
    `"${'a'.repeat(50)}!"`,
    `body: expected a match for ^(a+)+$, found "${'a'.repeat(50)}!"`,
  ],
  [
    '3.0.3',
    object({}),
    JSON.stringify('{"password":"hunter2"}'),
    'body: expected an object, found the string (hidden)',
  ],
  [
    '3.0.3',
    object({}, ['constructor']),
    '{}',
    'body.constructor: expected a required property, found none',
  ],
  [
    '3.0.3',
    object({ pin: { ...string, format: 'password', enum: ['a'] } }),
    '{"pin":"hunter2"}',
    'body.pin: expected "a", found a string (hidden)',
  ],
])('in %s, %j judges %s', async (openapi, schema, body, expected) => {
  expect(await verdict(openapi, schema, body)).toBe(expected);
});

test('a broken keyword costs only its own check, with one warning that gives its line', async () => {
  const mock = await mockOf(
    taking(object({ a: { ...string, pattern: '(', maxLength: 1 }, b: { type: 'strng' } })),
  );
  expect((await mock.send('/', { json: { a: 'x', b: 1 } })).status).toBe(204);
  expect((await mock.send('/', { json: { a: 'xx', b: 1 } })).status).toBe(422);
  expect(mock.messages).toEqual([
    expect.stringMatching(/openapi.yaml:18: pattern must be a valid regular expression, not "\("/),
    expect.stringMatching(/openapi.yaml:22: type must be a JSON type, not "strng"/),
  ]);
});
