import { memoize } from '../../base/memo.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { SecurityScheme } from '../../core/contract/model.ts';
import { findCookieName } from './cookies.ts';

export const listSchemes = memoize(({ apis }: Contract): SecurityScheme[] =>
  apis.flatMap(({ securitySchemes = [] }) => securitySchemes),
);

export const usesJwt = (contract: Contract): boolean =>
  listSchemes(contract).some(({ isJwt }) => isJwt);

/** Lists the scopes that the schemes declare, and any others that operations demand. */
export const listAllScopes = memoize((contract: Contract): string[] => {
  const demanded = contract.operations.flatMap((operation) => operation.details().security.flat());
  return [...new Set([...listSchemes(contract), ...demanded].flatMap(({ scopes }) => scopes))];
});

/** Returns the headers in which the spec's schemes take a token. */
export function toCredentialHeaders(contract: Contract, token: string): Record<string, string> {
  const keys = listSchemes(contract).filter((scheme) => scheme.type === 'apiKey');
  const cookies = keys
    .flatMap((scheme) => findCookieName(scheme) ?? [])
    .map((name) => `${name}=${token}`);
  const named = keys.filter(
    (scheme) => scheme.in === 'header' && !/^(authorization|cookie)$/i.test(scheme.key),
  );
  return {
    authorization: `Bearer ${token}`,
    ...Object.fromEntries(named.map(({ key }) => [key.toLowerCase(), token])),
    ...(cookies.length > 0 && { cookie: cookies.join('; ') }),
  };
}
