import { isAllowedTarget, isLoopback } from '../../../core/http/loopback.ts';
import { formDecode } from '../../../core/http/url-encoding.ts';
import { readAuthorization } from '../credentials.ts';
import { formatChallenge } from '../refuse.ts';
import type { Client } from '../settings.ts';
import { OAuthError, type ProviderRequest } from './messages.ts';

/** Returns undefined if the config lists clients, and this is none of them. */
export const findClient = (
  { authority: { clients } }: ProviderRequest,
  id: string,
): Client | undefined => (clients ? clients.find((client) => client.id === id) : { id });

/**
 * This is RFC 6749, section 2.3.1. Returns undefined if the request names no client and need not.
 */
export function authenticateClient(request: ProviderRequest): Client | undefined {
  const { parameters, exchange, authority } = request;
  const authorization = readAuthorization(exchange.request);
  const basic =
    authorization?.kind === 'basic' && authorization.username !== '' ? authorization : undefined;
  if (basic && parameters.get('client_secret') !== undefined && authority.clients)
    throw new OAuthError('invalid_request', 'The client authenticates in two ways.');
  const id = basic ? formDecode(basic.username) : parameters.get('client_id');
  if (id === undefined && !authority.clients) return undefined;

  const client = findClient(request, id ?? '');
  // The RFC has the secret form-encoded inside Basic credentials, and many clients do not encode
  // it.
  const secrets = basic
    ? [basic.password, formDecode(basic.password)]
    : [parameters.get('client_secret')];
  if (client && (client.secret === undefined || secrets.includes(client.secret))) return client;
  const reason = client
    ? 'The client secret is wrong.'
    : `There is no client "${id ?? ''}" in authClients.`;
  throw new OAuthError('invalid_client', reason, 401, formatChallenge('Basic', {}));
}

/** A native app picks a free port on loopback, so that port may differ (RFC 8252, section 7.3). */
function isSameUri(registered: string, given: string): boolean {
  const withoutPort = (uri: string): string =>
    uri.replace(/^(http:\/\/(127\.0\.0\.1|\[::1\])):\d+/, '$1');
  return withoutPort(registered) === withoutPort(given);
}

/** Throws unless a browser may be sent to this address. */
export function checkRedirect(
  { authority }: ProviderRequest,
  uri: string,
  registered: string[] | undefined,
): URL {
  const fail = (reason: string): never => {
    throw new OAuthError('invalid_request', reason);
  };
  if (!URL.canParse(uri) || uri.includes('#'))
    fail(`The redirect address ${uri} must be a whole URL with no fragment.`);
  const isRegistered = registered?.some((other) => isSameUri(other, uri));
  if (isRegistered === false) fail(`${uri} is not among the client's redirectUris.`);
  const url = new URL(uri);
  if (!/^https?:$/.test(url.protocol)) {
    // An app's own scheme leads to no host. A scheme such as `javascript:` must not come from a
    // request.
    return isRegistered
      ? url
      : fail(`${uri} is no web address. List it in the client's redirectUris.`);
  }
  if (!isLoopback(url.hostname) && !isAllowedTarget(url, authority.options.allowTarget))
    fail(`${url.host} is not on loopback. Allow it with --allow-target ${url.hostname}.`);
  return url;
}
