import { expect, test, vi } from 'vitest';
import { backend } from '../../support/http.js';
import { mockOf, proxyOf } from '../../support/server.js';
import {
  api,
  boolean,
  inPath,
  integer,
  listOf,
  number,
  object,
  offering,
  ref,
  requiring,
  string,
} from '../../support/specs.js';

const withXml = (schema, xml) => ({ ...schema, xml });
const BOOK = withXml(
  object(
    {
      id: withXml(integer, { attribute: true }),
      title: withXml(string, { name: 'Title', prefix: 'b', namespace: 'urn:books' }),
      inStock: boolean,
      tags: listOf(withXml(string, { name: 'tag' })),
      prices: withXml(listOf(withXml(number, { name: 'price' })), { wrapped: true }),
      note: { ...string, nullable: true },
    },
    ['id', 'title', 'tags'],
  ),
  { name: 'book' },
);
const post = (mock, body, type = 'application/xml') =>
  mock.send('/', { body, headers: { 'content-type': type } });

test.each([
  ['<book id="1"><Title>007</Title></book>', { id: 1, title: '007', tags: [] }],
  [
    `<?xml version="1.0"?>
    <x:book xmlns:x="urn:books" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" id="1">
      <x:Title><![CDATA[a<b]]> &amp; c</x:Title> <inStock> 1 </inStock> <tag>a</tag>
      <prices><price>1.5</price></prices> <note i:nil="true"/>
    </x:book>`,
    { id: 1, title: 'a<b & c', inStock: true, tags: ['a'], prices: [1.5], note: null },
  ],
  [
    Buffer.from(
      '<?xml version="1.0" encoding="ISO-8859-1"?><book id="1"><Title>é</Title></book>',
      'latin1',
    ),
    { id: 1, title: 'é', tags: [] },
  ],
  [
    Buffer.from('\ufeff<book id="1"><Title>é</Title></book>', 'utf16le'),
    { id: 1, title: 'é', tags: [] },
  ],
])('XML is read as its schema says (%#)', async (body, value) => {
  const mock = await mockOf(requiring({ 'application/xml': { schema: BOOK } }));
  expect((await post(mock, body)).status).toBe(204);
  await vi.waitFor(() => expect(mock.exchanges[0].input.body).toEqual(value));
});

test.each([
  ['<book id="x"><Title/></book>', 'body.id: expected an integer'],
  ['<book><id>1</id><Title/></book>', 'body.id: expected a required property'],
  ['<book id="1"><Title/><Title/></book>', 'body.title: expected a string, found an array'],
  ['<book id="1"><Title/><prices><price>x</price></prices></book>', 'body.prices[0]'],
  ['<film id="1"><Title/></film>', 'expected the root element <book>, found <film>'],
  ['<book id="1"><Title></book>', 'a syntax error on line 1'],
  ['<!DOCTYPE book [<!ENTITY a "b">]><book id="1"><Title>&a;</Title></book>', 'a syntax error'],
  ['<a>'.repeat(600), 'nested more than 500'],
  ['{"id":1}', 'a syntax error'],
])('XML that breaks its schema is refused (%#)', async (body, detail) => {
  const mock = await mockOf(requiring({ 'application/xml': { schema: BOOK } }));
  expect((await post(mock, body)).json.detail).toContain(detail);
});

const NULLABLE = { type: ['string', 'null'] };
const Pet = withXml(object({ id: integer }), { name: 'pet' });
const schemas = {
  Pet,
  Tag: object({ id: integer }),
  Cat: { allOf: [ref('Pet'), { xml: { name: 'cat' } }] },
};

test.each([
  [ref('Tag'), { id: 1 }, '<Tag><id>1</id></Tag>'],
  [ref('Cat'), { id: 1 }, '<cat><id>1</id></cat>'],
  [withXml(listOf(ref('Tag')), { name: 'all' }), [{ id: 1 }], '<all><Tag><id>1</id></Tag></all>'],
  [
    object({ a: withXml(string, { nodeType: 'cdata' }) }),
    { a: '<]]>' },
    '<xml><![CDATA[<]]]]><![CDATA[>]]></xml>',
  ],
  [
    object({ a: withXml(object({ b: integer }), { nodeType: 'none' }) }),
    { a: { b: 1 } },
    '<xml><b>1</b></xml>',
  ],
  [
    object({ a: withXml(NULLABLE, { nodeType: 'attribute' }), b: NULLABLE }, ['a', 'b']),
    { a: null, b: null },
    '<xml><b xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"></b></xml>',
  ],
  [
    object({ a: listOf(listOf(integer)) }),
    { a: [[1], [2]] },
    '<xml><a><a>1</a></a><a><a>2</a></a></xml>',
  ],
])(
  'XML is written with the right nodes, and passes its own check (%#)',
  async (schema, example, text) => {
    const rest = { openapi: '3.2.0', components: { schemas } };
    const mock = await mockOf(offering({ 'application/xml': { schema, example } }, rest));
    expect(await mock.send('/')).toMatchObject({ text, violations: [] });
  },
);

test('generated XML passes its own check, whatever its values', async () => {
  const mock = await mockOf(offering({ 'application/xml': { schema: listOf(BOOK) } }));
  for (let seed = 0; seed < 10; seed++) {
    expect((await mock.send(`/?__seed=${seed}&__shape=edge`)).violations).toEqual([]);
  }
});

test("the proxy checks the upstream's XML", async () => {
  const { url } = await backend((_, response) =>
    response.setHeader('content-type', 'application/xml').end('<book id="1"/>'),
  );
  const proxy = await proxyOf(offering({ 'application/xml': { schema: BOOK } }), url);
  expect((await proxy.send('/')).violations).toMatchObject([{ code: 'required' }]);
});

test('a row that is created in XML keeps its values', async () => {
  const content = { 'application/xml': { schema: BOOK }, 'application/json': { schema: BOOK } };
  const paths = {
    '/books': { post: { requestBody: { content }, responses: { 201: { content } } } },
    '/books/{id}': {
      get: { parameters: [inPath('id', integer)], responses: { 200: { content } } },
    },
  };
  const mock = await mockOf(api(paths), { stateful: true });
  const body = '<book id="77"><Title>Emma</Title><tag>a</tag><tag>b</tag></book>';
  await mock.send('/books', { body, headers: { 'content-type': 'application/xml' } });
  expect((await mock.send('/books/77')).json).toMatchObject({ title: 'Emma', tags: ['a', 'b'] });
});
