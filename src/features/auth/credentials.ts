// Reads the credentials of a request, without judging them.

import { textFromBase64 } from '../../base/bytes.ts';
import type { SecurityScheme } from '../../core/contract/model.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import { getHeader, type HttpRequest } from '../../core/http/message.ts';
import { formDecode, parseCookies } from '../../core/http/url-encoding.ts';
import { findCookieName } from './cookies.ts';
import { listSchemes } from './schemes.ts';

export type Credential =
  | { kind: 'token'; token: string }
  | { kind: 'basic'; username: string; password: string }
  | { kind: 'digest'; fields: string };

/** A key may have a word before it, as in `Token abc`. */
const toToken = (text: string | undefined): Credential | undefined =>
  text ? { kind: 'token', token: text.trim().replace(/^[A-Za-z-]+ +(?=\S+$)/, '') } : undefined;

export function readAuthorization({ headers }: HttpRequest): Credential | undefined {
  const header = getHeader(headers, 'authorization');
  const [, scheme = '', rest = ''] = /^(\S+) +(.+)$/.exec(header ?? '') ?? [];
  if (/^digest$/i.test(scheme)) return { kind: 'digest', fields: rest };
  if (!/^basic$/i.test(scheme)) return toToken(header);
  const [username = '', ...password] = /^[\w+/=-]+$/.test(rest)
    ? textFromBase64(rest).split(':')
    : [];
  return { kind: 'basic', username, password: password.join(':') };
}

/** Returns undefined if the request has no credential of the scheme's kind. */
export function readCredential(
  scheme: SecurityScheme,
  { request, input }: Exchange,
): Credential | undefined {
  if (scheme.type !== 'apiKey') {
    const credential = readAuthorization(request);
    const wanted =
      scheme.type === 'http' && /^(basic|digest)$/.test(scheme.scheme) ? scheme.scheme : 'token';
    return credential?.kind === wanted ? credential : undefined;
  }
  if (scheme.in === 'query') return toToken(formDecode(input.query.get(scheme.key)?.[0] ?? ''));
  const cookieName = findCookieName(scheme);
  if (cookieName !== undefined)
    return toToken(parseCookies(getHeader(request.headers, 'cookie')).get(cookieName)?.[0]);
  const name = scheme.key.toLowerCase();
  return name === 'authorization'
    ? readAuthorization(request)
    : toToken(getHeader(request.headers, name));
}

/** Lists whatever may be a credential, since many specs do not say where theirs go. */
export function listCredentials(exchange: Exchange): Credential[] {
  const { request, contract } = exchange;
  const cookies = [...parseCookies(getHeader(request.headers, 'cookie')).values()].flat();
  return [
    readAuthorization(request),
    ...listSchemes(contract).map((scheme) => readCredential(scheme, exchange)),
    ...cookies.map(toToken),
  ].filter((credential) => credential !== undefined);
}

export const listTokens = (exchange: Exchange): string[] =>
  listCredentials(exchange).flatMap((credential) =>
    credential.kind === 'token' ? credential.token : [],
  );
