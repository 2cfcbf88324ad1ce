import {
  calculateJwkThumbprint,
  compactVerify,
  decodeJwt,
  exportJWK,
  generateKeyPair,
  importJWK,
  type JWK,
  SignJWT,
} from 'jose';
import type { JsonObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { DEFAULT_SANDBOX, type Store, type Table } from '../../core/store/store.ts';

/** Every OpenID provider has to support this one (OpenID Connect Core, section 15.1). */
export const ALGORITHM = 'RS256';

const KEYS: Table<JWK> = { name: 'auth:keys' };
const KEY_NAME = 'signing';

/**
 * Signs tokens. One key serves all sandboxes and outlasts a reset, because clients cache it and
 * fetch it without a sandbox's header.
 */
export class Signer {
  readonly #store: Store;
  readonly #imported = new Map<string | undefined, ReturnType<typeof importJWK>>();
  #creation: Promise<JWK> | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  async sign(claims: JsonObject): Promise<string> {
    const jwk = await this.#getPrivateKey();
    const key = await getOrCreate(this.#imported, jwk.kid, () => importJWK(jwk, ALGORITHM));
    return new SignJWT(claims)
      .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid: jwk.kid })
      .sign(key);
  }

  async getPublicKey(): Promise<JWK> {
    const { kty, n, e, kid } = await this.#getPrivateKey();
    return { kty, n, e, kid, alg: ALGORITHM, use: 'sig' };
  }

  /** Returns the claims of a token that has our signature, even if it has expired. */
  async readSigned(token: string): Promise<JsonObject | undefined> {
    const key = await importJWK(await this.getPublicKey(), ALGORITHM);
    const verified = await compactVerify(token, key, { algorithms: [ALGORITHM] }).catch(
      () => undefined,
    );
    return verified && decodeJwt(token);
  }

  async #getPrivateKey(): Promise<JWK> {
    const stored = await this.#store.read(DEFAULT_SANDBOX, (state) =>
      state.rows(KEYS).get(KEY_NAME),
    );
    if (stored) return stored;
    this.#creation ??= this.#createKey().finally(() => {
      this.#creation = undefined;
    });
    return this.#creation;
  }

  async #createKey(): Promise<JWK> {
    const { privateKey } = await generateKeyPair(ALGORITHM, { extractable: true });
    const jwk = await exportJWK(privateKey);
    const created = { ...jwk, kid: await calculateJwkThumbprint(jwk) };
    // Another replica may have been quicker.
    return this.#store.write(DEFAULT_SANDBOX, (draft) => {
      if (!draft.rows(KEYS).has(KEY_NAME)) draft.set(KEYS, KEY_NAME, created);
      return draft.rows(KEYS).get(KEY_NAME) as JWK;
    });
  }
}
