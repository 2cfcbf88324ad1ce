import {
  api,
  DONE,
  inPath,
  inQuery,
  integer,
  json,
  listOf,
  object,
  ok,
  ref,
  string,
} from './specs.js';

const readOnly = (schema) => ({ ...schema, readOnly: true });
const NOT_FOUND = { 404: json(object({ error: string }), { example: { error: 'not found' } }) };
const time = readOnly({ ...string, format: 'date-time' });
const link = { ...string, nullable: true };

const schemas = {
  User: {
    ...object(
      {
        id: readOnly({ ...string, format: 'uuid' }),
        name: string,
        password: { ...string, writeOnly: true },
        role: { enum: ['admin', 'member'], default: 'member' },
      },
      ['id', 'name', 'role'],
    ),
    example: {
      id: '00000000-0000-4000-8000-000000000001',
      name: 'From the example',
      role: 'admin',
    },
  },
  NewUser: object({ name: string, password: string, role: string }, ['name']),
  Post: object(
    {
      postId: readOnly(integer),
      userId: { ...string, format: 'uuid' },
      title: string,
      views: integer,
      tags: listOf(string),
      createdAt: time,
      updatedAt: time,
    },
    ['postId', 'title'],
  ),
  PostSummary: {
    ...object({ postId: integer, title: string, views: integer }, ['postId', 'title']),
    additionalProperties: false,
  },
};

const post = {
  requestBody: json(ref('Post')),
  responses: {
    201: { headers: { Location: { schema: { ...string, format: 'uri' } } }, ...json(ref('Post')) },
  },
};
const patch = {
  content: {
    'application/merge-patch+json': { schema: { type: 'object' } },
    'application/json-patch+json': { schema: listOf({}) },
  },
};
const postQuery = [
  inQuery('limit', integer),
  inQuery('offset', integer),
  inQuery('sort'),
  inQuery('q'),
  inQuery('min_views', integer),
  inQuery('tag'),
];

export const BLOG = api(
  {
    '/users': {
      get: {
        parameters: [inQuery('role'), inQuery('cursor'), inQuery('page_size', integer)],
        responses: ok(
          object({ results: listOf(ref('User')), count: integer, next_cursor: link }, ['results']),
        ),
      },
      post: {
        requestBody: json(object({ user: ref('NewUser') })),
        responses: { 201: json(object({ data: ref('User') })) },
      },
    },
    '/users/{id}': {
      parameters: [inPath('id')],
      get: { responses: { ...ok(object({ data: ref('User') })), ...NOT_FOUND } },
      delete: { responses: { ...DONE, ...NOT_FOUND } },
    },
    '/users/{id}/posts': {
      parameters: [inPath('id')],
      get: { responses: { ...ok(listOf(ref('Post'))), ...NOT_FOUND } },
      post,
    },
    '/posts': {
      get: {
        parameters: postQuery,
        responses: {
          200: {
            headers: { 'X-Total-Count': { schema: integer }, Link: { schema: string } },
            ...json(
              object({
                data: listOf(ref('PostSummary')),
                meta: object({ total: integer, next: link }),
              }),
            ),
          },
        },
      },
      post,
    },
    '/posts/{postId}': {
      parameters: [inPath('postId', integer)],
      get: {
        operationId: 'getPost',
        responses: {
          ...ok(ref('Post')),
          ...NOT_FOUND,
          503: json(object({ error: string }), { example: { error: 'down' } }),
        },
      },
      put: { requestBody: json(ref('Post')), responses: { ...ok(ref('Post')), ...NOT_FOUND } },
      patch: { requestBody: patch, responses: { ...ok(ref('Post')), ...NOT_FOUND } },
      delete: { responses: { ...DONE, ...NOT_FOUND } },
    },
    '/posts/{postId}/share': {
      post: {
        parameters: [inPath('postId', integer)],
        responses: ok(string, { example: 'shared' }),
      },
    },
    '/me': {
      get: { responses: ok(object({ name: string, theme: string })) },
      patch: { requestBody: json({}), responses: DONE },
    },
  },
  { components: { schemas } },
);
