// The authorization endpoint (RFC 6749, sections 4.1 and 4.2; OpenID Connect Core, section 3).
import type { Reply } from '../../../core/http/message.ts';
import type { Account } from '../accounts.ts';
import { issueTokens, toTokenResponse } from '../issue.ts';
import type { Client } from '../settings.ts';
import { type CodeBinding, createRandomToken, type Grant, saveToken } from '../tokens.ts';
import { findSilentLogin, withBrowserCookie } from './browser-login.ts';
import { checkRedirect, findClient } from './clients.ts';
import { createIdToken } from './id-token.ts';
import { OAuthError, type ProviderRequest } from './messages.ts';
import { grantAccess, readScopes } from './new-grant.ts';
import { createMessagePage, createPickerPage } from './pages.ts';
import { readChallenge } from './pkce.ts';
import { RESPONSE_MODES, redirect } from './redirect.ts';

export const RESPONSE_TYPES = [
  'code',
  'token',
  'id_token',
  'id_token token',
  'code id_token',
  'code token',
  'code id_token token',
];

/** RFC 6749, section 4.1.2, recommends no more. */
const CODE_LIFETIME_MS = 10 * 60_000;
const MAX_LISTED_USERS = 50;

function readClient(request: ProviderRequest): { client: Client; target: URL } {
  const id = request.parameters.require('client_id');
  const client = findClient(request, id);
  if (!client)
    throw new OAuthError('invalid_request', `There is no client "${id}" in authClients.`);
  const onlyUri = client.redirectUris?.length === 1 ? client.redirectUris[0] : undefined;
  const uri =
    request.parameters.get('redirect_uri') ?? onlyUri ?? request.parameters.require('redirect_uri');
  return { client, target: checkRedirect(request, uri, client.redirectUris) };
}

function readResponseTypes(request: ProviderRequest): string[] {
  const { parameters } = request;
  const types = parameters.require('response_type').split(' ').sort();
  if (!RESPONSE_TYPES.includes(types.join(' ')))
    throw new OAuthError(
      'unsupported_response_type',
      'response_type must be made of code, token and id_token.',
    );
  for (const name of ['request', 'request_uri']) {
    if (parameters.get(name) !== undefined)
      throw new OAuthError(`${name}_not_supported`, `${name} is not supported.`);
  }
  if (types.includes('id_token')) {
    parameters.require('nonce');
    if (!readScopes(request)?.includes('openid'))
      throw new OAuthError('invalid_scope', 'An ID token needs the scope openid.');
  }
  const mode = parameters.get('response_mode');
  // Tokens must stay out of queries, which end up in logs.
  const isUsable =
    mode === undefined ||
    (RESPONSE_MODES.includes(mode) && (mode !== 'query' || types.join() === 'code'));
  if (!isUsable) throw new OAuthError('invalid_request', `response_mode cannot be ${mode} here.`);
  return types;
}

async function showPicker(
  { authority, sandbox, parameters }: ProviderRequest,
  client: Client,
  unknownHint: string | undefined,
): Promise<Reply> {
  return createPickerPage({
    title: authority.contract().apis[0]?.title ?? '',
    clientId: client.id,
    accounts: await authority.read(sandbox, (accounts) => [...accounts].slice(0, MAX_LISTED_USERS)),
    pairs: parameters.pairs.filter(([name]) => name !== 'login_hint' && name !== 'prompt'),
    unknownHint,
  });
}

async function createResponse(
  request: ProviderRequest,
  types: string[],
  grant: Grant,
  binding: CodeBinding,
): Promise<Record<string, unknown>> {
  const code = types.includes('code') ? createRandomToken() : undefined;
  if (code) {
    await request.authority.store.write(request.sandbox, (draft) =>
      saveToken(draft, code, { kind: 'code', grant, binding, lifetimeMs: CODE_LIFETIME_MS }),
    );
  }
  const tokens = types.includes('token') ? await issueTokens(request, grant, undefined) : undefined;
  const companions = { nonce: binding.nonce, accessToken: tokens?.access, code };
  const idToken = types.includes('id_token')
    ? await createIdToken(request, grant, companions)
    : undefined;
  return { code, ...(tokens && toTokenResponse(tokens)), id_token: idToken };
}

async function logIn(
  request: ProviderRequest,
  client: Client,
  sendBack: (fields: Record<string, unknown>) => Reply,
): Promise<Reply> {
  const { authority, sandbox, parameters } = request;
  const types = readResponseTypes(request);
  const binding = {
    ...readChallenge(parameters),
    redirectUri: parameters.get('redirect_uri'),
    nonce: parameters.get('nonce'),
  };
  // A repeated state is an error of the request too.
  parameters.get('state');
  if (parameters.get('cancel')) throw new OAuthError('access_denied', 'The user has cancelled.');
  const prompts = parameters.get('prompt')?.split(' ') ?? [];
  if (prompts.includes('none') && prompts.length > 1)
    throw new OAuthError('invalid_request', 'prompt=none must stand alone.');

  const earlier = prompts.includes('none') ? await findSilentLogin(request) : undefined;
  const hint = parameters.get('login_hint');
  const hinted = hint === undefined ? undefined : await authority.findAccount(sandbox, hint);
  if (earlier && hinted && hinted.number !== earlier.accountNumber)
    throw new OAuthError('login_required', 'Another user is logged in.');
  const account: Account | undefined = earlier
    ? await authority.getAccount(sandbox, earlier)
    : hinted;
  if (!account || prompts.includes('select_account'))
    return showPicker(request, client, hinted ? undefined : hint);

  const grant = grantAccess(request, account, client);
  if (earlier) grant.startedAt = earlier.startedAt;
  // A client's silent login goes on with its session, so that one logout ends both.
  if (earlier?.clientId === client.id) grant.id = earlier.id;
  const reply = sendBack(await createResponse(request, types, grant, binding));
  return earlier ? reply : withBrowserCookie(request, reply, grant);
}

export async function authorize(request: ProviderRequest): Promise<Reply> {
  let client: Client;
  let target: URL;
  try {
    ({ client, target } = readClient(request));
  } catch (error) {
    // The browser must not be sent to an address that has not been checked (section 4.1.2.1).
    if (error instanceof OAuthError) return createMessagePage(400, 'Cannot sign in', error.message);
    throw error;
  }
  const getFirst = (name: string): string | undefined => request.parameters.getAll(name)[0];
  const defaultMode = /token/.test(getFirst('response_type') ?? '') ? 'fragment' : 'query';
  const mode =
    RESPONSE_MODES.find((known) => known === getFirst('response_mode') && known !== 'query') ??
    defaultMode;
  const sendBack = (fields: Record<string, unknown>): Reply =>
    redirect(target, mode, { ...fields, state: getFirst('state'), iss: request.url });
  try {
    return await logIn(request, client, sendBack);
  } catch (error) {
    if (error instanceof OAuthError) return sendBack(error.toFields());
    throw error;
  }
}
