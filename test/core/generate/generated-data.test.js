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

const MODES = [
  '',
  '__seed=1',
  '__seed=2',
  '__seed=3',
  '__shape=minimal',
  '__shape=maximal',
  '__shape=edge',
  '__shape=edge&__seed=2',
];
const tagged = (rest) => ({ allOf: [object({ kind: string }, ['kind']), rest] });
const SCHEMAS = {
  Tree: object({ name: string, parent: ref('Tree'), children: listOf(ref('Tree')) }, [
    'name',
    'children',
  ]),
  Sum: object(
    { left: { oneOf: [ref('Sum'), integer] }, right: { anyOf: [ref('Sum'), { type: 'null' }] } },
    ['left', 'right'],
  ),
  Nest: listOf(ref('Nest')),
  Cat: tagged(object({ lives: integer })),
  Dog: tagged(object({ tricks: integer })),
};

test.each([
  [
    'a pattern with lengths',
    { ...string, pattern: '^[A-Z]+(-\\d+)*$', minLength: 20, maxLength: 21 },
  ],
  ['a pattern with no anchors', { ...string, pattern: 'ab', minLength: 9 }],
  ['a password pattern', { ...string, pattern: '^(?=.*[A-Z])(?=.*\\d)(?=.*[!@#]).{8,}$' }],
  ['a back reference and another script', { ...string, pattern: '^(\\p{Script=Greek}{2})-\\1$' }],
  ['a format with a pattern', { ...string, format: 'date', pattern: '^19\\d\\d-0[1-9]-1\\d$' }],
  ['a format with lengths', { ...string, format: 'email', minLength: 50 }],
  [
    'decimal multiples',
    {
      ...number,
      allOf: [{ multipleOf: 0.03 }, { multipleOf: 0.05 }],
      exclusiveMinimum: 0,
      maximum: 0.2,
    },
  ],
  ['a narrow range', { ...number, exclusiveMinimum: 0.0001, exclusiveMaximum: 0.0002 }],
  [
    'unique items from few',
    { ...listOf({ ...integer, minimum: 1, maximum: 6 }), minItems: 6, uniqueItems: true },
  ],
  ['unique objects', { ...listOf(object({ a: string })), minItems: 4, uniqueItems: true }],
  [
    'overlapping branches',
    {
      oneOf: [
        { ...integer, multipleOf: 2 },
        { ...integer, multipleOf: 3 },
      ],
    },
  ],
  [
    'branches that only require',
    { ...object({ a: integer, b: integer }), oneOf: [{ required: ['a'] }, { required: ['b'] }] },
  ],
  ['branches that require nothing', { oneOf: [object({ a: integer }), object({ b: integer })] }],
  [
    'a discriminator',
    {
      oneOf: [ref('Cat'), ref('Dog')],
      discriminator: { propertyName: 'kind', mapping: { cat: 'Cat' } },
    },
  ],
  [
    'not',
    object(
      { a: { ...string, not: { const: 'string' } }, b: { not: { type: ['string', 'integer'] } } },
      ['a', 'b'],
    ),
  ],
  [
    'properties that exclude each other',
    { ...object({ a: integer, b: integer }), not: { required: ['a', 'b'] } },
  ],
  [
    'if and then',
    {
      ...object({ land: { enum: ['US', 'NL'] }, zip: string }, ['land']),
      if: object({ land: { const: 'US' } }),
      then: object({ zip: { pattern: '^\\d{5}$' } }, ['zip']),
      else: object({ zip: { pattern: '^\\d{4}[A-Z]{2}$' } }),
    },
  ],
  [
    'dependent keys',
    {
      ...object({ a: integer }, ['a']),
      dependentRequired: { a: ['b'] },
      dependentSchemas: { b: object({ c: { const: 1 } }, ['c']) },
    },
  ],
  ['a tuple', { type: 'array', prefixItems: [string, integer], items: false, minItems: 2 }],
  ['contains', { ...listOf(integer), contains: { minimum: 5000 }, minContains: 2, maxContains: 2 }],
  [
    'a map',
    {
      type: 'object',
      propertyNames: { pattern: '^[a-z]{2}$' },
      additionalProperties: integer,
      minProperties: 3,
    },
  ],
  ['recursion', ref('Tree')],
  ['required recursion', ref('Sum')],
  ['a list of itself', ref('Nest')],
])('values are valid in every mode for %s', async (_, schema) => {
  const mock = await mockOf(giving(schema, SCHEMAS));
  for (const mode of MODES)
    expect([mode, await mock.send(`/?${mode}`)]).toMatchObject([
      mode,
      { status: 200, violations: [] },
    ]);
  expect(mock.messages).toEqual([]);
});

test('a schema that nothing satisfies gets the nearest value and one warning', async () => {
  const mock = await mockOf(
    giving(
      object({ n: { ...integer, minimum: 5, maximum: 3 }, skipped: { ...string, enum: [1] } }, [
        'n',
      ]),
    ),
  );
  for (const mode of MODES) expect((await mock.send(`/?${mode}`)).json).toEqual({ n: 5 });
  expect(mock.messages).toEqual([expect.stringMatching(/openapi.yaml:18: No value was found/)]);
});

test('heavily linked schemas give a body of a useful size', async () => {
  const names = Array.from({ length: 12 }, (_, i) => `Kind${i}`);
  const linked = object({
    id: string,
    ...Object.fromEntries(names.map((name) => [name, listOf(ref(name))])),
  });
  const mock = await mockOf(
    giving(ref('Kind0'), Object.fromEntries(names.map((name) => [name, linked]))),
  );
  for (const mode of ['', '__seed=1', '__shape=maximal']) {
    const { json, text } = await mock.send(`/?${mode}`);
    expect(Object.keys(json)).toHaveLength(13);
    expect(text.length).toBeLessThan(150_000);
  }
});

const USER = {
  id: { ...string, format: 'uuid' },
  firstName: string,
  last_name: string,
  email: string,
  avatarUrl: string,
  address: object({ city: string, country: { ...string, maxLength: 2 } }),
  balance: number,
  createdAt: { ...string, format: 'date-time' },
  updatedAt: string,
  vehicle: { ...string, 'x-faker': { 'helpers.arrayElement': [['tram', 'bus']] } },
  nickname: { ...string, 'x-faker': 'no.such' },
};

test('names and formats choose realistic values that agree with each other', async () => {
  const mock = await mockOf(giving({ ...listOf(object(USER)), minItems: 30 }), {
    dynamic: true,
    seed: 1,
  });
  const users = (await mock.send('/')).json;
  for (const user of users) {
    expect(Object.keys(user)).toEqual(Object.keys(USER));
    expect(user.email).toMatch(
      new RegExp(
        `^${user.firstName.toLowerCase().replace(/\W/g, '')}\\.\\w+@example\\.(com|org|net)$`,
      ),
    );
    expect(user).toMatchObject({
      avatarUrl: expect.stringContaining(`${mock.url}/__admin/images/`),
      address: { country: expect.stringMatching(/^[A-Z]{2}$/) },
    });
    expect(user.createdAt < user.updatedAt).toBe(true);
    expect(['tram', 'bus']).toContain(user.vehicle);
  }
  expect(new Set(users.map(({ email }) => email)).size).toBe(30);
  expect(mock.messages).toEqual([expect.stringContaining('faker has no method "no.such"')]);
});

test('a seeded response depends only on the request, and survives spec edits', async () => {
  const paths = (properties) => ({
    '/users/{key}': { get: { parameters: [inPath('key')], responses: ok(object(properties)) } },
  });
  const before = await mockOf(api(paths(USER)), { dynamic: true, seed: 'a' });
  const after = await mockOf(
    api({ '/new': { get: { responses: ok(string) } }, ...paths({ phone: string, ...USER }) }),
    { dynamic: true },
  );
  const [one, two] = [(await before.send('/users/1')).json, (await before.send('/users/2')).json];
  // An image is served by the mock that names it.
  const asFromAfter = (user) => ({
    ...user,
    avatarUrl: user.avatarUrl.replace(before.url, after.url),
  });
  expect(one).not.toEqual(two);
  expect((await after.send('/users/2', { headers: { prefer: 'seed=a' } })).json).toEqual({
    ...asFromAfter(two),
    phone: expect.any(String),
  });
  expect((await after.send('/users/1?__seed=a')).json).toMatchObject(asFromAfter(one));
  expect((await after.send('/users/1?__seed=b')).json).not.toMatchObject(asFromAfter(one));
  expect((await after.send('/users/1')).json).not.toEqual((await after.send('/users/1')).json);
});

test('shapes give minimal, maximal or edge-case bodies', async () => {
  const row = object(
    { id: integer, note: { type: ['string', 'null'], maxLength: 40 }, tags: listOf(string) },
    ['id'],
  );
  const mock = await mockOf(giving(object({ rows: listOf(row), first: row }, ['rows', 'first'])));
  expect((await mock.send('/?__shape=minimal')).json).toEqual({
    rows: [],
    first: { id: expect.any(Number) },
  });
  for (const full of (await mock.send('/?__shape=maximal')).json.rows) {
    expect(full).toEqual({
      id: expect.any(Number),
      note: expect.any(String),
      tags: expect.arrayContaining([expect.any(String)]),
    });
  }
  const pages = await Promise.all(
    [1, 2, 3, 4, 5, 6].map((seed) => mock.send(`/?__shape=edge&__seed=${seed}`)),
  );
  const text = pages.map((page) => page.text).join();
  for (const trait of [
    /"note":null/,
    /"tags":\[\]/,
    /"note":"[^"]{40}"/,
    /[\u0600-\u9fff]/,
    /2147483647/,
  ])
    expect(text).toMatch(trait);
});

test('a number in a format of integers is whole', async () => {
  const mock = await mockOf(giving({ ...listOf({ ...number, format: 'int32' }), minItems: 20 }), {
    dynamic: true,
    seed: 1,
  });
  expect((await mock.send('/')).json.filter((value) => !Number.isInteger(value))).toEqual([]);
});

test('ids differ in a list, also where their example does not end in a number', async () => {
  const id = { ...string, pattern: '^[0-9a-f]{8}-[0-9a-f]{4}$', example: 'abdd1245-7c1d' };
  const rows = { type: 'array', minItems: 5, items: object({ _id: id }, ['_id']) };
  const mock = await mockOf(api({ '/': { get: { responses: ok(rows) } } }), {
    dynamic: true,
    seed: 'a',
  });
  const ids = (await mock.send('/')).json.map((row) => row._id);
  expect(new Set(ids).size).toBe(ids.length);
});

test('an image in the format "url" has a host name, which strict validators want', async () => {
  const schema = object({ image: { ...string, format: 'url' } }, ['image']);
  const mock = await mockOf(api({ '/': { get: { responses: ok(schema) } } }), { dynamic: true });
  const { host, pathname } = new URL((await mock.send('/')).json.image);
  expect(host).toBe(`apimock.localhost:${new URL(mock.url).port}`);
  expect((await mock.send(pathname, { headers: { host } })).status).toBe(200);
});
