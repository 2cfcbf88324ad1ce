// Where the provider answers: at its own paths, and at those that the spec's flows name.
import { decodeUtf8 } from '../../../base/bytes.ts';
import { memoize } from '../../../base/memo.ts';
import type { Contract } from '../../../core/contract/load.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import { bodyBytes, NO_BODY } from '../../../core/http/message.ts';
import { findLoginOperation } from '../own-login/roles.ts';
import { listSchemes } from '../schemes.ts';

export const OWN_PATHS = {
  discovery: '/.well-known/openid-configuration',
  keys: '/.well-known/jwks.json',
  authorize: '/oauth2/authorize',
  token: '/oauth2/token',
  userinfo: '/oauth2/userinfo',
  revoke: '/oauth2/revoke',
  introspect: '/oauth2/introspect',
  logout: '/oauth2/logout',
};

export type EndpointName = keyof typeof OWN_PATHS;

export interface Endpoint {
  name: EndpointName;
  /** The path of the issuer, such as `/realms/shop`. It is usually empty. */
  prefix: string;
}

/** Providers keep these beside their token endpoint, and clients that skip discovery look there. */
const SIBLING_NAMES: [EndpointName, string[]][] = [
  ['userinfo', ['userinfo']],
  ['revoke', ['revoke']],
  ['introspect', ['introspect', 'token/introspect']],
  ['logout', ['logout']],
  ['keys', ['certs', 'keys', 'jwks']],
];

const trimSlash = (path: string): string => path.replace(/\/$/, '');

/** A relative URL may be meant from the root or from the server's URL, so both are served. */
function toPaths(url: string, basePaths: string[]): string[] {
  const isAbsolute = /^[\w{}]+:\/\/|^\{/.test(url);
  const path = url
    .replace(/^([\w{}]+:\/\/|(?=\{))[^/]*/, '')
    .replace(/[?#].*/, '')
    .replace(/^\.?\/?/, '/');
  const paths = isAbsolute ? [path] : ['', ...basePaths].map((basePath) => basePath + path);
  return paths.map(trimSlash).filter((candidate) => candidate !== '');
}

interface Place extends Endpoint {
  pattern: RegExp;
  /** Whether the path is only a guess, which an operation of the spec overrules. */
  isGuess?: boolean;
}

/** A variable such as `{tenant}` stands for any segment. */
function toPattern(path: string): RegExp {
  const literals = path.split(/\{[^}]*\}/).map((text) => text.replace(/[^\w/-]/g, '\\$&'));
  return new RegExp(`^${literals.join('[^/]+')}/?$`);
}

const listPlaces = memoize((contract: Contract): Place[] => {
  const basePaths = [...new Set(contract.operations.flatMap((operation) => operation.basePaths))];
  const listNamed = (key: 'authorize' | 'token' | 'discovery'): string[] =>
    listSchemes(contract)
      .flatMap((scheme) => ('urls' in scheme ? scheme.urls[key] : []))
      .flatMap((url) => toPaths(url, basePaths));
  const toPrefix = (path: string): string =>
    path.includes('/.well-known/') && !path.includes('{')
      ? path.replace(/\/\.well-known\/.*/, '')
      : '';
  const prefixes = [...new Set([...listNamed('discovery').map(toPrefix), ''])];
  const [prefix = ''] = prefixes;
  const toPlace = (name: EndpointName, path: string, ownPrefix = prefix): Place => ({
    name,
    prefix: ownPrefix,
    pattern: toPattern(path),
  });
  const own = prefixes.flatMap((each) => [
    ...Object.entries(OWN_PATHS).map(([name, path]) =>
      toPlace(name as EndpointName, each + path, each),
    ),
    toPlace('discovery', `/.well-known/oauth-authorization-server${each}`, each),
  ]);
  const named = (['token', 'authorize', 'discovery'] as const).flatMap((name) =>
    listNamed(name).map((path) => toPlace(name, path)),
  );
  const siblings = listNamed('token').flatMap((path) =>
    SIBLING_NAMES.flatMap(([name, words]) =>
      words.map((word) => ({ ...toPlace(name, path.replace(/[^/]*$/, word)), isGuess: true })),
    ),
  );
  const defaults = (['authorize', 'token', 'revoke'] as const).map((name) => ({
    ...toPlace(name, `/oauth/${name}`),
    isGuess: true,
  }));
  return [...own, ...named, ...siblings, ...defaults];
});

/** Returns undefined if the request is for the API. */
export function findEndpoint({ request, route, contract }: Exchange): Endpoint | undefined {
  const places = listPlaces(contract).filter(
    ({ pattern, isGuess }) => !(isGuess && route) && pattern.test(request.path),
  );
  if (route?.operation.authHint === false) return undefined;
  const role = route && findLoginOperation(route.operation, contract)?.role;
  if (role === 'token') return { name: 'token', prefix: places[0]?.prefix ?? '' };
  // One URL may be named for both, and then the method tells them apart.
  const place =
    places.find(({ name }) => name !== 'token' || request.method === 'POST') ??
    (route ? undefined : places[0]);
  // A flow may name an operation that is a plain login, or the API's own way to refresh.
  const isOwnLogin = role === 'login' || role === 'refresh';
  const namesGrant = (): boolean =>
    /grant_type|response_type/.test(request.query + decodeUtf8(bodyBytes(request.body) ?? NO_BODY));
  return place && (!isOwnLogin || namesGrant()) ? place : undefined;
}
