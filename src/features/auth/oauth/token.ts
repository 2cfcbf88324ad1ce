// The token endpoint. Where the spec documents it, its replies also have the fields of the spec.
import { asObject, type JsonObject } from '../../../base/json.ts';
import { formatList } from '../../../base/wording.ts';
import type { Reply } from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type IssuedTokens, issueTokens, toTokenResponse } from '../issue.ts';
import { readBody } from '../own-login/json-body.ts';
import { rememberTexts } from '../own-login/sessions.ts';
import { TokenReply } from '../own-login/token-reply.ts';
import { formatChallenge } from '../refuse.ts';
import type { Grant } from '../tokens.ts';
import { authenticateClient } from './clients.ts';
import { GRANT_TYPES } from './grants.ts';
import { createIdToken } from './id-token.ts';
import { createJsonReply, OAuthError, type ProviderRequest } from './messages.ts';

/** A documented endpoint, such as FastAPI's, may leave the type out. */
function readGrantType({ parameters, exchange }: ProviderRequest): string {
  const given = parameters.get('grant_type');
  if (given !== undefined || !exchange.route) return given ?? parameters.require('grant_type');
  if (parameters.get('refresh_token')) return 'refresh_token';
  if (parameters.get('code')) return 'authorization_code';
  return parameters.get('username') ? 'password' : 'client_credentials';
}

async function createDocumentedFields(
  request: ProviderRequest,
  grant: Grant,
  tokens: IssuedTokens,
): Promise<JsonObject> {
  const { exchange, authority, sandbox } = request;
  // A client of the RFC may ask for a media type that the spec does not have.
  const reply = exchange.route && (await request.answerNormally().catch(() => undefined));
  if (!reply || reply.status >= 300) return {};
  const tokenReply = new TokenReply(exchange, { role: 'token' }, reply);
  const { texts } = tokenReply.write(
    { ...tokens, refresh: tokens.refresh ?? tokens.access },
    () => false,
  );
  await rememberTexts(authority, sandbox, grant, texts);
  return asObject(tokenReply.body?.value);
}

async function grantTokens(request: ProviderRequest): Promise<Reply> {
  const client = authenticateClient(request);
  const grantType = GRANT_TYPES.get(readGrantType(request));
  if (!grantType)
    throw new OAuthError(
      'unsupported_grant_type',
      `grant_type must be ${formatList([...GRANT_TYPES.keys()])}.`,
    );
  const { grant: granted, refreshGrant, nonce } = await grantType(request, client);
  const grant = { ...granted, audience: request.parameters.getAudience() ?? granted.audience };
  const tokens = await issueTokens(request, grant, refreshGrant);
  return createJsonReply({
    ...(await createDocumentedFields(request, grant, tokens)),
    ...toTokenResponse(tokens),
    id_token: await createIdToken(request, grant, { nonce, accessToken: tokens.access }),
  });
}

async function refuseAsDocumented(
  { exchange, replies }: ProviderRequest,
  error: OAuthError,
): Promise<Reply> {
  const operation = exchange.route?.operation;
  const documents = (status: number): boolean =>
    operation?.details().responses.some((response) => response.status === String(status)) === true;
  // Some APIs answer a wrong password with 401, and document no 400.
  const status =
    error.code === 'invalid_grant' && documents(401) && !documents(400) ? 401 : error.status;
  const reply =
    operation &&
    (await replies.documentedError(
      exchange,
      status,
      new Problem('INVALID_CREDENTIALS', error.message),
    ));
  const fields = operation && reply && readBody(operation, reply)?.value;
  const headers = status === error.status ? error.headers : formatChallenge('Bearer', {});
  return createJsonReply({ ...asObject(fields), ...error.toFields() }, status, headers);
}

export function token(request: ProviderRequest): Promise<Reply> {
  return grantTokens(request).catch((error) => {
    if (error instanceof OAuthError) return refuseAsDocumented(request, error);
    throw error;
  });
}
