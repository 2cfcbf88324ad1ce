import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useChromium } from '../../support/browser.js';
import { ROOT } from '../../support/files.js';
import { serve } from '../../support/http.js';
import { COOKIE_SCHEME, notesApi, oauthApi } from '../../support/login.js';
import { mockOf } from '../../support/server.js';

const open = useChromium();
const LIBRARY = readFileSync(
  join(ROOT, 'node_modules/oidc-client-ts/dist/browser/oidc-client-ts.min.js'),
);

/** Each page of this application has an oidc-client-ts `manager`. */
function serveApplication(authority) {
  const html = `<!doctype html><title>Shop</title><script src="/library.js"></script><script>
    window.manager = new oidc.UserManager({
      authority: '${authority}',
      client_id: 'shop',
      scope: 'openid profile books:read',
      redirect_uri: location.origin + '/callback',
      silent_redirect_uri: location.origin + '/silent',
      post_logout_redirect_uri: location.origin + '/bye',
      loadUserInfo: true,
      automaticSilentRenew: false,
    });
    if (location.pathname === '/silent') manager.signinSilentCallback();
  </script>`;
  return serve(
    createServer(({ url }, response) => {
      const isLibrary = url === '/library.js';
      response
        .setHeader('content-type', isLibrary ? 'text/javascript' : 'text/html')
        .end(isLibrary ? LIBRARY : html);
    }),
  );
}

async function openPicker(options) {
  const mock = await mockOf(oauthApi(), { auth: true, ...options });
  const page = await open(await serveApplication(mock.url));
  await page.evaluate('void manager.signinRedirect()');
  await page.getByRole('heading', { name: 'Sign in to Test' }).waitFor();
  return { mock, page };
}

async function choose(page, name) {
  await page.getByRole('button', { name }).click();
  await page.waitForURL('**/callback?**');
  return page.evaluate('manager.signinRedirectCallback()');
}

test('oidc-client-ts logs in, refreshes and logs out', async () => {
  const { mock, page } = await openPicker();
  const callApi = (token) =>
    page.evaluate(
      async ([url, authorization]) => (await fetch(url, { headers: { authorization } })).status,
      [`${mock.url}/books`, `Bearer ${token}`],
    );
  const user = await choose(page, 'Bob Baker');
  expect(user.profile).toMatchObject({ sub: '2', name: 'Bob Baker' });
  expect(await callApi(user.access_token)).toBe(200);

  const refreshed = await page.evaluate('manager.signinSilent()');
  expect(refreshed.refresh_token).not.toBe(user.refresh_token);
  expect(await callApi(refreshed.access_token)).toBe(200);

  await page.evaluate('void manager.signoutRedirect()');
  await page.waitForURL('**/bye');
  expect(await page.evaluate('manager.getUser()')).toBeNull();
  expect(await callApi(refreshed.access_token)).toBe(401);
  await expect(page.evaluate('manager.signinSilent()')).rejects.toThrow('Nobody is logged in');
});

test('a browser that has logged in gets new tokens in a hidden frame', async () => {
  const { page } = await openPicker();
  await choose(page, 'Carol Carter');
  await page.evaluate('manager.removeUser()');
  expect((await page.evaluate('manager.signinSilent()')).profile.name).toBe('Carol Carter');
});

test("markup in a user's name stays text, and Cancel tells the client", async () => {
  const name = '<img src=x onerror=alert(1)> "Eve"';
  const { page } = await openPicker({ authUsers: [{ username: '"><b>', name }] });
  expect(await page.locator('strong').allTextContents()).toEqual([name]);
  expect(await page.locator('img, b').count()).toBe(0);
  await expect(choose(page, 'Cancel')).rejects.toThrow('The user has cancelled');
});

test('a session cookie works from a page on another port', async () => {
  const mock = await mockOf(notesApi(COOKIE_SCHEME), { auth: true });
  const page = await open(await serveApplication(mock.url));
  const call = (method, path, body) =>
    page.evaluate(
      async ([url, init]) => (await fetch(url, { ...init, credentials: 'include' })).status,
      [
        mock.url + path,
        {
          method,
          body: JSON.stringify(body),
          headers: body && { 'content-type': 'application/json' },
        },
      ],
    );
  await call('POST', '/auth/login', { email: 'bob@example.com', password: 'password' });
  expect(await call('GET', '/me')).toBe(200);
  await call('POST', '/auth/logout');
  expect(await call('GET', '/me')).toBe(401);
});
