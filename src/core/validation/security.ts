import { textFromBase64 } from '../../base/bytes.ts';
import { formatList } from '../../base/wording.ts';
import type { SecurityScheme } from '../contract/model.ts';
import { getHeader } from '../http/message.ts';
import { parseCookies } from '../http/url-encoding.ts';
import type { ParameterCarriers } from './parameters.ts';
import type { Violations } from './violation.ts';

const DIGEST_FIELDS = ['username', 'realm', 'nonce', 'uri', 'response'];

const WELL_FORMED: Record<string, (credentials: string) => boolean> = {
  basic: (credentials) =>
    /^[\w+/-]+=*$/.test(credentials) && textFromBase64(credentials).includes(':'),
  digest: (credentials) => DIGEST_FIELDS.every((field) => credentials.includes(`${field}=`)),
};

const authSchemeOf = (scheme: SecurityScheme): string =>
  scheme.type === 'http' ? scheme.scheme : 'bearer';
const capitalize = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** Only the form of a credential can be checked: any well-formed one passes. */
function isSatisfied(scheme: SecurityScheme, { headers, query }: ParameterCarriers): boolean {
  if (scheme.type === 'apiKey') {
    if (scheme.in === 'header') return Boolean(getHeader(headers, scheme.key.toLowerCase()));
    return Boolean(
      (scheme.in === 'query' ? query : parseCookies(getHeader(headers, 'cookie'))).get(
        scheme.key,
      )?.[0],
    );
  }
  const [, given = '', credentials = ''] =
    /^(\S+) +(\S.*)$/.exec(getHeader(headers, 'authorization') ?? '') ?? [];
  const name = given.toLowerCase();
  return (
    name === authSchemeOf(scheme) &&
    (!Object.hasOwn(WELL_FORMED, name) || WELL_FORMED[name]?.(credentials) === true)
  );
}

function describeScheme(scheme: SecurityScheme): string {
  if (scheme.type !== 'apiKey') return `"Authorization: ${capitalize(authSchemeOf(scheme))} …"`;
  return `an API key in the ${scheme.in === 'query' ? 'query parameter' : scheme.in} ${scheme.key}`;
}

export function checkSecurity(
  options: readonly SecurityScheme[][],
  carriers: ParameterCarriers,
  violations: Violations,
): void {
  if (
    options.length === 0 ||
    options.some((schemes) => schemes.every((scheme) => isSatisfied(scheme, carriers)))
  )
    return;
  const expected = formatList([
    ...new Set(options.map((schemes) => schemes.map(describeScheme).join(' and '))),
  ]);
  const isPartial = options.flat().some((scheme) => isSatisfied(scheme, carriers));
  const other = getHeader(carriers.headers, 'authorization')
    ? 'an Authorization header of another form'
    : 'none';
  violations.add(
    'security',
    ['credentials'],
    expected,
    isPartial ? 'only some of them' : other,
    options[0]?.[0]?.source,
  );
}

/** The value of `WWW-Authenticate` for a 401. API keys have no challenge. */
export function authChallenge(options: readonly SecurityScheme[][]): string {
  const challenges = options.flat().flatMap((scheme) => {
    if (scheme.type === 'apiKey') return [];
    const name = capitalize(authSchemeOf(scheme));
    return { Basic: 'Basic realm="*"', Digest: 'Digest realm="*", nonce="apimock"' }[name] ?? name;
  });
  return [...new Set(challenges)].join(', ');
}
