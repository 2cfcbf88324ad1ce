import type { Account } from '../accounts.ts';
import { listAllScopes } from '../schemes.ts';
import type { Client } from '../settings.ts';
import { createGrant, type Grant } from '../tokens.ts';
import { OAuthError, type ProviderRequest } from './messages.ts';

/** This is the grammar of RFC 6749, section 3.3. */
const SCOPE_TOKEN = /^[\x21\x23-\x5b\x5d-\x7e]+$/;

/** Returns undefined if no scope is asked for. */
export function readScopes({ authority, parameters }: ProviderRequest): string[] | undefined {
  const declared = listAllScopes(authority.contract());
  // Some providers have taught their clients commas.
  const scopes = parameters
    .get('scope')
    ?.split(' ')
    .flatMap((scope) => (declared.includes(scope) ? scope : scope.split(',')))
    .filter(Boolean);
  const malformed = scopes?.find((scope) => !SCOPE_TOKEN.test(scope) && !declared.includes(scope));
  if (malformed !== undefined)
    throw new OAuthError('invalid_scope', `The scope ${malformed} is malformed.`);
  return scopes && [...new Set(scopes)];
}

/** Grants those of the requested scopes that both the user and the client may have. */
export function grantAccess(
  request: ProviderRequest,
  account: Account | undefined,
  client: Client | undefined,
): Grant {
  const requested = readScopes(request);
  const scopes = request.authority.chooseScopes(requested, account, client);
  if (requested?.length && scopes.length === 0)
    throw new OAuthError('invalid_scope', 'None of the requested scopes is allowed.');
  return createGrant({
    accountNumber: account?.number,
    clientId: client?.id,
    scopes,
    audience: request.parameters.getAudience(),
    issuer: request.url,
  });
}
