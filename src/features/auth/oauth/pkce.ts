// Proof Key for Code Exchange (RFC 7636).
import { sha256 } from '@noble/hashes/sha2.js';
import { encodeUtf8, toBase64Url } from '../../../base/bytes.ts';
import type { CodeBinding } from '../tokens.ts';
import { OAuthError, type Parameters } from './messages.ts';

export const CHALLENGE_METHODS = ['S256', 'plain'];

/** A verifier and a challenge both have this form (sections 4.1 and 4.2). */
const PROOF = /^[\w.~-]{43,128}$/;

export function readChallenge(
  parameters: Parameters,
): Pick<CodeBinding, 'challenge' | 'challengeMethod'> {
  const challenge = parameters.get('code_challenge');
  const challengeMethod = parameters.get('code_challenge_method');
  if ((challenge ?? challengeMethod) === undefined) return {};
  if (!PROOF.test(challenge ?? ''))
    throw new OAuthError(
      'invalid_request',
      'code_challenge needs 43 to 128 letters, digits or -._~ characters.',
    );
  if (!CHALLENGE_METHODS.includes(challengeMethod ?? 'plain'))
    throw new OAuthError('invalid_request', 'code_challenge_method must be S256 or plain.');
  return { challenge, challengeMethod };
}

/** Returns the reason why a verifier is refused, or undefined if it is good. */
export function checkVerifier(
  verifier: string | undefined,
  { challenge, challengeMethod }: CodeBinding,
): string | undefined {
  // A verifier with no challenge may be an attempt to strip PKCE (RFC 9700, section 4.8).
  if (challenge === undefined)
    return verifier && 'There is a code_verifier, but there was no code_challenge.';
  if (verifier === undefined) return 'code_verifier is missing.';
  if (!PROOF.test(verifier))
    return 'code_verifier needs 43 to 128 letters, digits or -._~ characters.';
  const derived = challengeMethod === 'S256' ? toBase64Url(sha256(encodeUtf8(verifier))) : verifier;
  return derived === challenge ? undefined : 'code_verifier does not match the code_challenge.';
}
