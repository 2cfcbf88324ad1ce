import { describe, expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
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

const answering = (responses, options, rest) =>
  mockOf(api({ '/': { get: { responses, ...rest } } }, { openapi: '3.2.0' }), options);
const named = (examples) => ({
  examples: Object.fromEntries(Object.entries(examples).map(([name, value]) => [name, { value }])),
});
const saying = (example) => json(string, { example });

test.each([
  [{ 404: saying('a'), 202: saying('b'), 201: saying('c') }, undefined, 201, 'c'],
  [{ 404: saying('a'), '2XX': saying('b') }, undefined, 200, 'b'],
  [{ 404: saying('a'), default: saying('b') }, undefined, 200, 'b'],
  [{ 404: saying('a') }, undefined, 404, 'a'],
  [{ 200: saying('a'), '4XX': saying('b'), default: saying('c') }, 'code=418', 418, 'b'],
  [{ 200: saying('a'), default: saying('c') }, 'respond-async, code="503"', 503, 'c'],
  [{ 200: json(string, named({ one: 'a', 'number two': 'b' })) }, 'example="number two"', 200, 'b'],
  [{ 200: saying('a'), 404: json(string, named({ gone: 'b' })) }, 'example=gone', 404, 'b'],
])('of %j, Prefer %s chooses %i', async (responses, prefer, status, body) => {
  const mock = await answering(responses);
  expect(await mock.send('/', { headers: prefer ? { prefer } : {} })).toMatchObject({
    status,
    json: body,
  });
});

test('a preference that cannot be met lists what is available', async () => {
  const mock = await answering({ 200: json(string, named({ plain: 'a' })) });
  expect((await mock.send('/?__code=500')).json).toMatchObject({
    status: 404,
    detail: 'GET / has no 500 response. Available: 200.',
  });
  expect((await mock.send('/?__example=plian')).json.detail).toContain('Did you mean plain?');
  expect((await mock.send('/?__shape=huge')).json).toMatchObject({
    status: 422,
    detail: expect.stringContaining('minimal, maximal or edge'),
  });
});

test.each([
  [undefined, 'application/json', '{"id":1,"tags":["a<b"]}'],
  [
    'text/*;q=0.1, application/xml',
    'application/xml',
    '<book id="1"><tags><tag>a&lt;b</tag></tags></book>',
  ],
  ['text/plain', 'text/plain; charset=utf-8', 'é'],
  ['application/jsonl', 'application/jsonl', '7\n7\n7\n7\n7\n'],
  ['application/pdf', 'application/pdf', '%PDF'],
  ['image/png', 'application/problem+json', expect.stringContaining('NOT_ACCEPTABLE')],
])('Accept %s gets %s', async (accept, type, text) => {
  const tags = { ...listOf({ const: 'a<b', xml: { name: 'tag' } }), xml: { wrapped: true } };
  const schema = {
    ...object({ id: { const: 1, xml: { attribute: true } }, tags }),
    xml: { name: 'book' },
  };
  const content = {
    'application/xml': { schema },
    'application/json': { schema },
    'text/plain': { example: 'é' },
    'application/jsonl': { itemSchema: { const: 7 } },
    'application/pdf': { example: '%PDF' },
  };
  const mock = await answering({ 200: { content } });
  expect(await mock.send('/', { headers: accept ? { accept } : {} })).toMatchObject({
    headers: { 'content-type': type },
    text,
  });
});

test('documented headers are sent, and none can break the message', async () => {
  const headers = {
    'X-Limit': { schema: { ...integer, minimum: 5 } },
    'X-Note': { example: 'a\r\nX-Evil: 1' },
    'Content-Length': { example: 1 },
    'Content-Encoding': { example: 'gzip' },
  };
  const reply = await (await answering({ 200: { headers, ...saying('hello') } })).send('/');
  expect(reply).toMatchObject({
    json: 'hello',
    headers: { 'x-limit': '5', 'x-note': 'a%0D%0AX-Evil: 1' },
  });
  expect(reply.headers['content-encoding']).toBeUndefined();
});

test("an invalid request gets the operation's own error, unless validation is off", async () => {
  const responses = { 200: saying('fine'), 400: saying('bad') };
  const rest = { parameters: [inQuery('n', integer)] };
  expect(await (await answering(responses, {}, rest)).send('/?n=x')).toMatchObject({
    status: 400,
    json: 'bad',
    violations: [{ location: ['request', 'query', 'n'], severity: 'Error', code: 'type' }],
  });
  expect(
    await (await answering(responses, { validateRequest: false }, rest)).send('/?n=x'),
  ).toMatchObject({
    json: 'fine',
    violations: [],
  });
  expect(
    (await (await answering({ default: saying('fine') }, {}, rest)).send('/?n=x')).json.type,
  ).toContain('UNPROCESSABLE_ENTITY');
});

test('an example that breaks its schema is served and reported, or replaced, or with --errors a 500', async () => {
  const responses = ok(integer, { example: 'seven' });
  expect(await (await answering(responses)).send('/')).toMatchObject({
    json: 'seven',
    violations: [{ location: ['response', 'body'] }],
  });
  expect((await (await answering(responses, { ignoreExamples: true })).send('/')).json).toBe(0);
  expect((await (await answering(responses, { errors: true })).send('/')).json).toMatchObject({
    status: 500,
    type: 'urn:apimock:error#VIOLATIONS',
  });
});

test('a static sample has the values that Prism gives, where they are valid', async () => {
  const properties = {
    a: string,
    b: { ...string, format: 'email' },
    c: { ...integer, default: 4 },
    d: { ...integer, example: 'wrong', minimum: 2 },
    e: { ...string, writeOnly: true },
  };
  expect((await (await mockOf(giving(object(properties)))).send('/')).json).toEqual({
    a: 'string',
    b: 'user@example.com',
    c: 4,
    d: 2,
  });
});

describe('a request that matches a named example', () => {
  const post = {
    parameters: [
      { ...inQuery('id', integer), ...named({ found: 1, missing: 0 }) },
      { ...inQuery('lang'), ...named({ found: 'en', missing: 'en' }) },
    ],
    requestBody: json(object({ n: integer }), named({ full: { n: 9 }, wrong: { n: 'x' } })),
    responses: {
      200: json(string, named({ usual: 'usual', found: 'found' })),
      404: json(string, named({ missing: 'missing' })),
      409: json(string, named({ full: 'full' })),
      422: json(string, named({ other: 'other', wrong: 'wrong' })),
    },
  };

  test.each([
    ['/?id=1', undefined, 200, 'found'],
    ['/?id=0&lang=en', undefined, 404, 'missing'],
    ['/?id=5&lang=en', undefined, 200, 'usual'],
    ['/?id=0&__code=200', undefined, 200, 'usual'],
    ['/', { n: 9 }, 409, 'full'],
    ['/', { n: 'x' }, 422, 'wrong'],
    ['/', { n: 'y' }, 422, 'other'],
  ])('%s with %j gets %i', async (target, body, status, answer) => {
    const mock = await mockOf(api({ '/': { post } }));
    expect(await mock.send(target, { method: 'POST', json: body })).toMatchObject({
      status,
      json: answer,
    });
  });
});

describe.each([false, true])('with dynamic %s, a generated body echoes', (dynamic) => {
  const Pet = object({
    id: integer,
    ownerId: string,
    name: { ...string, maxLength: 30 },
    status: { enum: ['new', 'sold'] },
    pin: { ...string, writeOnly: true },
  });
  const spec = api(
    {
      '/pets/{petId}': {
        parameters: [inPath('petId')],
        get: { responses: ok(object({ data: ref('Pet') })) },
        put: { requestBody: json({}), responses: ok(ref('Pet')) },
        delete: { responses: DONE },
      },
      '/owners/{id}/pets': {
        get: {
          parameters: [inPath('id'), inQuery('limit', integer), inQuery('status')],
          responses: ok(object({ items: listOf(ref('Pet')), limit: integer })),
        },
      },
      '/written/{id}': {
        get: { parameters: [inPath('id')], responses: ok(ref('Pet'), { example: { id: 1 } }) },
      },
    },
    { components: { schemas: { Pet } } },
  );

  test('the id in the path, with the type of the body', async () => {
    const mock = await mockOf(spec, { dynamic });
    expect((await mock.send('/pets/7')).json.data.id).toBe(7);
    expect((await mock.send('/pets/seven')).json.data.id).toEqual(expect.any(Number));
    expect((await mock.send('/written/7')).json.id).toBe(dynamic ? 7 : 1);
  });

  test('the fields that were sent, where the schema allows', async () => {
    const mock = await mockOf(spec, { dynamic });
    const { json: pet } = await mock.send('/pets/7', {
      method: 'PUT',
      json: { id: 1, name: 'Rex', status: 'lost', pin: '1', extra: 1 },
    });
    expect(pet).toEqual({
      id: 7,
      ownerId: expect.any(String),
      name: 'Rex',
      status: expect.stringMatching(/new|sold/),
    });
  });

  test('the limit, the filters and the parent', async () => {
    const mock = await mockOf(spec, { dynamic });
    const { items, limit } = (await mock.send('/owners/o1/pets?limit=3&status=sold')).json;
    expect([limit, items.length]).toEqual([3, dynamic ? 3 : 1]);
    for (const item of items) expect(item).toMatchObject({ ownerId: 'o1', status: 'sold' });
    expect((await mock.send('/owners/o1/pets?limit=0')).json.items).toEqual([]);
  });
});
