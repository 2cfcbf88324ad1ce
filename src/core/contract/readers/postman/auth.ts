import type { JsonObject } from '../../../../base/json.ts';
import type { Source } from '../../../../base/source.ts';
import type { SecurityScheme } from '../../model.ts';
import { findValue, type Pair, readPairs } from './pairs.ts';
import type { Variables } from './variables.ts';

export interface Auth {
  scheme?: SecurityScheme;
  /** This is false if the token or key is blank, because Postman then sends none. */
  addsCredentials: boolean;
}

export const NO_AUTH: Auth = { addsCredentials: false };

function readScheme(name: string, settings: Pair[], source: Source): SecurityScheme | undefined {
  const common = { name, source, scopes: [], isJwt: false };
  if (name === 'basic' || name === 'digest' || name === 'bearer') {
    return { ...common, type: 'http', scheme: name };
  }
  if (name === 'oauth2') {
    if (findValue(settings, 'addTokenTo') === 'queryParams') {
      return { ...common, type: 'apiKey', key: 'access_token', in: 'query' };
    }
    if (!/^bearer\s*$/i.test(findValue(settings, 'headerPrefix') ?? 'Bearer')) {
      return { ...common, type: 'apiKey', key: 'Authorization', in: 'header' };
    }
    return { ...common, type: name, urls: { authorize: [], token: [], discovery: [] } };
  }
  const key = name === 'apikey' ? findValue(settings, 'key') : undefined;
  if (!key || key.includes('{{')) return undefined;
  const place = findValue(settings, 'in') === 'query' ? 'query' : 'header';
  return { ...common, type: 'apiKey', key, in: place };
}

function isBlank(name: string, settings: Pair[]): boolean {
  if (name === 'oauth2') return settings.length > 0 && !findValue(settings, 'accessToken');
  return findValue(settings, name === 'bearer' ? 'token' : 'value') === '';
}

export function readAuth(auth: JsonObject, variables: Variables, source: Source): Auth {
  const name = String(auth.type);
  const written = readPairs(auth[name]);
  const settings = written.map((pair) => ({ ...pair, value: variables.fill(pair.value) }));
  const sent = written.map((pair) => ({
    ...pair,
    value: variables.fillAnswer(pair.value, new Set()),
  }));
  const scheme = readScheme(name, settings, source);
  return { scheme, addsCredentials: scheme !== undefined && !isBlank(name, sent) };
}
