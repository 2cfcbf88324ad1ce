import type { JsonObject } from '../../base/json.ts';
import { sha256Hex } from '../../base/sha256.ts';
import type { Person } from '../../core/exchange/caller.ts';
import { Problem } from '../../core/http/problem.ts';
import { Layered } from '../../core/store/layered.ts';
import type { Draft, State, Table } from '../../core/store/store.ts';
import { DEFAULT_PASSWORD, type UserSettings } from './settings.ts';

/** Someone who can log in: a configured user, one who has registered, or a row of the users. */
export interface Account extends Person {
  /** People type real passwords out of habit, so the store never has one in plain text. */
  passwordHash: string;
  apiKey: string;
  /** Undefined means all. */
  scopes?: string[];
  claims: JsonObject;
}

export const ACCOUNTS: Table<Account | null> = { name: 'auth:accounts' };
const MAX_ACCOUNTS = 10_000;

export const hashPassword = (password: string): string => sha256Hex(`apimock ${password}`);

export const getLogin = ({ username, email }: UserSettings): string => username ?? email ?? '';

export function toAccount(user: UserSettings, number: number, fields: JsonObject = {}): Account {
  const { username, email, name, password = DEFAULT_PASSWORD, scopes, claims = {} } = user;
  const apiKey = user.apiKey ?? `${getLogin(user)}-key`;
  const passwordHash = hashPassword(password);
  return {
    number,
    username,
    email,
    name,
    passwordHash,
    apiKey,
    scopes,
    claims,
    fields: { ...claims, ...fields },
  };
}

/** The accounts of one sandbox: the configured ones, with those that were added or changed. */
export class Accounts extends Layered<Account> {
  constructor(configured: ReadonlyMap<string, Account>, state: State) {
    super(configured, ACCOUNTS, state);
  }

  find(matches: (account: Account) => boolean): Account | undefined {
    for (const account of this) if (matches(account)) return account;
    return undefined;
  }

  /** Finds an account by its username or e-mail address, in any letter case. */
  findByLogin(login: string | undefined): Account | undefined {
    const wanted = login?.toLowerCase();
    if (wanted === undefined) return undefined;
    return this.find(
      ({ username, email }) =>
        username?.toLowerCase() === wanted || email?.toLowerCase() === wanted,
    );
  }

  add(draft: Draft, user: UserSettings, fields?: JsonObject): Account {
    if (this.size >= MAX_ACCOUNTS)
      throw new Problem(
        'LIMIT_REACHED',
        `There can be at most ${MAX_ACCOUNTS} users. Reset the mock.`,
      );
    return this.save(draft, toAccount(user, this.size + 1, fields));
  }

  save(draft: Draft, account: Account): Account {
    this.set(draft, String(account.number), account);
    return account;
  }
}
