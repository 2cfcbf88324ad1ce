// The endpoints that take a token: userinfo, introspection (RFC 7662) and revocation (RFC 7009).
import type { Reply } from '../../../core/http/message.ts';
import { readAuthorization } from '../credentials.ts';
import { getAudience, getUserClaims, toSeconds } from '../issue.ts';
import { formatChallenge } from '../refuse.ts';
import { changeTokens, findToken, isActive, revokeGrant } from '../tokens.ts';
import { verifyToken } from '../verify.ts';
import { authenticateClient } from './clients.ts';
import { createJsonReply, OAuthError, type ProviderRequest } from './messages.ts';

function createBearerError(code: string, description: string, status: number): OAuthError {
  return new OAuthError(
    code,
    description,
    status,
    formatChallenge('Bearer', { error: code, error_description: description }),
  );
}

export async function userinfo({
  authority,
  sandbox,
  exchange,
  parameters,
}: ProviderRequest): Promise<Reply> {
  const authorization = readAuthorization(exchange.request);
  const tokens = [
    authorization?.kind === 'token' ? authorization.token : [],
    parameters.getAll('access_token'),
  ].flat();
  // A request with no token at all gets no error code (RFC 6750, section 3.1).
  if (tokens[0] === undefined) return createJsonReply({}, 401, formatChallenge('Bearer', {}));
  if (tokens.length > 1)
    throw createBearerError('invalid_request', 'The token is sent in two ways.', 400);
  const verdict = await verifyToken(authority, sandbox, tokens[0]);
  if (verdict.refusal !== undefined) throw createBearerError('invalid_token', verdict.refusal, 401);
  if (!verdict.account)
    throw createBearerError('insufficient_scope', 'The token belongs to no user.', 403);
  return createJsonReply(
    getUserClaims(await authority.toCaller(sandbox, verdict.account, verdict.grant)),
  );
}

export async function introspect(request: ProviderRequest): Promise<Reply> {
  const { authority, sandbox, parameters, url } = request;
  authenticateClient(request);
  const token = parameters.require('token');
  const record = await authority.store.read(sandbox, (state) => findToken(state, token));
  if (!record || !isActive(record) || (record.kind !== 'access' && record.kind !== 'refresh'))
    return createJsonReply({ active: false });
  const { grant, kind, issuedAt, expiresAt } = record;
  const caller = await authority.toCaller(
    sandbox,
    await authority.getAccount(sandbox, grant),
    grant,
  );
  return createJsonReply({
    ...getUserClaims(caller),
    active: true,
    token_type: kind === 'access' ? 'Bearer' : undefined,
    username: caller.username,
    client_id: grant.clientId,
    scope: grant.scopes.join(' '),
    iss: grant.issuer ?? url,
    aud: getAudience(authority, grant),
    iat: toSeconds(issuedAt),
    exp: toSeconds(expiresAt),
  });
}

/** An unknown token is no error, because the client has what it wanted (RFC 7009, section 2.2). */
export async function revoke(request: ProviderRequest): Promise<Reply> {
  const client = authenticateClient(request);
  const token = request.parameters.require('token');
  await request.authority.store.write(request.sandbox, (draft) => {
    const record = findToken(draft, token);
    const owner = record?.grant.clientId;
    if (client && owner !== undefined && owner !== client.id)
      throw new OAuthError('invalid_grant', 'The token was issued to another client.');
    if (record?.kind === 'refresh') revokeGrant(draft, record.grant.id);
    else changeTokens(draft, (other) => other === record, { status: 'revoked' });
  });
  return createJsonReply({});
}
