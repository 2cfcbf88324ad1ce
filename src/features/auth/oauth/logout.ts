// OpenID Connect RP-Initiated Logout 1.0.
import { asString } from '../../../base/json.ts';
import { type Reply, withHeaders } from '../../../core/http/message.ts';
import { formatCookie } from '../cookies.ts';
import { revokeGrant } from '../tokens.ts';
import { BROWSER_COOKIE, findBrowserGrant } from './authorize.ts';
import { checkRedirect, findClient } from './clients.ts';
import { OAuthError, type ProviderRequest } from './messages.ts';
import { createMessagePage } from './pages.ts';
import { redirect } from './redirect.ts';

async function endSession(request: ProviderRequest): Promise<Reply> {
  const { authority, sandbox, parameters, exchange } = request;
  const hint = parameters.get('id_token_hint');
  const claims =
    hint === undefined ? undefined : await (await authority.getSigner()).readSigned(hint);
  const clientId = parameters.get('client_id') ?? asString(claims?.aud);
  if (claims && claims.aud !== clientId)
    throw new OAuthError('invalid_request', 'id_token_hint was issued to another client.');
  if (clientId !== undefined && !findClient(request, clientId))
    throw new OAuthError('invalid_request', `There is no client "${clientId}" in authClients.`);
  const uri = parameters.get('post_logout_redirect_uri');
  const target = uri === undefined ? undefined : checkRedirect(request, uri, undefined);

  // A hint from before a restart has another signature. It ends no session, and must not trap the user.
  const grantIds = [asString(claims?.sid), (await findBrowserGrant(request))?.id];
  await authority.store.write(sandbox, (draft) => {
    for (const id of grantIds) if (id !== undefined) revokeGrant(draft, id);
  });
  const reply = target
    ? redirect(target, 'query', { state: parameters.get('state') })
    : createMessagePage(200, 'Signed out', 'You can close this page.');
  return withHeaders(reply, ['set-cookie', formatCookie(BROWSER_COOKIE, '', exchange.request, 0)]);
}

export function logout(request: ProviderRequest): Promise<Reply> {
  return endSession(request).catch((error) => {
    if (error instanceof OAuthError)
      return createMessagePage(400, 'Cannot sign out', error.message);
    throw error;
  });
}
