import type { JsonObject } from '../../base/json.ts';
import type { Caller } from '../../core/exchange/caller.ts';
import type { Authority } from './authority.ts';
import { createRandomToken, type Grant, saveToken } from './tokens.ts';

/** Where a request for tokens has come in. */
export interface Issuer {
  authority: Authority;
  sandbox: string;
  /** The `iss` of the tokens. */
  url: string;
}

export interface IssuedTokens {
  access: string;
  refresh?: string;
  lifetimeMs: number;
  caller: Caller;
}

export const toSeconds = (milliseconds: number): number => Math.floor(milliseconds / 1000);

/** These are the standard claims of OpenID Connect Core, section 5.1, with the user's own. */
export function getUserClaims({ id, username, email, name, claims }: Caller): JsonObject {
  const [firstName, ...lastNames] = name?.split(' ') ?? [];
  return {
    sub: id,
    name,
    given_name: firstName,
    family_name: lastNames.join(' ') || undefined,
    preferred_username: username,
    email,
    email_verified: email === undefined ? undefined : true,
    ...claims,
  };
}

export function getAudience({ options, contract }: Authority, { audience }: Grant): string {
  const [host] = contract().apis.flatMap(({ hosts }) => hosts);
  return audience ?? options.authAudience ?? host ?? 'apimock';
}

/**
 * Signs an access token and stores it. `refreshGrant` is what a refresh token is for, if there is
 * to be one.
 */
export async function issueTokens(
  { authority, sandbox, url }: Issuer,
  grant: Grant,
  refreshGrant: Grant | undefined,
  lifetimeMs = authority.options.accessTokenLifetime,
): Promise<IssuedTokens> {
  const caller = await authority.toCaller(
    sandbox,
    await authority.getAccount(sandbox, grant),
    grant,
  );
  const signer = await authority.getSigner();
  const now = Date.now();
  const access = await signer.sign({
    iss: grant.issuer ?? url,
    aud: getAudience(authority, grant),
    iat: toSeconds(now),
    exp: toSeconds(now + lifetimeMs),
    jti: crypto.randomUUID(),
    client_id: grant.clientId,
    scope: grant.scopes.join(' '),
    ...getUserClaims(caller),
  });
  const refresh = refreshGrant && createRandomToken();
  await authority.store.write(sandbox, (draft) => {
    saveToken(draft, access, { kind: 'access', grant, lifetimeMs });
    if (refresh)
      saveToken(draft, refresh, {
        kind: 'refresh',
        grant: refreshGrant,
        lifetimeMs: authority.options.refreshTokenLifetime,
      });
  });
  return { access, refresh, lifetimeMs, caller };
}

/** This is the body of RFC 6749, section 5.1. */
export const toTokenResponse = ({
  access,
  refresh,
  lifetimeMs,
  caller,
}: IssuedTokens): JsonObject => ({
  access_token: access,
  token_type: 'Bearer',
  expires_in: Math.ceil(lifetimeMs / 1000),
  refresh_token: refresh,
  scope: caller.scopes.join(' '),
});
