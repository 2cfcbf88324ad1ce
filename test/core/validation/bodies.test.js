import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import {
  api,
  boolean,
  DONE,
  integer,
  listOf,
  object,
  string,
  taking,
} from '../../support/specs.js';

const FORM = 'application/x-www-form-urlencoded';
const accepting = (content, options) =>
  mockOf(
    api(
      { '/': { post: { requestBody: { required: true, content }, responses: DONE } } },
      { openapi: '3.2.0' },
    ),
    options,
  );
const post = (mock, type, body, headers) =>
  mock.send('/', { body, headers: { 'content-type': type, ...headers } });

test('a form is read with the types and styles of its fields', async () => {
  const schema = object({
    n: integer,
    on: boolean,
    tags: listOf(string),
    ids: listOf(integer),
    card: object({ exp: integer }),
    meta: object({ a: integer }),
  });
  const mock = await accepting({
    [FORM]: {
      schema,
      encoding: {
        ids: { explode: false },
        card: { style: 'deepObject' },
        meta: { contentType: 'application/json' },
      },
    },
  });
  expect(
    (await post(mock, FORM, 'n=1&on=true&tags=a+b&ids=1,2&card[exp]=9&meta=%7B%22a%22%3A1%7D'))
      .status,
  ).toBe(204);
  expect(mock.exchanges[0].input.body).toEqual({
    n: 1,
    on: true,
    tags: ['a b'],
    ids: [1, 2],
    card: { exp: 9 },
    meta: { a: 1 },
  });
  expect((await post(mock, FORM, 'card[exp]=soon')).json.detail).toContain(
    'body.card.exp: expected an integer',
  );
});

test('a multipart body is checked part by part, with files as bytes', async () => {
  const schema = object(
    {
      photos: listOf({ ...string, format: 'binary', maxLength: 3 }),
      bed: integer,
      meta: object({ a: integer }),
    },
    ['photos'],
  );
  const mock = await accepting({
    'multipart/form-data': {
      schema,
      encoding: { photos: { contentType: 'image/png, image/gif' } },
    },
  });
  const upload = async (bytes, type, meta) => {
    const body = new FormData();
    body.append('photos', new Blob([Buffer.from(bytes)], { type }), 'a.png');
    body.append('bed', '4');
    body.append('meta', new Blob([meta], { type: 'application/json' }));
    const response = await fetch(mock.url, { method: 'POST', body });
    return response.status === 204 ? 'accepted' : (await response.json()).detail;
  };
  expect(await upload([0xff, 0xfe, 0], 'image/png', '{"a":1}')).toBe('accepted');
  expect(await upload([1, 2, 3, 4], 'image/png', '{"a":1}')).toContain(
    'body.photos[0]: expected at most 3',
  );
  expect(await upload([1], 'text/html', '{"a":1}')).toContain(
    'expected a part of type image/png, image/gif, found text/html',
  );
  expect(await upload([1], 'image/gif', '{"a":"1"}')).toContain('body.meta.a: expected an integer');
  expect((await post(mock, 'multipart/form-data', 'x')).status).toBe(415);
  expect((await post(mock, 'multipart/form-data; boundary=b', 'x')).json.detail).toContain(
    'found no closing boundary',
  );
});

test.each([
  ['application/vnd.a+json', '{"n":1}', 204],
  ['Application/Vnd.A+JSON; charset=utf-8', '\ufeff{"n":1}', 204],
  ['application/vnd.a+json', '{"n":"1"}', 422],
  ['application/vnd.a+json', '{"n":', 400],
  ['application/vnd.a+json', '['.repeat(100_000) + ']'.repeat(100_000), 400],
  ['application/vnd.a+json', '', 422],
  ['text/plain', 'abc', 204],
  ['text/plain', 'abcd', 422],
  ['image/webp', Buffer.from([0xff, 0]), 204],
  ['application/jsonl', '1\n2\n', 204],
  ['application/jsonl', '1\n"2"\n', 422],
  ['application/xml', '<a/>', 415],
])('a body of type %s (case %#)', async (type, body, status) => {
  const mock = await accepting({
    'application/vnd.a+json': { schema: object({ n: integer }) },
    'text/plain': { schema: { ...string, maxLength: 3 } },
    'image/*': {},
    'application/jsonl': { itemSchema: integer },
  });
  expect((await post(mock, type, body)).status).toBe(status);
});

test('a compressed body is checked, and one that is too large is refused', async () => {
  const mock = await mockOf(taking(object({ n: integer })), { maxBody: '1kb' });
  expect(
    (await post(mock, 'application/json', gzipSync('{"n":"x"}'), { 'content-encoding': 'gzip' }))
      .status,
  ).toBe(422);
  expect((await mock.send('/', { json: { text: 'x'.repeat(2000) } })).json).toMatchObject({
    status: 413,
    detail: expect.stringContaining('--max-body'),
  });
});

test("a field's style wins over its content type, and without a style nothing is reserved", async () => {
  const encoding = {
    mail: { contentType: 'text/plain' },
    code: { contentType: 'application/json', explode: true },
  };
  const mock = await accepting({
    [FORM]: { schema: object({ mail: string, code: string }), encoding },
  });
  expect((await post(mock, FORM, 'mail=a@example.com&code=1')).status).toBe(204);
});

test('a part in XML is not judged, and the others still are', async () => {
  const schema = object({ meta: object({ a: integer }, ['a']), n: integer });
  const mock = await accepting({
    'multipart/form-data': { schema, encoding: { meta: { contentType: 'application/xml' } } },
  });
  const part = (name, text) =>
    `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${text}\r\n`;
  const send = (n) =>
    post(
      mock,
      'multipart/form-data; boundary=b',
      `${part('meta', '<a>1</a>')}${part('n', n)}--b--\r\n`,
    );
  expect([(await send('1')).status, (await send('x')).status]).toEqual([204, 422]);
});
