import type { Context } from 'hono';
import { Fields } from '../../base/fields.ts';
import { didYouMean } from '../../base/nearest.ts';
import { parseQuantity, TIME_UNITS } from '../../base/quantity.ts';
import { Problem } from '../../core/http/problem.ts';
import { type Admin, type Env, noContent, readBody, sendJson } from '../../core/pipeline/admin.ts';
import { type Account, getLogin } from './accounts.ts';
import type { Authority } from './authority.ts';
import { issueTokens, toTokenResponse } from './issue.ts';
import { toCredentialHeaders } from './schemes.ts';
import { parseUser, readScopes } from './settings.ts';
import { changeTokens, createGrant, findToken, type TokenRecord } from './tokens.ts';

export function addDisabledRoutes(app: Admin): void {
  app.all('/auth/*', () => {
    throw new Problem('NOT_FOUND', 'This mock has no users or tokens. Start it with --auth.');
  });
}

const describeAccount = ({ username, email, name, scopes, claims }: Account): object => ({
  username,
  email,
  name,
  scopes,
  claims,
});

function readLifetime(fields: Fields): number | undefined {
  if (!fields.has('lifetime')) return undefined;
  const lifetime = parseQuantity(String(fields.value.lifetime), TIME_UNITS);
  return Number.isNaN(lifetime)
    ? fields.fail('lifetime', '"lifetime" needs milliseconds, or a time such as 30s.')
    : lifetime;
}

export function addAuthRoutes(app: Admin, authority: Authority): void {
  const listAccounts = (sandbox: string): Promise<Account[]> =>
    authority.read(sandbox, (accounts) => [...accounts]);

  /** With no name, it returns the first user. */
  async function getAccount(sandbox: string, login: string | undefined): Promise<Account> {
    const accounts = await listAccounts(sandbox);
    const account = login === undefined ? accounts[0] : await authority.findAccount(sandbox, login);
    if (account) return account;
    const help = didYouMean(login ?? '', accounts.map(getLogin));
    throw new Problem(
      'NOT_FOUND',
      login === undefined ? 'There are no users.' : `There is no user "${login}".${help}`,
    );
  }

  /** Changes the tokens of the session that a body's `token` is of, or all those of its `user`. */
  async function changeNamedTokens(
    context: Context<Env>,
    kinds: TokenRecord['kind'][],
    change: Partial<TokenRecord>,
  ): Promise<Response> {
    const { sandbox } = context.var;
    const fields = new Fields(await readBody(context)).allow(['token', 'user']);
    if (!fields.oneOf(['token', 'user']))
      throw new Problem('UNPROCESSABLE_ENTITY', 'Give a "token" or a "user".');
    const account = fields.has('user') ? await getAccount(sandbox, fields.text('user')) : undefined;
    await authority.store.write(sandbox, (draft) => {
      const named = account ? undefined : findToken(draft, fields.text('token') ?? '');
      if (!account && !named)
        throw new Problem('NOT_FOUND', 'This mock has not issued that token in this sandbox.');
      const changedKinds = named ? [...kinds, named.kind] : kinds;
      const isNamed = ({ grant }: TokenRecord): boolean =>
        named ? grant.id === named.grant.id : grant.accountNumber === account?.number;
      changeTokens(
        draft,
        (record) => isNamed(record) && changedKinds.includes(record.kind),
        change,
      );
    });
    return noContent(context);
  }

  app.get('/auth/users', async (context) =>
    sendJson(context, { users: (await listAccounts(context.var.sandbox)).map(describeAccount) }),
  );

  app.post('/auth/users', async (context) => {
    const user = parseUser(await readBody(context));
    const account = await authority.write(context.var.sandbox, (accounts, draft) => {
      const taken = [user.username, user.email].find((login) => accounts.findByLogin(login));
      if (taken) throw new Problem('CONFLICT', `There is a user "${taken}" already.`);
      return accounts.add(draft, user);
    });
    return sendJson(context, describeAccount(account), 201);
  });

  app.post('/auth/tokens', async (context) => {
    const { sandbox } = context.var;
    const fields = new Fields((await readBody(context)) ?? {}).allow([
      'user',
      'scopes',
      'claims',
      'lifetime',
    ]);
    const account = await getAccount(sandbox, fields.text('user'));
    const grant = createGrant({
      accountNumber: account.number,
      scopes: readScopes(fields) ?? authority.chooseScopes(undefined, account),
      claims: fields.object('claims')?.value,
    });
    const issuer = { authority, sandbox, url: new URL(context.req.url).origin };
    const tokens = await issueTokens(issuer, grant, grant, readLifetime(fields));
    const headers = toCredentialHeaders(authority.contract(), tokens.access);
    return sendJson(context, { ...toTokenResponse(tokens), headers }, 201);
  });

  app.post('/auth/tokens/expire', (context) =>
    changeNamedTokens(context, ['access'], { expiresAt: Date.now() }),
  );
  app.post('/auth/tokens/revoke', (context) =>
    changeNamedTokens(context, ['access', 'refresh', 'code', 'browser'], { status: 'revoked' }),
  );
}
