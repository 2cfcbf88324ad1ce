import { md5 } from '@noble/hashes/legacy.js';
import { encodeUtf8, toHex } from '../../base/bytes.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import type { Account } from './accounts.ts';
import type { Authority } from './authority.ts';
import type { Credential } from './credentials.ts';
import { DEFAULT_PASSWORD } from './settings.ts';
import { explainInactive, findToken, type Grant, isActive } from './tokens.ts';

export interface Verified {
  /** Undefined for a client that acts for itself. */
  account: Account | undefined;
  grant: Pick<Grant, 'scopes' | 'claims' | 'clientId'>;
}

export type Verdict = (Verified & { refusal?: never }) | { refusal: string };

const WRONG_PASSWORD = { refusal: 'The username or password is wrong.' };

const toVerified = (authority: Authority, account: Account): Verified => ({
  account,
  grant: { scopes: authority.chooseScopes(undefined, account) },
});

/** A text is an access token, or else a user's API key. */
export function verifyToken(
  authority: Authority,
  sandbox: string,
  token: string,
): Promise<Verdict> {
  return authority.read(sandbox, (accounts, state): Verdict => {
    const record = findToken(state, token);
    if (record && record.kind !== 'access') return { refusal: 'The token is not an access token.' };
    if (record && isActive(record))
      return { account: accounts.get(String(record.grant.accountNumber)), grant: record.grant };
    const owner =
      record || !authority.options.auth
        ? undefined
        : accounts.find(({ apiKey }) => apiKey === token);
    if (owner) return toVerified(authority, owner);
    return { refusal: `The ${record ? 'token' : 'token or key'} ${explainInactive(record)}.` };
  });
}

/** This is RFC 7616 with MD5. Only a configured or the default password is known in plain text. */
async function verifyDigest(
  authority: Authority,
  { sandbox, request }: Exchange,
  text: string,
): Promise<Verdict> {
  const pairs = [...text.matchAll(/(\w+)=(?:"([^"]*)"|([^\s,]*))/g)];
  const fields = Object.fromEntries(pairs.map(([, name, quoted, bare]) => [name, quoted ?? bare]));
  const { username = '', realm, uri, nonce, nc, cnonce, qop, response } = fields;
  const hash = (...parts: unknown[]): string => toHex(md5(encodeUtf8(parts.join(':'))));
  const passwords = [
    DEFAULT_PASSWORD,
    ...authority.listUsers().flatMap(({ password }) => password ?? []),
  ];
  const password = passwords.find(
    (candidate) =>
      response ===
      hash(
        hash(username, realm, candidate),
        nonce,
        ...(qop ? [nc, cnonce, qop] : []),
        hash(request.method, uri),
      ),
  );
  const account =
    password === undefined ? undefined : await authority.checkPassword(sandbox, username, password);
  return account ? toVerified(authority, account) : WRONG_PASSWORD;
}

export async function verify(
  authority: Authority,
  exchange: Exchange,
  credential: Credential,
): Promise<Verdict> {
  const { sandbox } = exchange;
  if (credential.kind === 'token') return verifyToken(authority, sandbox, credential.token);
  if (credential.kind === 'digest') return verifyDigest(authority, exchange, credential.fields);
  const { username, password } = credential;
  const account = await authority.checkPassword(sandbox, username, password);
  if (account) return toVerified(authority, account);
  // Many APIs take a key or a token as either half of Basic credentials.
  for (const token of [username, password]) {
    const verdict = await verifyToken(authority, sandbox, token);
    if (verdict.refusal === undefined) return verdict;
  }
  return WRONG_PASSWORD;
}
