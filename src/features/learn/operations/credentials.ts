// Tells from the form of a request's credentials which security schemes an API has.
import type { JsonObject } from '../../../base/json.ts';
import { toPairs } from '../../../base/pairs.ts';
import { getHeader, type HttpRequest } from '../../../core/http/message.ts';
import { parseCookies, parseForm } from '../../../core/http/url-encoding.ts';
import { classifyName } from '../../../core/schema/secrets.ts';
import { toCamelCase } from '../words.ts';

export interface Credential {
  /** The name that its scheme gets. */
  name: string;
  scheme: JsonObject;
}

/** A token against forged requests says nothing of who is calling. */
const NO_CREDENTIAL = /[cx]srf|idempoten|^sec-|^proxy-|^cookie$/i;

export const isKeyName = (name: string): boolean =>
  /key|token|auth|secret|session|-sid$/i.test(name) &&
  !NO_CREDENTIAL.test(name) &&
  (classifyName(name) === 'secret' || /^key$|auth$|^x-.*-sid$/i.test(name));

const toApiKey = (place: string, name: string): Credential => ({
  name: toCamelCase(place === 'cookie' ? `${name} cookie` : name.replace(/^x-/i, '')),
  scheme: { type: 'apiKey', in: place, name },
});

function readAuthorization(value: string): Credential {
  const [, word = '', token = ''] = /^(bearer|basic) +(\S+)$/i.exec(value) ?? [];
  const scheme = word.toLowerCase();
  if (scheme === '') return toApiKey('header', 'Authorization');
  const format = /^eyJ[\w-]*\.[\w-]+\./.test(token) && { bearerFormat: 'JWT' };
  return { name: `${scheme}Auth`, scheme: { type: 'http', scheme, ...format } };
}

export function listCredentials({ headers, query }: HttpRequest): Credential[] {
  const credentials: Credential[] = [];
  for (const [name, value] of toPairs(headers).filter(([, text]) => text !== '')) {
    if (/^authorization$/i.test(name)) credentials.push(readAuthorization(value));
    else if (isKeyName(name)) credentials.push(toApiKey('header', name));
  }
  for (const name of parseForm(query).keys()) {
    if (isKeyName(name)) credentials.push(toApiKey('query', name));
  }
  if (credentials.length > 0) return credentials;
  // A browser sends its cookies with every request, so one counts only where nothing else does.
  const cookies = [...parseCookies(getHeader(headers, 'cookie')).keys()];
  const session = cookies.find(
    (name) =>
      /sess|(^|[._-])sid$|token|auth|jwt/i.test(name) &&
      !NO_CREDENTIAL.test(name) &&
      !/^_[a-z]{1,4}[A-Z]/.test(name),
  );
  return session === undefined ? [] : [toApiKey('cookie', session)];
}
