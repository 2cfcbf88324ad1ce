import type { Transport } from './transport.ts';

/** A user who can log in. One of `username` and `email` is needed. */
export interface AuthUser {
  /** The name to log in with. */
  username?: string;
  /** The e-mail address, which works for logging in too. */
  email?: string;
  /** The full name. */
  name?: string;
  /** It defaults to `password`. */
  password?: string;
  /** It defaults to the username with `-key` after it. */
  apiKey?: string;
  /** The scopes that the user may have. It defaults to all. */
  scopes?: string[];
  /** Further claims for the user's tokens, and fields for their row. */
  claims?: Record<string, unknown>;
}

/** An OAuth client. */
export interface AuthClient {
  /** Its `client_id`. */
  id: string;
  /** A public client has none. */
  secret?: string;
  /** The only addresses to which it may be redirected. It defaults to any on loopback. */
  redirectUris?: string[];
  /** The scopes that the client may have. It defaults to all. */
  scopes?: string[];
}

/** What sets a token apart from the one that a login would give. */
export interface TokenOptions {
  /** Its scopes. It defaults to all that the user has. */
  scopes?: string[];
  /** Further claims. */
  claims?: Record<string, unknown>;
  /** Milliseconds, or a time such as `'5s'`. With 0 it has expired already. */
  lifetime?: number | string;
}

/** One token, or all the tokens of a user. */
export type TokenTarget = string | { user: string };

/** Controls the login of a mock that has `auth` on. */
export interface AuthControl {
  /** Returns an access token for a username or an e-mail address, or else for the first user. */
  token(user?: string, options?: TokenOptions): Promise<string>;
  /** Returns the headers that carry a new token, as the spec's security schemes want it. */
  headers(user?: string, options?: TokenOptions): Promise<Record<string, string>>;
  /** Lets access tokens expire now. Their refresh tokens keep working. */
  expire(target: TokenTarget): Promise<void>;
  /** Ends the sessions that the tokens belong to, with their refresh tokens. */
  revoke(target: TokenTarget): Promise<void>;
  /** Adds a user, until the next reset. */
  addUser(user: AuthUser): Promise<void>;
}

interface Issued {
  access_token: string;
  headers: Record<string, string>;
}

export function createAuthControl(send: Transport): AuthControl {
  const issue = (user?: string, options?: TokenOptions): Promise<Issued> =>
    send('POST', '/auth/tokens', { user, ...options });
  const toBody = (target: TokenTarget): object =>
    typeof target === 'string' ? { token: target } : target;
  return {
    token: async (user, options) => (await issue(user, options)).access_token,
    headers: async (user, options) => (await issue(user, options)).headers,
    expire: (target) => send('POST', '/auth/tokens/expire', toBody(target)),
    revoke: (target) => send('POST', '/auth/tokens/revoke', toBody(target)),
    async addUser(user) {
      await send('POST', '/auth/users', user);
    },
  };
}
