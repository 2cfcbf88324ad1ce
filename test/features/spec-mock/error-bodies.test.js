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
  [{}, '/notes/x', { code: 0, message: 'string' }],
])('with %j, the documented error for %s is %j', async (options, target, body) => {
  expect((await (await mockOf(SPEC, options)).send(target)).json).toEqual(body);
});
