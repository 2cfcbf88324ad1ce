import { encodeUtf8, toBase64Url } from '../../../base/bytes.ts';
import type { JsonObject } from '../../../base/json.ts';
import { sha256Hex } from '../../../base/sha256.ts';
import type { Tokens } from './token-reply.ts';

/** The first of January 2100. A fixed time keeps the token the same for the same user. */
const FAR_FUTURE = 4_102_444_800;

/**
 * Makes tokens for a mock that checks none. A client can decode such a JWT, but nobody can verify
 * it.
 */
export function createPlaceholders(claims: JsonObject, isJwt: boolean): Tokens {
  const encode = (part: JsonObject): string => toBase64Url(encodeUtf8(JSON.stringify(part)));
  const unsigned = `${encode({ alg: 'HS256', typ: 'JWT' })}.${encode({ ...claims, exp: FAR_FUTURE })}`;
  const digest = sha256Hex(unsigned);
  return {
    access: isJwt ? `${unsigned}.${digest.slice(0, 43)}` : digest.slice(0, 32),
    refresh: digest.slice(32),
  };
}
