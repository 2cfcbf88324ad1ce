// The grant types of the token endpoint (RFC 6749, sections 4.1.3, 4.3, 4.4 and 6).
import type { Client } from '../settings.ts';
import { findToken, type Grant, redeem, type TokenRecord } from '../tokens.ts';
import { OAuthError, type ProviderRequest } from './messages.ts';
import { grantAccess, readScopes } from './new-grant.ts';
import { checkVerifier } from './pkce.ts';

export interface Granted {
  grant: Grant;
  /** What the refresh token is for. A client that acts for itself gets none. */
  refreshGrant?: Grant;
  nonce?: string;
}

type GrantType = (request: ProviderRequest, client: Client | undefined) => Promise<Granted>;

async function redeemOrThrow(
  { authority, sandbox }: ProviderRequest,
  kind: 'code' | 'refresh',
  token: string,
  check: (record: TokenRecord) => string | undefined,
): Promise<TokenRecord> {
  const redemption = await authority.store.write(sandbox, (draft) =>
    redeem(draft, kind, token, check),
  );
  if (redemption.refusal !== undefined) throw new OAuthError('invalid_grant', redemption.refusal);
  return redemption.record;
}

const exchangeCode: GrantType = async (request, client) => {
  const { parameters } = request;
  if (!client) throw new OAuthError('invalid_request', 'client_id is missing.');
  const redirectUri = parameters.get('redirect_uri');
  const verifier = parameters.get('code_verifier');
  const { grant, binding } = await redeemOrThrow(
    request,
    'code',
    parameters.require('code'),
    ({ grant, binding = {} }) => {
      if (grant.clientId !== client.id) return 'The code was issued to another client.';
      if (binding.redirectUri !== undefined && binding.redirectUri !== redirectUri)
        return 'redirect_uri is not that of the authorization request.';
      return checkVerifier(verifier, binding);
    },
  );
  return { grant, refreshGrant: grant, nonce: binding?.nonce };
};

const refresh: GrantType = async (request, client) => {
  const { authority, sandbox, parameters } = request;
  const token = parameters.require('refresh_token');
  const scopes = readScopes(request);
  const known = await authority.store.read(sandbox, (state) => findToken(state, token));
  const added =
    known?.kind === 'refresh' && known.status === 'active'
      ? scopes?.find((scope) => !known.grant.scopes.includes(scope))
      : undefined;
  if (added !== undefined)
    throw new OAuthError('invalid_scope', `The scope ${added} was not granted at the login.`);
  const { grant } = await redeemOrThrow(request, 'refresh', token, ({ grant: { clientId } }) =>
    client && clientId !== undefined && clientId !== client.id
      ? 'The refresh token was issued to another client.'
      : undefined,
  );
  // The new refresh token keeps all the scopes of the old one.
  return {
    grant: { ...grant, clientId: grant.clientId ?? client?.id, scopes: scopes ?? grant.scopes },
    refreshGrant: grant,
  };
};

const checkPassword: GrantType = async (request, client) => {
  const { authority, sandbox, parameters } = request;
  const account = await authority.checkPassword(
    sandbox,
    parameters.require('username'),
    parameters.require('password'),
  );
  if (!account) throw new OAuthError('invalid_grant', 'The username or password is wrong.');
  const grant = grantAccess(request, account, client);
  return { grant, refreshGrant: grant };
};

const trustClient: GrantType = async (request, client) => {
  if (!client) throw new OAuthError('invalid_client', 'client_id is missing.');
  if (request.authority.clients && client.secret === undefined)
    throw new OAuthError('unauthorized_client', 'Only a client with a secret can act for itself.');
  return { grant: grantAccess(request, undefined, client) };
};

export const GRANT_TYPES = new Map([
  ['authorization_code', exchangeCode],
  ['refresh_token', refresh],
  ['password', checkPassword],
  ['client_credentials', trustClient],
]);
