// The provider knows a browser again by a cookie, for `prompt=none` and for the logout.
import { getHeader, type Reply, withHeaders } from '../../../core/http/message.ts';
import { parseCookies } from '../../../core/http/url-encoding.ts';
import { formatCookie } from '../cookies.ts';
import { createRandomToken, findToken, type Grant, isActive, saveToken } from '../tokens.ts';
import { OAuthError, type ProviderRequest } from './messages.ts';

export const BROWSER_COOKIE = 'apimock_login';

/** Returns the grant of the last login in this browser, unless it has ended. */
export function findBrowserGrant({
  authority,
  sandbox,
  exchange,
}: ProviderRequest): Promise<Grant | undefined> {
  const [cookie = ''] =
    parseCookies(getHeader(exchange.request.headers, 'cookie')).get(BROWSER_COOKIE) ?? [];
  return authority.store.read(sandbox, (state) => {
    const record = findToken(state, cookie);
    return record?.kind === 'browser' && isActive(record) ? record.grant : undefined;
  });
}

export async function withBrowserCookie(
  { authority, sandbox, exchange }: ProviderRequest,
  reply: Reply,
  grant: Grant,
): Promise<Reply> {
  const cookie = createRandomToken();
  const lifetimeMs = authority.options.refreshTokenLifetime;
  await authority.store.write(sandbox, (draft) =>
    saveToken(draft, cookie, { kind: 'browser', grant, lifetimeMs }),
  );
  return withHeaders(reply, ['set-cookie', formatCookie(BROWSER_COOKIE, cookie, exchange.request)]);
}

/** Returns the `sub` of the user whom a grant is for. */
export async function getSubject(
  { authority, sandbox }: ProviderRequest,
  grant: Grant,
): Promise<string> {
  const account = await authority.getAccount(sandbox, grant);
  return (await authority.toCaller(sandbox, account, grant)).id;
}

/**
 * With `prompt=none`, only the user who is logged in already may be chosen (Core, section 3.1.2.2).
 */
export async function findSilentLogin(request: ProviderRequest): Promise<Grant> {
  const { authority, parameters } = request;
  const grant = await findBrowserGrant(request);
  const maxAge = Number(parameters.get('max_age') ?? Infinity);
  if (!grant || Date.now() - grant.startedAt > maxAge * 1000)
    throw new OAuthError('login_required', 'Nobody is logged in, and prompt=none forbids asking.');
  const hint = parameters.get('id_token_hint');
  if (hint === undefined) return grant;
  const claims = await (await authority.getSigner()).readSigned(hint);
  if (claims?.sub !== (await getSubject(request, grant)))
    throw new OAuthError(
      'login_required',
      'id_token_hint does not name the user who is logged in.',
    );
  return grant;
}
