import type { Reply } from '../../../core/http/message.ts';
import { listAllScopes } from '../schemes.ts';
import { ALGORITHM } from '../signer.ts';
import { RESPONSE_TYPES } from './authorize.ts';
import { OWN_PATHS } from './endpoints.ts';
import { GRANT_TYPES } from './grants.ts';
import { createJsonReply, type ProviderRequest } from './messages.ts';
import { CHALLENGE_METHODS } from './pkce.ts';
import { RESPONSE_MODES } from './redirect.ts';

const CLIENT_METHODS = ['client_secret_basic', 'client_secret_post', 'none'];

/** This serves OpenID Connect Discovery 1.0 and RFC 8414 alike. */
export async function discovery({ url, authority }: ProviderRequest): Promise<Reply> {
  const scopes = [
    'openid',
    'profile',
    'email',
    'offline_access',
    ...listAllScopes(authority.contract()),
  ];
  return createJsonReply({
    issuer: url,
    authorization_endpoint: url + OWN_PATHS.authorize,
    token_endpoint: url + OWN_PATHS.token,
    userinfo_endpoint: url + OWN_PATHS.userinfo,
    revocation_endpoint: url + OWN_PATHS.revoke,
    introspection_endpoint: url + OWN_PATHS.introspect,
    end_session_endpoint: url + OWN_PATHS.logout,
    jwks_uri: url + OWN_PATHS.keys,
    scopes_supported: [...new Set(scopes)],
    response_types_supported: RESPONSE_TYPES,
    response_modes_supported: RESPONSE_MODES,
    grant_types_supported: [...GRANT_TYPES.keys(), 'implicit'],
    code_challenge_methods_supported: CHALLENGE_METHODS,
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: [ALGORITHM],
    token_endpoint_auth_methods_supported: CLIENT_METHODS,
    revocation_endpoint_auth_methods_supported: CLIENT_METHODS,
    introspection_endpoint_auth_methods_supported: CLIENT_METHODS,
    claims_supported: [
      'sub',
      'name',
      'given_name',
      'family_name',
      'preferred_username',
      'email',
      'email_verified',
    ],
    request_uri_parameter_supported: false,
    authorization_response_iss_parameter_supported: true,
  });
}

export async function keys({ authority }: ProviderRequest): Promise<Reply> {
  const signer = await authority.getSigner();
  return createJsonReply({ keys: [await signer.getPublicKey()] });
}
