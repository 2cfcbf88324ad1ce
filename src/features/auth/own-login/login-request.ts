import { normalizeName } from '../../../base/names.ts';
import type { Operation } from '../../../core/contract/model.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import type { Reply } from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import type { Replies } from '../../../core/replies/replies.ts';
import { type Account, getLogin, hashPassword } from '../accounts.ts';
import type { Authority } from '../authority.ts';
import { listTokens, readAuthorization } from '../credentials.ts';
import { formatChallenge, refuse } from '../refuse.ts';
import type { UserSettings } from '../settings.ts';
import { findToken, isActive, type Redemption, redeem, revokeGrant } from '../tokens.ts';
import { SentFields, takesField } from './request-fields.ts';
import { isOpenToAnyone, type LoginOperation } from './roles.ts';
import { createLoginGrant, showPerson, startSession } from './sessions.ts';
import { TokenReply } from './token-reply.ts';

/** APIs answer a failed login with any of these. The first that is documented is sent. */
const FAILED_LOGIN_STATUSES = [401, 400, 403, 422, 404];
const TAKEN_NAME_STATUSES = [409, 422, 400];

/** One request to the API's own login. Without `--auth`, none of these methods refuses one. */
export class LoginRequest {
  readonly #authority: Authority;
  readonly #replies: Replies;
  readonly #exchange: Exchange;
  readonly #operation: LoginOperation;
  readonly #answerNormally: () => Promise<Reply>;
  readonly #sent: SentFields;
  readonly #isChecked: boolean;

  constructor(
    authority: Authority,
    replies: Replies,
    exchange: Exchange,
    operation: LoginOperation,
    answerNormally: () => Promise<Reply>,
  ) {
    this.#authority = authority;
    this.#replies = replies;
    this.#exchange = exchange;
    this.#operation = operation;
    this.#answerNormally = answerNormally;
    this.#sent = new SentFields(exchange.input);
    this.#isChecked = authority.options.auth;
  }

  async register(): Promise<Reply> {
    const user = this.#readUser();
    const taken = this.#isChecked ? await this.#findTakenName(user) : undefined;
    if (taken !== undefined) return this.#refuseTakenName(taken);
    const operation = this.#exchange.route?.operation as Operation;
    const isByAnother =
      !isOpenToAnyone(operation, 'register') &&
      operation.details().security.some((schemes) => schemes.length > 0);
    return this.#amend(async (tokenReply) => {
      if (getLogin(user) === '') return tokenReply.toReply();
      const account = await this.#saveAccount(user);
      await showPerson(this.#authority, this.#exchange, tokenReply, account);
      const logsIn = tokenReply.takesToken || !(this.#isChecked || isByAnother);
      return logsIn ? this.#start(tokenReply, account) : tokenReply.toReply();
    });
  }

  async login(): Promise<Reply> {
    const account = this.#isChecked ? await this.#authenticate() : await this.#findOrAddAccount();
    if (!account) return this.#refuseLogin('The username or password is wrong.');
    return this.#amend(async (tokenReply) => {
      await showPerson(this.#authority, this.#exchange, tokenReply, account);
      return this.#start(tokenReply, account);
    });
  }

  /** Under `--auth` the provider answers, so this is only a login that is followed. */
  token(): Promise<Reply> {
    return this.#sent.get('refreshToken') === undefined ? this.login() : this.refresh();
  }

  refresh(): Promise<Reply> {
    return this.#amend(async (tokenReply) => {
      const redemption = await this.#redeemRefreshToken(
        this.#isChecked && tokenReply.takesRefreshToken,
      );
      if (redemption.refusal === undefined) {
        const { grant } = redemption.record;
        const account = await this.#authority.getAccount(this.#exchange.sandbox, grant);
        if (account) await showPerson(this.#authority, this.#exchange, tokenReply, account);
        return startSession(this.#authority, this.#exchange, tokenReply, grant);
      }
      return this.#isChecked
        ? this.#refuseLogin(redemption.refusal)
        : this.#start(tokenReply, await this.#findOrAddAccount());
    });
  }

  logout(): Promise<Reply> {
    const tokens = [
      this.#sent.get('refreshToken') ?? this.#sent.get('token') ?? [],
      listTokens(this.#exchange),
    ].flat();
    return this.#amend(async (tokenReply) => {
      await this.#authority.store.write(this.#exchange.sandbox, (draft) => {
        for (const record of tokens.flatMap((token) => findToken(draft, token) ?? []))
          revokeGrant(draft, record.grant.id);
      });
      return tokenReply.clearCookies();
    });
  }

  async me(): Promise<Reply> {
    const { identity, request, sandbox } = this.#exchange;
    const account =
      identity?.person &&
      (await this.#authority.getAccount(sandbox, { accountNumber: identity.person.number }));
    if (!account) return this.#answerNormally();
    const changes = /^(GET|HEAD|DELETE)$/.test(request.method) ? undefined : this.#readUser();
    const taken =
      changes && this.#isChecked ? await this.#findTakenName(changes, account) : undefined;
    if (taken !== undefined) return this.#refuseTakenName(taken);
    // The record is stored before it is first shown, so that its timestamps stay.
    await showPerson(this.#authority, this.#exchange, undefined, account);
    return this.#amend(async (tokenReply) => {
      if (request.method === 'DELETE') return tokenReply.toReply();
      const current = changes ? await this.#saveAccount(changes, account) : account;
      await showPerson(this.#authority, this.#exchange, tokenReply, current);
      const [token] = listTokens(this.#exchange);
      return token === undefined ? tokenReply.toReply() : tokenReply.repeat(token);
    });
  }

  /** Lets `change` rework the mock's usual reply, unless that is an error. */
  async #amend(change: (tokenReply: TokenReply) => Promise<Reply>): Promise<Reply> {
    const reply = await this.#answerNormally();
    return reply.status >= 400
      ? reply
      : change(new TokenReply(this.#exchange, this.#operation, reply));
  }

  #start(tokenReply: TokenReply, account: Account): Promise<Reply> {
    return startSession(
      this.#authority,
      this.#exchange,
      tokenReply,
      createLoginGrant(this.#authority, account),
    );
  }

  #readUser(): UserSettings {
    const sent = this.#sent;
    const authorization =
      this.#operation.role === 'login' ? readAuthorization(this.#exchange.request) : undefined;
    const basic = authorization?.kind === 'basic' ? authorization : undefined;
    const email = sent.get('email');
    const vagueName =
      email === undefined && this.#operation.role !== 'me'
        ? (sent.get('login') ?? sent.get('name'))
        : undefined;
    const login =
      sent.get('username', this.#operation.username) ??
      vagueName ??
      (email ? undefined : basic?.username) ??
      (email || this.#operation.role !== 'login' ? undefined : sent.getOnlyOtherText());
    const isEmail = email === undefined && login?.includes('@');
    const fullName = [sent.get('firstName'), sent.get('lastName')].filter(Boolean).join(' ');
    return {
      username: isEmail ? undefined : login,
      email: isEmail ? login : email,
      name: sent.get('name') ?? (fullName || undefined),
      password:
        sent.get('newPassword') ??
        sent.get('password', this.#operation.password) ??
        basic?.password,
    };
  }

  async #authenticate(): Promise<Account | undefined> {
    const { sandbox, route } = this.#exchange;
    const { username, email, password } = this.#readUser();
    const key = this.#sent.get('apiKey');
    if (key !== undefined && (username ?? email) === undefined)
      return this.#authority.read(sandbox, (accounts) =>
        accounts.find(({ apiKey }) => apiKey === key),
      );
    // A device such as a router has a password and no usernames.
    if ((username ?? email) === undefined && password !== undefined && !this.#takesName())
      return this.#authority.read(sandbox, (accounts) =>
        accounts.find(({ passwordHash }) => passwordHash === hashPassword(password)),
      );
    const needsPassword =
      this.#operation.password !== undefined ||
      (route !== undefined && takesField(route.operation, 'password'));
    for (const login of [email, username].filter((name) => name !== undefined)) {
      const account =
        needsPassword || password !== undefined
          ? await this.#authority.checkPassword(sandbox, login, password ?? '')
          : await this.#authority.findAccount(sandbox, login);
      if (account) return account;
    }
    return undefined;
  }

  #takesName(): boolean {
    const operation = this.#exchange.route?.operation as Operation;
    return (['email', 'username', 'login'] as const).some((kind) => takesField(operation, kind));
  }

  async #findOrAddAccount(): Promise<Account> {
    const user = this.#readUser();
    const login = user.email ?? user.username ?? 'user';
    const known = await this.#authority.findAccount(this.#exchange.sandbox, login);
    return known ?? this.#saveAccount(getLogin(user) === '' ? { username: login } : user);
  }

  async #findTakenName(
    { username, email }: UserSettings,
    own?: Account,
  ): Promise<string | undefined> {
    for (const login of [email, username].filter((name) => name !== undefined)) {
      const isOwn = [own?.email, own?.username].includes(login);
      const account = isOwn
        ? undefined
        : await this.#authority.findAccount(this.#exchange.sandbox, login);
      if (account && account.number !== own?.number) return login;
    }
    return undefined;
  }

  /** Changes the user's account, or adds one if they have none. */
  #saveAccount({ password, ...names }: UserSettings, own?: Account): Promise<Account> {
    const isSecret = (name: string): boolean =>
      /pass|pwd|secret|token/.test(normalizeName(name)) || name === this.#operation.password;
    const isRecord = this.#operation.role === 'register' || this.#operation.role === 'me';
    const sentEntries = isRecord ? Object.entries(this.#sent.values) : [];
    const fields = Object.fromEntries(
      sentEntries.filter(([name]) => !isSecret(name) && name !== 'id'),
    );
    return this.#authority.write(this.#exchange.sandbox, (accounts, draft) => {
      const old = own ?? accounts.findByLogin(names.email) ?? accounts.findByLogin(names.username);
      if (!old) return accounts.add(draft, { ...names, password }, fields);
      return accounts.save(draft, {
        ...old,
        username: names.username ?? old.username,
        email: names.email ?? old.email,
        name: names.name ?? old.name,
        passwordHash: password === undefined ? old.passwordHash : hashPassword(password),
        fields: { ...old.fields, ...fields },
      });
    });
  }

  /**
   * The token may be in the body, in a cookie or in a header. It is used up only if it gets a
   * successor.
   */
  #redeemRefreshToken(rotates: boolean): Promise<Redemption> {
    const inBody = this.#sent.get('refreshToken') ?? this.#sent.get('token');
    const candidates = inBody === undefined ? listTokens(this.#exchange) : [inBody];
    return this.#authority.store.write(this.#exchange.sandbox, (draft): Redemption => {
      const token =
        candidates.find((text) => findToken(draft, text)?.kind === 'refresh') ??
        candidates[0] ??
        '';
      const record = findToken(draft, token);
      // An API with no refresh tokens renews a session by its access token.
      const isRenewal = record?.kind === 'access' && this.#sent.get('refreshToken') === undefined;
      const staysValid = isRenewal || (record?.kind === 'refresh' && !rotates);
      return record && staysValid && isActive(record)
        ? { record }
        : redeem(draft, 'refresh', token, () => undefined);
    });
  }

  #refuseLogin(reason: string): Promise<Reply> {
    const problem = new Problem('INVALID_CREDENTIALS', reason, {}, formatChallenge('Bearer', {}));
    return refuse(this.#replies, this.#exchange, problem, FAILED_LOGIN_STATUSES);
  }

  #refuseTakenName(login: string): Promise<Reply> {
    const problem = new Problem('CONFLICT', `${login} is already taken.`);
    return refuse(this.#replies, this.#exchange, problem, TAKEN_NAME_STATUSES);
  }
}
