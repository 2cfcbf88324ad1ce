import { api, DONE, inPath, integer, json, listOf, object, ok, ref, string } from './specs.js';

const ERROR = { description: 'Refused', ...json(object({ message: string }, ['message'])) };
const OPEN = { security: [] };
const password = { type: 'string', format: 'password', writeOnly: true };

/** An API whose operations demand OAuth scopes. */
export const oauthApi = (flows = {}) =>
  api(
    {
      '/books': {
        get: {
          security: [{ oauth: ['books:read'] }],
          responses: { ...ok(listOf(string)), 401: ERROR },
        },
        post: {
          security: [{ oauth: ['books:write'] }],
          responses: { ...DONE, 401: ERROR, 403: ERROR },
        },
      },
    },
    {
      servers: [{ url: 'https://api.books.example' }],
      components: {
        securitySchemes: {
          oauth: {
            type: 'oauth2',
            flows: {
              authorizationCode: {
                authorizationUrl: 'https://login.books.example/{tenant}/authorize',
                tokenUrl: 'https://login.books.example/connect/token',
                scopes: { 'books:read': 'Read', 'books:write': 'Write' },
              },
              ...flows,
            },
          },
        },
      },
    },
  );

export const JWT_SCHEME = { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' };
export const COOKIE_SCHEME = { type: 'apiKey', in: 'cookie', name: 'sid' };

/** An API with a login of its own, users, and notes that have an author. */
export function notesApi(scheme = JWT_SCHEME, paths = {}) {
  const session = object(
    { accessToken: string, refreshToken: string, expiresIn: integer, user: ref('User') },
    ['accessToken', 'user'],
  );
  const credentials = object({ email: string, password }, ['email', 'password']);
  const note = object({ id: integer, text: string, author: ref('User'), createdBy: string }, [
    'id',
    'author',
  ]);
  const asUser = { ...ok(ref('User')), 401: ERROR };
  return api(
    {
      '/auth/register': {
        post: {
          ...OPEN,
          requestBody: json(object({ email: string, name: string, bio: string, password })),
          responses: { ...ok(session), 409: ERROR },
        },
      },
      '/auth/login': {
        post: {
          ...OPEN,
          requestBody: json(credentials),
          responses: { ...ok(session), 400: ERROR },
        },
      },
      '/auth/refresh': {
        post: {
          ...OPEN,
          requestBody: json(object({ refreshToken: string })),
          responses: { ...ok(session), 401: ERROR },
        },
      },
      '/auth/logout': { post: { responses: DONE } },
      '/me': {
        get: { responses: asUser },
        patch: {
          requestBody: json(object({ email: string, bio: string, password })),
          responses: asUser,
        },
      },
      '/users': { get: { responses: ok(listOf(ref('User'))) } },
      '/users/{id}': { parameters: [inPath('id')], get: { responses: asUser } },
      '/notes': {
        get: { responses: ok(listOf(note)) },
        post: { requestBody: json(object({ text: string })), responses: ok(note) },
      },
      ...paths,
    },
    {
      security: [{ login: [] }],
      components: {
        securitySchemes: { login: scheme },
        schemas: {
          User: object({ id: integer, email: string, name: string, bio: string }, ['id', 'email']),
        },
      },
    },
  );
}

export const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });

export const form = (fields, headers) => ({
  body: new URLSearchParams(fields).toString(),
  headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
});
