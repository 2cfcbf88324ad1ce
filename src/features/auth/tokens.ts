// A token counts only if this table has it. That is stricter than a signature, so a forged token,
// one with `alg: none` and one of a real provider are all simply unknown.
import { toBase64Url } from '../../base/bytes.ts';
import type { JsonObject } from '../../base/json.ts';
import { sha256Hex } from '../../base/sha256.ts';
import type { Draft, State, Table } from '../../core/store/store.ts';

/** What one login has allowed. All the tokens that follow from that login share its id. */
export interface Grant {
  id: string;
  /** Undefined for a client that acts for itself. */
  accountNumber?: number;
  clientId?: string;
  scopes: string[];
  audience?: string;
  /** The provider answers at several paths, and one login must keep one `iss`. */
  issuer?: string;
  /** Claims that were asked for with the token. */
  claims?: JsonObject;
  /** When the user logged in, in milliseconds since 1970. */
  startedAt: number;
}

/** What the token request must repeat of the authorization request. */
export interface CodeBinding {
  redirectUri?: string;
  challenge?: string;
  challengeMethod?: string;
  nonce?: string;
}

export interface TokenRecord {
  /** `browser` is the cookie with which the provider knows a browser again. */
  kind: 'access' | 'refresh' | 'code' | 'browser';
  grant: Grant;
  issuedAt: number;
  expiresAt: number;
  status: 'active' | 'used' | 'revoked';
  binding?: CodeBinding;
}

export const TOKENS: Table<TokenRecord> = { name: 'auth:tokens' };
/** Beyond this, the oldest token of a sandbox is forgotten. */
export const MAX_TOKENS = 20_000;

export const createRandomToken = (): string =>
  toBase64Url(crypto.getRandomValues(new Uint8Array(32)));

export const createGrant = (details: Omit<Grant, 'id' | 'startedAt'>): Grant => ({
  ...details,
  id: crypto.randomUUID(),
  startedAt: Date.now(),
});

export const findToken = (state: State, token: string): TokenRecord | undefined =>
  state.rows(TOKENS).get(sha256Hex(token));

export const isActive = ({ status, expiresAt }: TokenRecord): boolean =>
  status === 'active' && expiresAt > Date.now();

/** Completes a sentence such as "The token …" for one that is not active. */
export function explainInactive(record: TokenRecord | undefined): string {
  if (!record) return 'was not issued by this mock, in this sandbox';
  if (record.status === 'active') return 'has expired';
  return record.status === 'used' ? 'has been used already' : 'has been revoked';
}

export function saveToken(
  draft: Draft,
  token: string,
  {
    lifetimeMs,
    ...record
  }: Pick<TokenRecord, 'kind' | 'grant' | 'binding'> & { lifetimeMs: number },
): void {
  const [oldest] = draft.rows(TOKENS).keys();
  if (oldest !== undefined && draft.rows(TOKENS).size >= MAX_TOKENS) draft.delete(TOKENS, oldest);
  const issuedAt = Date.now();
  draft.set(TOKENS, sha256Hex(token), {
    ...record,
    issuedAt,
    expiresAt: issuedAt + lifetimeMs,
    status: 'active',
  });
}

/** Changes each token that matches, and returns how many did. */
export function changeTokens(
  draft: Draft,
  matches: (record: TokenRecord) => boolean,
  change: Partial<TokenRecord>,
): number {
  const found = [...draft.rows(TOKENS)].filter(([, record]) => matches(record));
  for (const [key, record] of found) draft.set(TOKENS, key, { ...record, ...change });
  return found.length;
}

export function revokeGrant(draft: Draft, id: string): void {
  changeTokens(draft, ({ grant, status }) => grant.id === id && status === 'active', {
    status: 'revoked',
  });
}

export type Redemption = { record: TokenRecord; refusal?: never } | { refusal: string };

/**
 * Uses up a code or a refresh token. `check` gives a reason to refuse it. A second use may be a
 * thief's, so it revokes all that came of the first (RFC 6749, section 4.1.2, and RFC 9700, section
 * 4.14.2).
 */
export function redeem(
  draft: Draft,
  kind: 'code' | 'refresh',
  token: string,
  check: (record: TokenRecord) => string | undefined,
): Redemption {
  const found = findToken(draft, token);
  const record = found?.kind === kind ? found : undefined;
  if (record?.status === 'used') revokeGrant(draft, record.grant.id);
  if (!record || !isActive(record))
    return {
      refusal: `The ${kind === 'code' ? 'code' : 'refresh token'} ${explainInactive(record)}.`,
    };
  const refusal = check(record);
  if (refusal !== undefined) return { refusal };
  draft.set(TOKENS, sha256Hex(token), { ...record, status: 'used' });
  return { record };
}
