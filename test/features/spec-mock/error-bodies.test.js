import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';
import { api, inPath, integer, json, listOf, object, ok, string } from '../../support/specs.js';

const NOTE = object({ id: integer, text: string }, ['id']);
const FAILURE = {
  default: {
    description: '',
    ...json(object({ code: integer, message: string }, ['code', 'message'])),
  },
};
const SPEC = api({
  '/notes': {
    get: { responses: ok(listOf(NOTE)) },
    post: { requestBody: json(NOTE), responses: ok(NOTE) },
  },
  '/notes/{id}': {
    get: { parameters: [inPath('id', integer)], responses: { ...ok(NOTE), ...FAILURE } },
  },
});

test.each([
  [{ stateful: true }, '/notes/777', { code: 404, message: 'notes has no item 777.' }],
  [{ dynamic: true }, '/notes/1?__code=409', { code: 409, message: 'Conflict' }],
  [
    { dynamic: true },
    '/notes/x',
    { code: 422, message: 'request path.id: expected an integer, found the string "x"' },
  ],
  [
    {},
    '/notes/x',
    { code: 422, message: 'request path.id: expected an integer, found the string "x"' },
  ],
  [{}, '/notes/1?__code=409', { code: 0, message: 'string' }],
])('with %j, the documented error for %s is %j', async (options, target, body) => {
  expect((await (await mockOf(SPEC, options)).send(target)).json).toEqual(body);
});

const required = (properties) => object(properties, Object.keys(properties));
const messages = { type: 'object', additionalProperties: listOf(string) };
const TOO_LOW = 'expected at least 1, found 0';

test.each([
  [
    'FastAPI',
    required({
      detail: listOf(
        required({ loc: listOf({ anyOf: [string, integer] }), msg: string, type: string }),
      ),
    }),
    {
      detail: [
        { loc: ['body', 'title'], msg: 'is required', type: 'required' },
        { loc: ['body', 'pages'], msg: TOO_LOW, type: 'minimum' },
      ],
    },
  ],
  [
    'JSON:API',
    required({
      errors: listOf(
        required({ status: string, detail: string, source: required({ pointer: string }) }),
      ),
    }),
    {
      errors: [
        { status: '422', detail: 'is required', source: { pointer: '/title' } },
        { status: '422', detail: TOO_LOW, source: { pointer: '/pages' } },
      ],
    },
  ],
  ['a map of fields', messages, { title: ['is required'], pages: [TOO_LOW] }],
  [
    'problem details',
    required({ title: string, status: integer, errors: messages }),
    {
      title: 'Unprocessable Entity',
      status: 422,
      errors: { title: ['is required'], pages: [TOO_LOW] },
    },
  ],
])('an error in the shape of %s names each field at fault', async (_, schema, body) => {
  const book = object({ title: string, pages: { ...integer, minimum: 1 } }, ['title']);
  const responses = { ...ok(book), 422: { description: '', ...json(schema) } };
  const mock = await mockOf(api({ '/books': { post: { requestBody: json(book), responses } } }));
  const reply = await mock.send('/books', { json: { pages: 0 } });
  expect([reply.status, reply.json]).toEqual([422, body]);
});
