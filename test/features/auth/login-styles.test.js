import { expect, test } from 'vitest';
import { bearer, JWT_SCHEME, notesApi } from '../../support/login.js';
import { mockOf } from '../../support/server.js';
import { DONE, json, object, ok, string } from '../../support/specs.js';

const ALICE = { json: { username: 'alice', password: 'password' } };
const LOGIN = {
  requestBody: json(object({ username: string, password: string })),
  responses: ok(object({ token: string })),
};

/** All of these operations inherit the spec's demand for a token. */
function start(paths, scheme = JWT_SCHEME) {
  const spec = notesApi(scheme);
  return mockOf({ ...spec, paths: { '/notes': spec.paths['/notes'], ...paths } }, { auth: true });
}

test.each(['/login', '/auth/jwt-token-auth/', '/Users/AuthenticateByName'])(
  '%s is a login, and needs no token',
  async (path) => {
    const { send } = await start({ [path]: { post: LOGIN } });
    const { token } = (await send(path, ALICE)).json;
    expect((await send('/notes', bearer(token))).status).toBe(200);
    expect((await send(path, { json: { username: 'alice', password: 'no' } })).status).toBe(401);
  },
);

test('a refresh, a check and a revocation are known by their neighbours', async () => {
  const { send } = await start({
    '/login': { post: LOGIN },
    '/security/refresh': { post: { responses: LOGIN.responses } },
    '/auth/ping': { post: { responses: ok(object({ email: string })) } },
    '/auth/revoke': { post: { responses: DONE } },
  });
  const post = (path, token) => send(path, { ...bearer(token), method: 'POST' });
  const { token } = (await post('/security/refresh', (await send('/login', ALICE)).json.token))
    .json;
  expect((await post('/auth/ping', token)).json).toEqual({ email: 'alice@example.com' });
  await post('/auth/revoke', token);
  expect((await send('/notes', bearer(token))).status).toBe(401);
});

test('a sign-in with no password and no token is an ordinary operation', async () => {
  const visit = object({ email: string });
  const { send } = await start({
    '/signin': { post: { requestBody: json(visit), responses: ok(visit) } },
  });
  const request = { ...bearer('alice-key'), json: { email: 'visitor@example.com' } };
  expect((await send('/signin', request)).status).toBe(200);
});

test('a login that has no place for a token sets a cookie, which opens the API', async () => {
  const paths = { '/session': { post: { ...LOGIN, responses: DONE } } };
  const { send } = await start(paths, { type: 'http', scheme: 'basic' });
  const [cookie] = String((await send('/session', ALICE)).headers['set-cookie']).split(';');
  expect((await send('/notes', { headers: { cookie } })).status).toBe(200);
  expect((await send('/notes', { headers: { cookie: `${cookie}x` } })).status).toBe(401);
});

test('where a login is optional, no token passes and a bad one does not', async () => {
  const { send } = await start({
    '/news': { get: { security: [{}, { login: [] }], responses: DONE } },
  });
  expect((await send('/news')).status).toBe(204);
  expect((await send('/news', bearer('stale'))).status).toBe(401);
});

const readCookies = ({ headers }) =>
  headers['set-cookie'].map((line) => line.split(';')[0]).join('; ');

test.each([
  ['an unusual name', { auth: 'alice', password: 'password' }],
  ['no name', { password: 'password' }],
])("a login with %s sets a cookie that fits Swagger 2.0's Cookie header", async (_, fields) => {
  const schema = object(Object.fromEntries(Object.keys(fields).map((name) => [name, string])));
  const paths = { '/auth/login': { post: { requestBody: json(schema), responses: DONE } } };
  const { send } = await start(paths, { type: 'apiKey', in: 'header', name: 'Cookie' });
  const cookie = `theme=dark; ${readCookies(await send('/auth/login', { json: fields }))}`;
  expect((await send('/notes', { headers: { cookie } })).status).toBe(200);
  expect((await send('/auth/login', { json: { ...fields, password: 'no' } })).status).toBe(401);
});

test('a refresh with no body takes the cookie of the login', async () => {
  const { send } = await start({
    '/login': { post: LOGIN },
    '/token/refresh': { post: { responses: LOGIN.responses } },
  });
  const cookie = readCookies(await send('/login', ALICE));
  const { token } = (await send('/token/refresh', { method: 'POST', headers: { cookie } })).json;
  expect((await send('/notes', bearer(token))).status).toBe(200);
});
