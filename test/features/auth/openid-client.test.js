// openid-client is the judge: it checks each reply against the specifications, and each signature.

import { createRemoteJWKSet, jwtVerify } from 'jose';
import * as client from 'openid-client';
import { expect, test } from 'vitest';
import { bearer, oauthApi } from '../../support/login.js';
import { mockOf } from '../../support/server.js';

const REDIRECT_URI = 'http://localhost:5173/callback';

async function start({
  spec = oauthApi(),
  issuerPath = '',
  authentication = client.None(),
  ...options
} = {}) {
  const mock = await mockOf(spec, { auth: true, ...options });
  const execute = [client.allowInsecureRequests, client.enableNonRepudiationChecks];
  const config = await client.discovery(
    new URL(mock.url + issuerPath),
    'shop',
    undefined,
    authentication,
    { execute },
  );
  return { mock, config };
}

async function visit(url) {
  const response = await fetch(url, { redirect: 'manual' });
  return new URL(response.headers.get('location'));
}

async function logIn(config, user, scope = 'openid books:read') {
  const checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
    maxAge: 60,
  };
  const url = client.buildAuthorizationUrl(config, {
    redirect_uri: REDIRECT_URI,
    scope,
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
    login_hint: user,
  });
  return client.authorizationCodeGrant(config, await visit(url), checks);
}

test('the code flow with PKCE gives tokens that open the API and the user info', async () => {
  const { mock, config } = await start();
  const tokens = await logIn(config, 'bob@example.com');
  expect(tokens.claims()).toMatchObject({ sub: '2', aud: 'shop', name: 'Bob Baker' });
  expect(await client.fetchUserInfo(config, tokens.access_token, '2')).toMatchObject({
    email: 'bob@example.com',
    preferred_username: 'bob',
  });

  const keys = createRemoteJWKSet(new URL(config.serverMetadata().jwks_uri));
  const { payload } = await jwtVerify(tokens.access_token, keys, {
    issuer: mock.url,
    audience: 'api.books.example',
  });
  expect(payload).toMatchObject({ sub: '2', scope: 'openid books:read', exp: payload.iat + 3600 });
  expect((await mock.send('/books', bearer(tokens.access_token))).status).toBe(200);
  expect((await mock.send('/__admin/drift')).json.findings).toEqual([]);
});

test('a refresh rotates the token, and may narrow the scopes', async () => {
  const { config } = await start();
  const first = await logIn(config, 'alice', 'openid books:read books:write');
  const second = await client.refreshTokenGrant(config, first.refresh_token, {
    scope: 'books:read',
  });
  expect(second.scope).toBe('books:read');
  expect(second.refresh_token).not.toBe(first.refresh_token);
  const third = await client.refreshTokenGrant(config, second.refresh_token);
  expect([third.scope, third.claims().sub]).toEqual(['openid books:read books:write', '1']);
});

test.each([
  ['Basic credentials', client.ClientSecretBasic],
  ['the body', client.ClientSecretPost],
])('a listed client acts for itself, with its secret in %s', async (_, method) => {
  const authClients = [{ id: 'shop', secret: 'p@ss wörd+1', scopes: ['books:read'] }];
  const { mock, config } = await start({ authClients, authentication: method('p@ss wörd+1') });
  const tokens = await client.clientCredentialsGrant(config, { scope: 'books:read books:write' });
  expect([tokens.scope, tokens.refresh_token]).toEqual(['books:read', undefined]);
  expect(await client.tokenIntrospection(config, tokens.access_token)).toMatchObject({
    active: true,
    sub: 'shop',
    client_id: 'shop',
  });
  expect((await mock.send('/books', bearer(tokens.access_token))).status).toBe(200);
});

test('the password flow gives a configured user their claims and no more than their scopes', async () => {
  const authUsers = [
    { username: 'dana', password: 1234, scopes: 'books:read', claims: { roles: ['editor'] } },
  ];
  const { config } = await start({ authUsers, accessTokenLifetime: '5m' });
  const fields = { username: 'dana', password: '1234', scope: 'openid books:read books:write' };
  const tokens = await client.genericGrantRequest(config, 'password', fields);
  expect(tokens).toMatchObject({ scope: 'openid books:read', expires_in: 300 });
  expect(tokens.claims().roles).toEqual(['editor']);
});

test('the implicit and the hybrid flow give signed ID tokens', async () => {
  const request = {
    redirect_uri: REDIRECT_URI,
    scope: 'openid',
    nonce: 'n-1',
    login_hint: 'carol',
  };
  const { config: implicit } = await start();
  client.useIdTokenResponseType(implicit);
  const claims = await client.implicitAuthentication(
    implicit,
    await visit(client.buildAuthorizationUrl(implicit, request)),
    'n-1',
  );
  expect(claims.preferred_username).toBe('carol');

  const { config: hybrid } = await start();
  client.useCodeIdTokenResponseType(hybrid);
  const tokens = await client.authorizationCodeGrant(
    hybrid,
    await visit(client.buildAuthorizationUrl(hybrid, request)),
    { expectedNonce: 'n-1' },
  );
  expect(tokens.claims().preferred_username).toBe('carol');
});

test('revoking a refresh token ends its session, and revoking an access token only that token', async () => {
  const { config } = await start();
  const isActive = async (token) => (await client.tokenIntrospection(config, token)).active;
  const [first, second] = [await logIn(config, 'alice'), await logIn(config, 'alice')];
  await client.tokenRevocation(config, first.refresh_token);
  await client.tokenRevocation(config, second.access_token);
  await client.tokenRevocation(config, 'never issued');
  const tokens = [first, second].flatMap((each) => [each.access_token, each.refresh_token]);
  expect(await Promise.all(tokens.map(isActive))).toEqual([false, false, false, true]);
});

test('a logout ends the session and returns to the client', async () => {
  const { mock, config } = await start();
  const tokens = await logIn(config, 'alice');
  const fields = {
    id_token_hint: tokens.id_token,
    post_logout_redirect_uri: 'http://localhost:5173/bye',
    state: 's',
  };
  expect((await visit(client.buildEndSessionUrl(config, fields))).href).toBe(
    'http://localhost:5173/bye?state=s',
  );
  expect((await mock.send('/books', bearer(tokens.access_token))).status).toBe(401);
});

test("the issuer has the path of the spec's openIdConnectUrl", async () => {
  const spec = oauthApi();
  const openIdConnectUrl = 'https://sso.example/realms/books/.well-known/openid-configuration';
  spec.components.securitySchemes.oauth = { type: 'openIdConnect', openIdConnectUrl };
  const { mock, config } = await start({ spec, issuerPath: '/realms/books' });
  const tokens = await logIn(config, 'alice');
  expect(tokens.claims().iss).toBe(`${mock.url}/realms/books`);
  expect((await mock.send('/books', bearer(tokens.access_token))).status).toBe(200);
});
