// OpenID Connect RP-Initiated Logout 1.0.
import { asString } from '../../../base/json.ts';
import { type Reply, withHeaders } from '../../../core/http/message.ts';
import { formatCookie } from '../cookies.ts';
import type { Client } from '../settings.ts';
import { revokeGrant } from '../tokens.ts';
import { BROWSER_COOKIE, findBrowserGrant, getSubject } from './browser-login.ts';
import { checkRedirect, findClient } from './clients.ts';
import { OAuthError, type ProviderRequest } from './messages.ts';
import { createMessagePage } from './pages.ts';
import { redirect } from './redirect.ts';

/** A client that has listed its addresses may return to any page on their origins. */
function readTarget(request: ProviderRequest, client: Client | undefined): URL | undefined {
  const uri = request.parameters.get('post_logout_redirect_uri');
  if (uri === undefined) return undefined;
  const listed = client?.redirectUris;
  const target = checkRedirect(request, uri, listed?.includes(uri) ? listed : undefined);
  if (listed && !listed.some((other) => new URL(other).origin === target.origin))
    throw new OAuthError('invalid_request', `${uri} is on no origin of the client's redirectUris.`);
  return target;
}

async function endSession(request: ProviderRequest): Promise<Reply> {
  const { authority, sandbox, parameters, exchange } = request;
  const hint = parameters.get('id_token_hint');
  const claims =
    hint === undefined ? undefined : await (await authority.getSigner()).readSigned(hint);
  const clientId = parameters.get('client_id') ?? asString(claims?.aud);
  if (claims && claims.aud !== clientId)
    throw new OAuthError('invalid_request', 'id_token_hint was issued to another client.');
  const client = clientId === undefined ? undefined : findClient(request, clientId);
  if (clientId !== undefined && !client)
    throw new OAuthError('invalid_request', `There is no client "${clientId}" in authClients.`);
  const target = readTarget(request, client);

  // A hint from before a restart has another signature. It must not trap the user.
  const inBrowser = await findBrowserGrant(request);
  const isOtherUser = claims && inBrowser && claims.sub !== (await getSubject(request, inBrowser));
  const grantIds = [asString(claims?.sid), isOtherUser ? undefined : inBrowser?.id];
  await authority.store.write(sandbox, (draft) => {
    for (const id of grantIds) if (id !== undefined) revokeGrant(draft, id);
  });
  const reply = target
    ? redirect(target, 'query', { state: parameters.get('state') })
    : createMessagePage(200, 'Signed out', 'You can close this page.');
  if (isOtherUser) return reply;
  return withHeaders(reply, ['set-cookie', formatCookie(BROWSER_COOKIE, '', exchange.request, 0)]);
}

export function logout(request: ProviderRequest): Promise<Reply> {
  return endSession(request).catch((error) => {
    if (error instanceof OAuthError)
      return createMessagePage(400, 'Cannot sign out', error.message);
    throw error;
  });
}
