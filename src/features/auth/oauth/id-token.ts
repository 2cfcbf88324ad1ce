import { sha256 } from '@noble/hashes/sha2.js';
import { encodeUtf8, toBase64Url } from '../../../base/bytes.ts';
import { getUserClaims, type Issuer, toSeconds } from '../issue.ts';
import type { Grant } from '../tokens.ts';

interface Companions {
  nonce?: string;
  accessToken?: string;
  code?: string;
}

/** This is the left half of the hash (OpenID Connect Core, section 3.1.3.6). */
const hashHalf = (text: string | undefined): string | undefined =>
  text === undefined ? undefined : toBase64Url(sha256(encodeUtf8(text)).subarray(0, 16));

/** Returns undefined unless a user has granted the scope `openid`. */
export async function createIdToken(
  { authority, sandbox, url }: Issuer,
  grant: Grant,
  { nonce, accessToken, code }: Companions,
): Promise<string | undefined> {
  const account = await authority.getAccount(sandbox, grant);
  if (!account || !grant.scopes.includes('openid')) return undefined;
  const caller = await authority.toCaller(sandbox, account, grant);
  const signer = await authority.getSigner();
  return signer.sign({
    ...getUserClaims(caller),
    iss: grant.issuer ?? url,
    aud: grant.clientId ?? 'apimock',
    iat: toSeconds(Date.now()),
    exp: toSeconds(Date.now() + authority.options.accessTokenLifetime),
    auth_time: toSeconds(grant.startedAt),
    sid: grant.id,
    nonce,
    at_hash: hashHalf(accessToken),
    c_hash: hashHalf(code),
  });
}
