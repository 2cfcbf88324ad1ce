import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import {
  api,
  boolean,
  DONE,
  inQuery,
  integer,
  listOf,
  object,
  offering,
  ok,
  requiring,
  string,
} from '../../support/specs.js';

const FILE = { type: 'string', format: 'binary' };
const JSON_PART = { contentType: 'application/json' };
const file = (text, type, name = 'a.json') => new File([text], name, { type });

function formWith(entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

test.each([
  ['a JSON file', FILE, JSON_PART, file('{"a":1}', 'application/json')],
  [
    'a JSON file in 3.1',
    { ...string, contentMediaType: 'application/json' },
    JSON_PART,
    file('[1]', 'application/json'),
  ],
  [
    'a list in one JSON part',
    listOf(integer),
    undefined,
    file('[1,2]', 'application/json', 'blob'),
  ],
  [
    'a list of strings in one JSON part',
    listOf({ enum: ['é'] }),
    undefined,
    file('["é"]', 'application/json', 'blob'),
  ],
  ['a list as JSON text', listOf(integer), undefined, '[1,2]'],
  [
    'a file for a field that is described by its URL',
    { ...string, format: 'uri' },
    undefined,
    file('x y', 'image/png'),
  ],
])('a real client may upload %s', async (_, schema, encoding, value) => {
  const media = {
    schema: object({ field: schema }, ['field']),
    encoding: encoding && { field: encoding },
  };
  const mock = await mockOf(requiring({ 'multipart/form-data': media }, { openapi: '3.1.0' }));
  const response = await fetch(mock.url, { method: 'POST', body: formWith([['field', value]]) });
  expect([response.status, await response.text()]).toEqual([204, '']);
});

const parts = (...texts) => `${texts.map((text) => `--b\r\n${text}\r\n`).join('')}--b--\r\n`;
const named = (name, rest) => `Content-Disposition: form-data; name="${name}"${rest}`;
const AS_JSON = 'Content-Type: application/json\r\n\r\n';
const META = object({ id: integer }, ['id']);
const EMPTY_INPUT = named(
  'photo',
  '; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n',
);
const PHOTO = {
  schema: object({ photo: FILE }),
  encoding: {
    photo: { contentType: 'image/png', headers: { 'X-Sum': { required: true, schema: integer } } },
  },
};
const POSITIONS = {
  schema: { type: 'array', prefixItems: [META, {}] },
  prefixEncoding: [JSON_PART, { contentType: 'image/*' }],
};
const RELATED = { schema: object({ meta: META, file: FILE }, ['meta', 'file']) };

test.each([
  ['form-data', PHOTO, parts(EMPTY_INPUT), undefined],
  [
    'form-data',
    { schema: object({ photo: FILE }, ['photo']) },
    parts(EMPTY_INPUT),
    'body.photo: expected a required',
  ],
  ['form-data', PHOTO, parts(named('photo', '\r\nX-Sum: 1\r\n\r\nx')), undefined],
  [
    'form-data',
    PHOTO,
    parts(named('photo', '\r\n\r\nx')),
    'body.photo.header.X-Sum: expected a required header',
  ],
  ['mixed', POSITIONS, parts(`${AS_JSON}{"id":1}`, 'Content-Type: image/png\r\n\r\nx'), undefined],
  ['mixed', POSITIONS, parts(`${AS_JSON}{"id":"x"}`), 'body[0].id: expected an integer'],
  [
    'mixed',
    POSITIONS,
    parts(`${AS_JSON}{"id":1}`, `${AS_JSON}1`),
    'expected a part of type image/*',
  ],
  ['mixed', { itemSchema: META }, parts(`${AS_JSON}{"id":1}`, `${AS_JSON}{}`), 'body[1].id'],
  ['related', RELATED, parts(`${AS_JSON}{"id":1}`, 'Content-ID: <a>\r\n\r\nx'), undefined],
  ['related', RELATED, parts(`${AS_JSON}{"id":1}`), 'body.file: expected a required'],
  ['related', RELATED, 'no parts', 'no closing boundary'],
])('the parts of multipart/%s are checked (%#)', async (subtype, media, body, detail) => {
  const mock = await mockOf(requiring({ [`multipart/${subtype}`]: media }, { openapi: '3.2.0' }));
  const { text } = await mock.send('/', {
    body,
    headers: { 'content-type': `multipart/${subtype}; boundary=b` },
  });
  expect(text).toEqual(detail ? expect.stringContaining(detail) : '');
});

test.each([POSITIONS, RELATED, PHOTO])(
  'a multipart answer has parts that pass the check (%#)',
  async (media) => {
    const mock = await mockOf(offering({ 'multipart/mixed': media }, { openapi: '3.2.0' }));
    expect(await mock.send('/')).toMatchObject({
      headers: { 'content-type': 'multipart/mixed; boundary=apimock-boundary' },
      text: expect.stringMatching(/^--apimock-boundary\r\n.*--apimock-boundary--\r\n$/s),
      violations: [],
    });
  },
);

const FORM = 'application/x-www-form-urlencoded';
const BY = {
  oneOf: [
    object({ by: { const: 'id' }, value: integer }),
    object({ by: { const: 'code' }, value: string }),
  ],
};

test.each([
  ['application/octet-stream', FILE, '', 204],
  ['application/json', object({}), '', 422],
  [FORM, object({ a: string }), '', 204],
  [FORM, object({ a: string }, ['a']), '', 422],
  [FORM, object({ a: integer, b: boolean, c: boolean }), 'a=&b=on&c=True', 204],
  [FORM, object({ a: integer }, ['a']), 'a=', 422],
  [FORM, BY, 'by=code&value=12', 204],
  [FORM, BY, 'by=id&value=x', 422],
  ['application/yaml', META, 'id: 1', 204],
  ['application/yaml', META, 'id: x', 422],
  ['text/x-yaml', META, 'id: [', 400],
  ['application/yaml', META, '&a { id: 1, self: *a }', 400],
  ['application/yaml', string, 'a: 1\n---\nb: 2', 204],
])('a body of type %s is judged by its content (%#)', async (type, schema, body, status) => {
  const mock = await mockOf(requiring({ [type]: { schema } }));
  expect((await mock.send('/', { body, headers: { 'content-type': type } })).status).toBe(status);
});

test('an object in the query may be empty, and may mix numbers with digits that are text', async () => {
  const either = (text) => ({
    anyOf: [
      { ...integer, minimum: 100 },
      { ...string, pattern: text },
    ],
  });
  const parameters = [
    { ...inQuery('pageable', object({ page: integer })), required: true },
    {
      ...inQuery('f', object({ count: either('^all$'), code: either('^0') })),
      style: 'deepObject',
    },
  ];
  const mock = await mockOf(api({ '/': { get: { parameters, responses: DONE } } }));
  expect((await mock.send('/?f[count]=500&f[code]=007')).status).toBe(204);
  expect((await mock.send('/?f[count]=5')).status).toBe(422);
});

test("an answer repeats a form's fields, but not its files, and not in place of an example", async () => {
  const requestBody = {
    content: { 'multipart/form-data': { schema: object({ name: string, photo: FILE }) } },
  };
  const answering = (schema) => ({ post: { requestBody, responses: ok(schema) } });
  const mock = await mockOf(
    api({
      '/a': answering(object({ name: string, photo: string })),
      '/b': answering({ example: { id: 1 } }),
    }),
  );
  const body = formWith([
    ['name', 'Emma'],
    ['photo', file('bytes', 'image/png')],
  ]);
  const post = async (path) => (await fetch(mock.url + path, { method: 'POST', body })).json();
  expect([await post('/a'), await post('/b')]).toEqual([
    { name: 'Emma', photo: 'string' },
    { id: 1 },
  ]);
});
