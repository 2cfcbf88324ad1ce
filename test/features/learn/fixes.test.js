import { expect, test } from 'vitest';
import { learnFrom } from '../../support/commands.js';
import { entry } from '../../support/har.js';
import {
  api,
  DONE,
  giving,
  inPath,
  inQuery,
  integer,
  json,
  listOf,
  object,
  ok,
  ref,
  string,
} from '../../support/specs.js';

const USER = object({ name: string });
const answering = (...bodies) => bodies.map((body) => entry('GET /', 200, body));

test.each([
  ['3.0.3', string, null, { ...string, nullable: true }],
  ['3.1.0', string, null, { type: ['string', 'null'] }],
  ['3.0.3', ref('User'), null, { allOf: [ref('User')], nullable: true }],
  ['3.1.0', ref('User'), null, { anyOf: [ref('User'), { type: 'null' }] }],
  ['3.1.0', { ...string, enum: ['a'] }, null, { type: ['string', 'null'], enum: ['a', null] }],
  ['3.1.0', { oneOf: [string, integer] }, null, { oneOf: [string, integer, { type: 'null' }] }],
  ['3.1.0', listOf(string), ['a', null], listOf({ type: ['string', 'null'] })],
  ['3.1.0', { enum: ['a'] }, 'b', { enum: ['a', 'b'] }],
  ['3.1.0', { ...integer, maximum: 5 }, 8, { ...integer, maximum: 8 }],
  ['3.0.3', { ...integer, minimum: 0, exclusiveMinimum: true }, 0, { ...integer, minimum: 0 }],
  ['3.1.0', { ...integer, exclusiveMinimum: 0 }, -2, { ...integer, minimum: -2 }],
  ['3.1.0', { ...string, maxLength: 2 }, 'four', { ...string, maxLength: 4 }],
  ['3.0.3', { ...integer, format: 'int32' }, 2 ** 40, { ...integer, format: 'int64' }],
  [
    '3.0.3',
    object({ a: string, b: string }, ['a', 'b']),
    { a: '' },
    object({ a: string, b: string }, ['a']),
  ],
  ['3.0.3', object({ a: string, b: string }, ['a', 'b']), {}, object({ a: string, b: string })],
  [
    '3.0.3',
    object({ a: string }),
    { a: '', b: 1 },
    object({ a: string, b: { ...integer, example: 1 } }),
  ],
])('in %s, %j with %j becomes %j', async (version, before, value, after) => {
  const build = (schema) =>
    giving(listOf(ref('Item')), { Item: object({ value: schema }), User: USER }, version);
  const { spec, remaining, again } = await learnFrom(build(before), answering([{ value }]));
  expect([spec, remaining, again]).toEqual([build(after), [], []]);
});

test.each([
  [integer, '5', 'conflict of types'],
  [{ enum: ['a'] }, 5, 'conflict of types'],
  [{ ...string, format: 'date' }, 'soon', 'a wrong format'],
  [{ ...string, pattern: '^a' }, 'b', 'no small change to "pattern"'],
  [{ ...string, writeOnly: true }, 'x', 'may be a leak'],
  [object({ id: integer }, ['id']), { error: 'x' }, 'something else'],
  [
    { oneOf: [object({ a: string }, ['a']), object({ b: string }, ['b'])] },
    {},
    'no branch of a union',
  ],
  [{ enum: ['a'] }, 'ghp_0123456789abcdefghijklmnopqrstuvwxyz', 'may be a credential'],
])('%j with %j is listed, and not applied', async (schema, value, reason) => {
  const before = giving(object({ value: schema }));
  const { spec, unfixed } = await learnFrom(before, answering({ value }));
  expect([spec, unfixed[0].reason]).toEqual([before, expect.stringContaining(reason)]);
});

test('a new property goes to the child, and not to the parent that others share', async () => {
  const build = (own) =>
    giving(ref('Dog'), {
      Pet: object({ name: string }),
      Dog: { allOf: [ref('Pet'), object(own)] },
    });
  const { spec } = await learnFrom(
    build({ breed: string }),
    answering({ name: 'Rex', barks: true }),
  );
  expect(spec).toEqual(build({ breed: string, barks: { type: 'boolean' } }));
});

test('a request loosens the spec only if the API has accepted it, and never its security', async () => {
  const post = {
    parameters: [{ ...inQuery('mode'), required: true }],
    requestBody: json(object({ a: string, b: string }, ['a', 'b'])),
    responses: { ...DONE, 400: { description: '' } },
    security: [{ key: [] }],
  };
  const before = api(
    { '/': { post } },
    { components: { securitySchemes: { key: { type: 'http', scheme: 'bearer' } } } },
  );
  const { fixes, unfixed } = await learnFrom(before, [
    entry('POST /?page=2', 204, undefined, { json: { a: '' } }),
    entry('POST /?mode=x', 400, undefined, {
      json: { b: '' },
      headers: { Authorization: 'Bearer abc' },
    }),
  ]);
  expect(fixes.map(({ reason }) => reason)).toEqual([
    '"mode" is optional',
    '"b" is optional',
    'POST / takes the parameter "page"',
  ]);
  expect(unfixed.map(({ reason }) => reason)).toEqual([
    'traffic never weakens the security of a spec',
  ]);
});

const SCHEMAS = {
  Book: object({ id: integer, title: string }),
  Problem: object({ detail: string }),
};
const NEW_TRAFFIC = [
  entry('GET /v1/books/1', 404, { detail: 'Gone' }),
  entry('PUT /v1/books/1', 200, { id: 1, title: 'A' }, { json: { title: 'A' } }),
  entry('GET /v1/books/1/reviews?stars=5', 200, [
    { stars: 5, text: null },
    { stars: 4, text: 'Fine' },
  ]),
];

test('new statuses and operations take the names and the schemas that the spec has', async () => {
  const get = { parameters: [inPath('isbn', integer)], responses: ok(ref('Book')) };
  const before = api(
    { '/books/{isbn}': { get } },
    { servers: [{ url: '/v1' }], components: { schemas: SCHEMAS } },
  );
  const { spec, remaining, again } = await learnFrom(before, NEW_TRAFFIC);
  expect([remaining, again]).toEqual([[], []]);
  expect(spec.paths).toMatchObject({
    '/books/{isbn}': {
      get: { responses: { 404: json(ref('Problem')) } },
      put: { responses: ok(ref('Book')) },
    },
    '/books/{isbn}/reviews': { get: { responses: ok(listOf(ref('Review'))) } },
  });
  expect(spec.components.schemas.Review.properties.text).toEqual({
    ...string,
    example: 'Fine',
    nullable: true,
  });
});

test('a Swagger 2.0 spec gets Swagger 2.0', async () => {
  const get = {
    parameters: [{ name: 'isbn', in: 'path', required: true, type: 'integer' }],
    responses: { 200: { description: '' } },
  };
  const before = {
    swagger: '2.0',
    info: { title: 'T', version: '1' },
    basePath: '/v1',
    paths: { '/books/{isbn}': { get } },
    definitions: SCHEMAS,
  };
  const { spec, remaining, again } = await learnFrom(before, NEW_TRAFFIC);
  expect([remaining, again]).toEqual([[], []]);
  expect(spec.paths['/books/{isbn}'].put.parameters[1]).toMatchObject({
    in: 'body',
    schema: { $ref: '#/definitions/BookInput' },
  });
  expect(spec.definitions.Review.properties.text['x-nullable']).toBe(true);
});

test('traffic with none of the known operations is learned, without the API key as a parameter', async () => {
  const securitySchemes = { key: { type: 'apiKey', in: 'header', name: 'X-Shop' } };
  const before = api({ '/': { get: { responses: DONE } } }, { components: { securitySchemes } });
  const { spec } = await learnFrom(before, [
    entry('GET /stats', 204, undefined, { headers: { 'X-Shop': 'abc' } }),
  ]);
  expect(spec.paths['/stats'].get).toEqual({
    operationId: 'listStats',
    responses: { 204: { description: 'No Content' } },
    security: [{ key: [] }],
  });
});

test('a word in place of a numeric id is a new operation, and leaves the schema of the item alone', async () => {
  const get = {
    parameters: [inPath('id', integer)],
    responses: ok(object({ id: integer }, ['id'])),
  };
  const { spec, remaining } = await learnFrom(api({ '/books/{id}': { get } }), [
    entry('GET /books/search', 200, { hits: 1 }),
  ]);
  expect([Object.keys(spec.paths), spec.paths['/books/{id}'], remaining]).toEqual([
    ['/books/{id}', '/books/search'],
    { get },
    [],
  ]);
});
