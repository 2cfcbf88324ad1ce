import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/files.js';
import { mockOf } from '../../support/server.js';
import {
  api,
  boolean,
  DONE,
  giving,
  integer,
  json,
  object,
  ok,
  ref,
  string,
  taking,
} from '../../support/specs.js';

const parent = (mapping) => ({
  ...object({ kind: string }, ['kind']),
  discriminator: { propertyName: 'kind', mapping },
});
const child = (base, properties, rest) => ({ allOf: [ref(base), object(properties)], ...rest });
const union = (names, propertyName, mapping) => ({
  oneOf: names.map(ref),
  ...(propertyName && { discriminator: { propertyName, mapping } }),
});
const family = (mapping) => ({
  Pet: parent(mapping),
  Cat: child('Pet', { lives: integer }),
  Dog: child('Pet', { barks: boolean }),
});
const MAPPING = { cat: 'Cat', dog: '#/components/schemas/Dog' };
const leaf = (properties) => object({ kind: string, size: string, ...properties });
const LEAVES = { Cat: leaf({ lives: integer }), Dog: leaf({ barks: boolean }), Fish: leaf({}) };

// Each row has a schema, its components, and the tags of a cat.
const CASES = [
  ['inherited', union(['Cat', 'Dog']), family(), { kind: 'Cat' }],
  ['with an inherited mapping', union(['Cat', 'Dog']), family(MAPPING), { kind: 'cat' }],
  ['repeated without its mapping', union(['Cat', 'Dog'], 'kind'), family(MAPPING), { kind: 'cat' }],
  ['on a parent among its children', union(['Cat', 'Pet', 'Dog']), family(), { kind: 'Cat' }],
  ['on a parent', ref('Pet'), family(MAPPING), { kind: 'cat' }],
  [
    'with tags as Azure writes them',
    ref('Pet'),
    {
      ...family(),
      Cat: child('Pet', { lives: integer }, { 'x-ms-discriminator-value': 'feline' }),
    },
    { kind: 'feline' },
  ],
  [
    'nested',
    union(['Mammal', 'Fish'], 'kind'),
    { ...LEAVES, Mammal: union(['Cat', 'Dog'], 'kind') },
    { kind: 'Cat' },
  ],
  [
    'above a plain union',
    union(['Mammal', 'Fish'], 'kind'),
    { ...LEAVES, Mammal: union(['Cat', 'Dog']), Dog: { ...LEAVES.Dog, required: ['barks'] } },
    { kind: 'Mammal' },
  ],
  [
    'nested, on two properties',
    union(['Mammal', 'Fish'], 'size', { big: 'Mammal' }),
    { ...LEAVES, Mammal: union(['Cat', 'Dog'], 'kind') },
    { size: 'big', kind: 'Cat' },
  ],
];

test.each(CASES)(
  'a discriminator that is %s chooses the branch',
  async (_, schema, schemas, tags) => {
    const mock = await mockOf(taking(schema, schemas));
    expect((await mock.send('/', { json: { ...tags, lives: 9 } })).status).toBe(204);
    expect((await mock.send('/', { json: { ...tags, lives: 'x' } })).json.detail).toMatch(
      /body\.(lives|barks): expected/,
    );
  },
);

test.each(CASES)(
  'a discriminator that is %s is generated validly',
  async (_, schema, schemas, tags) => {
    const mock = await mockOf(giving(schema, schemas, '3.0.3'));
    expect((await mock.send('/')).json).toMatchObject({ ...tags, lives: 0 });
    for (let seed = 0; seed < 8; seed++) {
      expect((await mock.send(`/?__seed=${seed}`)).violations).toEqual([]);
    }
    expect(mock.messages).toEqual([]);
  },
);

test('a parent refuses an unknown tag only if it has a mapping', async () => {
  const statusOf = async (mapping, kind) =>
    (await (await mockOf(taking(ref('Pet'), family(mapping)))).send('/', { json: { kind } }))
      .status;
  expect(await statusOf(MAPPING, 'bird')).toBe(422);
  expect(await statusOf(MAPPING, 'Pet')).toBe(204);
  expect(await statusOf(undefined, 'bird')).toBe(204);
});

test('a component that is a $ref to a file is selected by its own name', async () => {
  const schemas = { Cat: { $ref: 'a.json' }, Dog: { $ref: 'b.json' } };
  const schema = union(['Cat', 'Dog'], 'kind');
  const operations = {
    get: { responses: ok(schema) },
    post: { requestBody: json(schema), responses: DONE },
  };
  const folder = folderWith({
    'openapi.json': api({ '/': operations }, { components: { schemas } }),
    'a.json': LEAVES.Cat,
    'b.json': LEAVES.Dog,
  });
  const mock = await mockOf(join(folder, 'openapi.json'));
  expect((await mock.send('/')).json.kind).toBe('Cat');
  expect((await mock.send('/', { json: { kind: 'Dog', lives: 'x' } })).status).toBe(204);
  expect((await mock.send('/', { json: { kind: 'Dog', barks: 'x' } })).status).toBe(422);
});

test('a plain union inside a discriminated one is also selected by the names of its branches', async () => {
  const schemas = { ...LEAVES, Mammal: { anyOf: [ref('Cat'), ref('Dog')] } };
  const mock = await mockOf(taking(union(['Mammal', 'Fish'], 'kind'), schemas));
  expect((await mock.send('/', { json: { kind: 'Dog' } })).status).toBe(204);
  expect((await mock.send('/', { json: { kind: 'Bird' } })).status).toBe(422);
});

test.each([ref('Pet'), union(['Cat', 'Dog'])])(
  'a family is closed as a whole, as ASP.NET means it (%#)',
  async (schema) => {
    const closed = (part) => ({ ...part, additionalProperties: false });
    const schemas = {
      Pet: closed(parent(MAPPING)),
      Cat: { allOf: [ref('Pet'), closed(object({ lives: integer }))] },
      Dog: closed({ allOf: [ref('Pet')], ...object({ barks: boolean }) }),
    };
    const mock = await mockOf(taking(schema, schemas));
    expect((await mock.send('/', { json: { kind: 'cat', lives: 9 } })).status).toBe(204);
    expect((await mock.send('/', { json: { kind: 'dog', barks: true } })).status).toBe(204);
    expect((await mock.send('/', { json: { kind: 'cat', barks: true } })).json.detail).toContain(
      'body.barks',
    );
    expect((await (await mockOf(giving(schema, schemas, '3.0.1'))).send('/')).json).toEqual({
      kind: 'cat',
      lives: 0,
    });
  },
);

test('a schema that only joins closed schemas is read strictly', async () => {
  const closed = (properties) => ({ ...object(properties), additionalProperties: false });
  const schemas = { A: closed({ a: integer }), B: closed({ b: integer }) };
  const mock = await mockOf(taking({ allOf: [ref('A'), ref('B')] }, schemas));
  expect((await mock.send('/', { json: { a: 1 } })).status).toBe(422);
});
