import { asString, type JsonObject } from '../../base/json.ts';
import { lazy, memoize } from '../../base/memo.ts';
import { normalizeName } from '../../base/names.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { type Caller, PERSON_FIELDS, type Person } from '../../core/exchange/caller.ts';
import type { FeatureContext } from '../../core/pipeline/feature.ts';
import type { Draft, State, Store } from '../../core/store/store.ts';
import { type Account, Accounts, hashPassword, toAccount } from './accounts.ts';
import { listAllScopes } from './schemes.ts';
import {
  type AuthOptions,
  type Client,
  createReadyUsers,
  parseClients,
  parseUsers,
  type UserSettings,
} from './settings.ts';
import type { Signer } from './signer.ts';
import type { Grant } from './tokens.ts';

/** The part of the stateful mock through which login reads and adds the rows of users. */
export interface UserRows {
  findByLogin(sandbox: string, login: string): Promise<JsonObject | undefined>;
  ensureRow(sandbox: string, person: Person): Promise<string | undefined>;
  describe(
    sandbox: string,
    person: Person,
    readsSelf: Operation | undefined,
    origin: string,
  ): Promise<JsonObject>;
}

function toUserSettings(row: JsonObject): UserSettings {
  const find = (names: RegExp): string | undefined =>
    asString(
      Object.entries(row).find(([name, value]) => value && names.test(normalizeName(name)))?.[1],
    );
  const { email, username, name } = PERSON_FIELDS;
  return { email: find(email), username: find(username), name: find(name) };
}

/** Knows who can log in. */
export class Authority {
  readonly options: AuthOptions;
  readonly store: Store;
  readonly userRows: UserRows | undefined;
  /** Undefined if any client may call. */
  readonly clients: Client[] | undefined;
  readonly contract: () => Contract;
  /** Making a key takes time, so the signer is loaded when the first token is needed. */
  readonly getSigner: () => Promise<Signer>;
  readonly #configuredUsers: UserSettings[] | undefined;
  readonly #getFirstAccounts = memoize((contract: Contract) => {
    const accounts = this.listUsers(contract).map((user, i) => toAccount(user, i + 1));
    return new Map(accounts.map((account) => [String(account.number), account]));
  });

  /** Throws an InputError if the configured users or clients are not valid. */
  constructor(
    { options, store, contract }: FeatureContext<AuthOptions>,
    userRows: UserRows | undefined,
  ) {
    this.options = options;
    this.store = store;
    this.contract = contract;
    this.userRows = userRows;
    this.clients = options.authClients && parseClients(options.authClients);
    this.#configuredUsers = options.authUsers && parseUsers(options.authUsers);
    this.getSigner = lazy(async () => new (await import('./signer.ts')).Signer(store));
  }

  /** Lists the users that every sandbox starts with. */
  listUsers(contract = this.contract()): UserSettings[] {
    if (!this.options.auth) return [];
    return this.#configuredUsers ?? createReadyUsers(listAllScopes(contract));
  }

  getAccounts(state: State): Accounts {
    return new Accounts(this.#getFirstAccounts(this.contract()), state);
  }

  read<Result>(
    sandbox: string,
    work: (accounts: Accounts, state: State) => Result,
  ): Promise<Result> {
    return this.store.read(sandbox, (state) => work(this.getAccounts(state), state));
  }

  write<Result>(
    sandbox: string,
    work: (accounts: Accounts, draft: Draft) => Result,
  ): Promise<Result> {
    return this.store.write(sandbox, (draft) => work(this.getAccounts(draft), draft));
  }

  /** Any row of the users can log in too. It gets its account when it is first named. */
  async findAccount(sandbox: string, login: string): Promise<Account | undefined> {
    const known = await this.read(sandbox, (accounts) => accounts.findByLogin(login));
    const row = known ? undefined : await this.userRows?.findByLogin(sandbox, login);
    if (!row) return known;
    return this.write(
      sandbox,
      (accounts, draft) => accounts.findByLogin(login) ?? accounts.add(draft, toUserSettings(row)),
    );
  }

  /** Returns undefined if there is no such user, or the password is wrong. */
  async checkPassword(
    sandbox: string,
    login: string,
    password: string,
  ): Promise<Account | undefined> {
    const account = await this.findAccount(sandbox, login);
    return account?.passwordHash === hashPassword(password) ? account : undefined;
  }

  getAccount(
    sandbox: string,
    { accountNumber }: Pick<Grant, 'accountNumber'>,
  ): Promise<Account | undefined> {
    return this.read(sandbox, (accounts) => accounts.get(String(accountNumber)));
  }

  /**
   * Returns those of the scopes that all holders may have. With no request, it returns all of
   * those.
   */
  chooseScopes(
    requested: string[] | undefined,
    ...holders: ({ scopes?: string[] } | undefined)[]
  ): string[] {
    const limits = holders.flatMap((holder) => (holder?.scopes ? [holder.scopes] : []));
    const isAllowed = (scope: string): boolean =>
      /^(openid|profile|email|offline_access)$/.test(scope) ||
      limits.every((scopes) => scopes.includes(scope));
    return (requested ?? limits[0] ?? listAllScopes(this.contract())).filter(isAllowed);
  }

  async toCaller(
    sandbox: string,
    account: Account | undefined,
    grant: Pick<Grant, 'scopes' | 'claims' | 'clientId'>,
  ): Promise<Caller> {
    const { scopes, clientId = '' } = grant;
    const claims = { ...account?.claims, ...grant.claims };
    if (!account) return { id: clientId, scopes, claims };
    const { username, email, name, number } = account;
    const rowId = await this.userRows?.ensureRow(sandbox, account);
    return { id: String(claims.sub ?? rowId ?? number), username, email, name, scopes, claims };
  }
}
