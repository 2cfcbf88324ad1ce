import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import {
  api,
  boolean,
  DONE,
  integer,
  json,
  listOf,
  number,
  object,
  string,
} from '../../support/specs.js';

const LIST = [listOf(integer), [3, 4]];
const COLOUR = [object({ r: integer, name: string }, ['r']), { r: 1, name: 'a' }];

async function sendWith(parameter, text) {
  const isPath = parameter.in === 'path';
  const get = { parameters: [{ name: 'p', required: true, ...parameter }], responses: DONE };
  const mock = await mockOf(api({ [isPath ? '/{p}' : '/']: { get } }, { openapi: '3.2.0' }));
  const headers = { header: { P: text }, cookie: { cookie: `other=1; ${text}` } }[parameter.in];
  const inUrl = isPath ? `/${text}` : `/?${text}`;
  const reply = await mock.send(headers ? '/' : inUrl, { headers });
  return { reply, value: [...mock.exchanges[0].input.parameters.values()][0] };
}

test.each([
  ['path', 'simple', false, '3,4', ...LIST],
  ['path', 'simple', false, 'r,1,name,a', ...COLOUR],
  ['path', 'simple', true, 'r=1,name=a', ...COLOUR],
  ['path', 'simple', false, 'a%2Cb,c', listOf(string), ['a,b', 'c']],
  ['path', 'label', false, '.1.5', number, 1.5],
  ['path', 'label', false, '.3,4', ...LIST],
  ['path', 'label', true, '.3.4', ...LIST],
  ['path', 'label', true, '.r=1.name=a', ...COLOUR],
  ['path', 'matrix', false, ';p=3,4', ...LIST],
  ['path', 'matrix', true, ';p=3;p=4', ...LIST],
  ['path', 'matrix', false, ';p=r,1,name,a', ...COLOUR],
  ['path', 'matrix', true, ';r=1;name=a', ...COLOUR],
  ['query', 'form', true, 'p=a+b%26c', string, 'a b&c'],
  ['query', 'form', true, 'p=false', boolean, false],
  [
    'query',
    'form',
    true,
    'p=9223372036854775807',
    { ...integer, format: 'int64' },
    9223372036854775807n,
  ],
  ['query', 'form', true, 'p=007', { anyOf: [{ ...integer, minimum: 10 }, string] }, '007'],
  ['query', 'form', true, 'p=3&p=4', ...LIST],
  ['query', 'form', true, 'p[]=3&p[]=4', ...LIST],
  ['query', 'form', true, 'p=3', { anyOf: [LIST[0], { type: 'null' }] }, [3]],
  ['query', 'form', false, 'p=3,4', ...LIST],
  ['query', 'form', false, 'p=3%2C4', ...LIST],
  ['query', 'form', true, 'r=1&name=a', ...COLOUR],
  ['query', 'form', false, 'p=r,1,name,a', ...COLOUR],
  ['query', 'spaceDelimited', false, 'p=3%204', ...LIST],
  ['query', 'pipeDelimited', false, 'p=3%7C4', ...LIST],
  ['query', 'pipeDelimited', false, 'p=r|1|name|a', ...COLOUR],
  ['query', 'deepObject', true, 'p%5Br%5D=1&p[name]=a', ...COLOUR],
  [
    'query',
    'deepObject',
    true,
    'p[a][0][r]=1',
    object({ a: listOf(COLOUR[0]) }),
    { a: [{ r: 1 }] },
  ],
  ['header', 'simple', false, '3, 4', ...LIST],
  ['header', 'simple', false, 'a%2Cb', listOf(string), ['a%2Cb']],
  ['path', 'spaceDelimited', false, 'a+b%20c', listOf(string), ['a+b', 'c']],
  ['query', 'form', false, 'p=a%2C%20b', { ...listOf(string), maxItems: 1 }, ['a, b']],
  ['query', 'form', true, 'p=a&r=1', object({ p: string, r: integer }), { p: 'a', r: 1 }],
  ['cookie', 'cookie', true, 'p=a%2Cb', string, 'a%2Cb'],
  ['header', 'simple', true, 'r=1,name=a', ...COLOUR],
  ['cookie', 'form', true, 'p=7', integer, 7],
  ['cookie', 'form', false, 'p=3,4', ...LIST],
  ['cookie', 'cookie', true, 'r=1; name=a', ...COLOUR],
])('%s in style %s, explode %s: %s', async (place, style, explode, text, schema, expected) => {
  const { reply, value } = await sendWith({ in: place, style, explode, schema }, text);
  expect([reply.status, value]).toEqual([204, expected]);
});

test.each([
  [{ in: 'query', schema: integer }, 'p=%20', 'query.p: expected an integer, found the string " "'],
  [
    { in: 'query', schema: integer },
    'p=0x10',
    'query.p: expected an integer, found the string "0x10"',
  ],
  [{ in: 'query', schema: integer }, 'p=1&p=2', 'query.p: expected an integer, found an array'],
  [{ in: 'query', schema: integer }, 'q=1', 'query.p: expected a required parameter, found none'],
  [
    { in: 'query', schema: LIST[0], explode: false },
    'p=1,x',
    'query.p[1]: expected an integer, found the string "x"',
  ],
  [
    { in: 'query', schema: COLOUR[0], style: 'deepObject' },
    'p[name]=a',
    'query.p.r: expected a required property, found none',
  ],
  [
    { in: 'query', ...json(COLOUR[0]) },
    'p={"r":"1"}',
    'query.p.r: expected an integer, found the string "1"',
  ],
  [
    { in: 'query', ...json(COLOUR[0]) },
    'p={',
    'query.p: expected JSON, found text that is not JSON',
  ],
  [
    { in: 'path', schema: integer, style: 'label' },
    '5',
    'path.p: expected a value in the label style, found none',
  ],
  [
    { in: 'cookie', schema: integer },
    'p=hunter2',
    'cookie.p: expected an integer, found a string (hidden)',
  ],
  [
    { in: 'querystring', content: { 'application/x-www-form-urlencoded': { schema: COLOUR[0] } } },
    'r=x',
    'query.r: expected an integer, found the string "x"',
  ],
])('%j refuses %s', async (parameter, text, message) => {
  const { reply } = await sendWith(parameter, text);
  expect([reply.status, reply.json.detail]).toEqual([422, `request ${message}`]);
});

const asForm = (schema, encoding) => ({
  content: { 'application/x-www-form-urlencoded': { schema, encoding } },
});

test.each([
  [{ in: 'query', allowEmptyValue: true, schema: LIST[0] }, 'p='],
  [{ in: 'query', allowEmptyValue: true, ...json(COLOUR[0]) }, 'p='],
  [
    { in: 'querystring', ...asForm(object({ ids: LIST[0] }), { ids: { explode: false } }) },
    'ids=1,2',
  ],
  [{ in: 'querystring', required: false, ...asForm(COLOUR[0]) }, ''],
])('%j accepts "%s"', async (parameter, text) => {
  expect((await sendWith(parameter, text)).reply.status).toBe(204);
});

test('Swagger 2.0 has lists in lists, and fields that may be empty', async () => {
  const parameters = [
    { name: 'p', in: 'query', required: true, collectionFormat: 'pipes', ...listOf(LIST[0]) },
    { name: 'n', in: 'formData', allowEmptyValue: true, ...integer },
  ];
  const mock = await mockOf({
    swagger: '2.0',
    paths: { '/': { post: { parameters, responses: DONE } } },
  });
  const post = (body) =>
    mock.send('/?p=1,2|3', {
      body,
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    });
  expect([(await post('n=')).status, (await post('n=x')).status]).toEqual([204, 422]);
  expect([...mock.exchanges[0].input.parameters.values()]).toEqual([[[1, 2], [3]]]);
});

const securitySchemes = {
  key: { type: 'apiKey', in: 'query', name: 'key' },
  tenant: { type: 'apiKey', in: 'cookie', name: 'tenant' },
  basic: { type: 'http', scheme: 'Basic' },
  oauth: { type: 'oauth2', flows: {} },
};

test.each([
  [[{ key: [], tenant: [] }], '/?key=1', { cookie: 'tenant=a' }, 204],
  [[{ key: [], tenant: [] }], '/?key=1', {}, 401],
  [[{ key: [] }, { oauth: [] }], '/', { authorization: 'bearer t' }, 204],
  [[{ key: [] }, { oauth: [] }], '/', { authorization: 'Bearer' }, 401],
  [[{ key: [] }, {}], '/', {}, 204],
  [[], '/', {}, 204],
  [undefined, '/', { authorization: 'Basic YTpi' }, 204],
  [undefined, '/', { authorization: 'Basic YWI=' }, 401],
])('security %j with %s and %j gives %i', async (security, target, headers, status) => {
  const mock = await mockOf(
    api(
      { '/': { get: { security, responses: DONE } } },
      { security: [{ basic: [] }], components: { securitySchemes } },
    ),
  );
  const reply = await mock.send(target, { headers });
  expect(reply.status).toBe(status);
  if (status === 401 && !security)
    expect(reply.headers['www-authenticate']).toBe('Basic realm="*"');
});
