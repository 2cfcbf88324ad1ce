import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/files.js';
import { backend } from '../../support/http.js';
import { mockOf } from '../../support/server.js';
import {
  api,
  giving,
  inQuery,
  integer,
  listOf,
  object,
  offering,
  ok,
  ref,
  string,
  taking,
} from '../../support/specs.js';

async function mockIn(files) {
  return mockOf(join(folderWith(files), 'openapi.json'));
}

const BOOK = { title: 'Emma' };
const FILE = { $ref: 'data/book.json' };
const components = {
  examples: { Emma: { summary: 'A novel', value: BOOK } },
  schemas: { Book: { example: BOOK } },
};

test.each([
  [{ example: FILE }, BOOK],
  [{ examples: { one: { value: FILE } } }, BOOK],
  [{ schema: { example: FILE } }, BOOK],
  [{ example: [FILE, { $ref: '#/components/examples/Emma/value' }] }, [BOOK, BOOK]],
  [{ example: { $ref: '#/components/examples/Emma' } }, BOOK],
  [{ example: { $ref: '#/components/schemas/Book' } }, BOOK],
  [{ example: { $ref: 'data/shelf.json' } }, { value: [BOOK] }],
  [{ example: { note: { $ref: 'data/note.md' } } }, { note: '# A: b: c' }],
])('a $ref in an example is replaced: %j', async (media, expected) => {
  const mock = await mockIn({
    'openapi.json': offering({ 'application/json': media }, { components }),
    'data/book.json': BOOK,
    'data/shelf.json': { value: [{ $ref: 'book.json' }] },
    'data/note.md': '# A: b: c',
  });
  expect([(await mock.send('/')).json, mock.messages]).toEqual([expected, []]);
});

test('a $ref that is data stays as it is, and is not fetched', async () => {
  const { url, seen } = await backend(() => ({}));
  const example = [
    { $ref: `${url}/user.json` },
    { $ref: '../Users/7' },
    { $ref: '#/definitions/a' },
  ];
  const mock = await mockOf(offering({ 'application/json': { example } }));
  expect([(await mock.send('/')).json, seen, mock.messages]).toEqual([example, [], []]);
});

test.each([
  ['gone.json', 'is missing'],
  ['loop.json', 'contains itself'],
])('an example whose $ref to %s is unusable is skipped with a warning', async ($ref, reason) => {
  const mock = await mockIn({
    'openapi.json': offering({ 'application/json': { schema: { const: 1 }, example: { $ref } } }),
    'loop.json': [{ $ref: 'loop.json' }],
  });
  expect([(await mock.send('/')).json, mock.messages]).toEqual([
    1,
    [expect.stringContaining(reason)],
  ]);
});

test('any part of a spec may be in a file of its own', async () => {
  const mock = await mockIn({
    'openapi.json': api(
      { $ref: 'paths/index.json' },
      {
        info: { $ref: 'parts.json#/info' },
        servers: { $ref: 'parts.json#/servers' },
        components: { schemas: { $ref: 'schemas/index.json' } },
      },
    ),
    'parts.json': {
      info: { title: 'Shop' },
      servers: [{ url: '/v1' }],
      'x-kinds': { $ref: 'schemas/kind.json' },
    },
    'paths/index.json': { '/books': { get: { $ref: 'list.json' } } },
    'paths/list.json': {
      parameters: { $ref: 'more.json#/parameters' },
      responses: { $ref: 'more.json#/responses' },
    },
    'paths/more.json': {
      parameters: [inQuery('kind', { $ref: '../parts.json#/x-kinds' })],
      responses: ok({ $ref: '../openapi.json#/components/schemas/Book' }),
    },
    'schemas/index.json': { Book: { properties: { $ref: 'fields.json' } } },
    'schemas/fields.json': { kind: { $ref: 'kind.json' } },
    'schemas/kind.json': { enum: { $ref: 'values.json' } },
    'schemas/values.json': ['novel'],
  });
  expect((await mock.send('/v1/books')).json).toEqual({ kind: 'novel' });
  expect((await mock.send('/v1/books?kind=poem')).status).toBe(422);
  expect([mock.service.contract.apis[0].title, mock.messages]).toEqual(['Shop', []]);
});

test('a document is found by its $self, and is not fetched from there', async () => {
  const { url, seen } = await backend(() => ({}));
  const schema = object({
    a: { $ref: `${url}/shared#/components/schemas/A` },
    b: { $ref: 'shared.json#/components/schemas/A' },
    c: { $ref: `${url}/api#/components/schemas/C` },
  });
  const mock = await mockIn({
    'openapi.json': { ...giving(schema, { C: { const: 2 } }, '3.2.0'), $self: `${url}/api` },
    'shared.json': { $self: `${url}/shared`, components: { schemas: { A: { const: 1 } } } },
  });
  expect([(await mock.send('/')).json, seen]).toEqual([{ a: 1, b: 1, c: 2 }, []]);
});

test('each use of a template fills its $dynamicRef in its own way', async () => {
  const pageOf = (item) => ({
    ...ref('Page'),
    $defs: { item: { $dynamicAnchor: 'item', ...item } },
  });
  const Page = {
    ...object({ items: listOf({ $dynamicRef: '#item' }) }),
    $defs: { item: { $dynamicAnchor: 'item', not: {} } },
  };
  const schemas = { Page, Ids: pageOf(integer), Names: pageOf(ref('Name')), Name: string };
  const both = object({ ids: ref('Ids'), names: ref('Names') });
  const giver = await mockOf(giving(both, schemas));
  const valid = { ids: { items: [0] }, names: { items: ['string'] } };
  expect((await giver.send('/')).json).toEqual(valid);
  const taker = await mockOf(taking(both, schemas, '3.1.0'));
  expect((await taker.send('/', { json: valid })).status).toBe(204);
  expect((await taker.send('/', { json: { names: valid.ids } })).json.detail).toContain(
    'names.items[0]: expected a string',
  );
});

test('a pointer that its own file lacks means the main file, and keys beside a $ref are kept', async () => {
  const pet = {
    oneOf: [ref('Cat')],
    discriminator: { propertyName: 'kind', mapping: { cat: ref('Cat').$ref } },
  };
  const Cat = object({ kind: string, book: { example: { year: 1815, ...FILE } } });
  const mock = await mockIn({
    'openapi.json': giving({ $ref: 'pet.json' }, { Cat }),
    'pet.json': pet,
    'data/book.json': BOOK,
  });
  expect([(await mock.send('/')).json, mock.messages]).toEqual([
    { kind: 'cat', book: { ...BOOK, year: 1815 } },
    [],
  ]);
});
