import { asArray, asObject, asString, type JsonObject } from '../../../base/json.ts';
import type { ProviderUrls, SecurityScheme } from '../model.ts';
import type { Node, Reader } from './reader.ts';

/** Security schemes by name. One that cannot be checked, such as mutual TLS, is undefined. */
export type Schemes = ReadonlyMap<string, SecurityScheme | undefined>;

/** Swagger 2.0 has its one flow in the scheme itself. */
const listFlows = (scheme: JsonObject): JsonObject[] => [
  scheme,
  ...Object.values(asObject(scheme.flows)).map(asObject),
];

function readUrls(scheme: JsonObject): ProviderUrls {
  const collect = (...keys: string[]): string[] =>
    listFlows(scheme).flatMap((flow) => keys.flatMap((key) => asString(flow[key]) ?? []));
  return {
    authorize: collect('authorizationUrl'),
    token: collect('tokenUrl', 'refreshUrl'),
    discovery: collect('openIdConnectUrl', 'oauth2MetadataUrl'),
  };
}

function readScheme(name: string, { value, source }: Node): SecurityScheme | undefined {
  const { type, in: place, bearerFormat, description } = value;
  const scopes = listFlows(value).flatMap((flow) => Object.keys(asObject(flow.scopes)));
  // Only a bearer scheme has a field for the format, so others say it in their name or description.
  const format = String(bearerFormat ?? `${name} ${description}`);
  const isJwt = type === 'openIdConnect' || /jwt|json web token/i.test(format);
  const common = { name, source, scopes, isJwt };
  if (type === 'oauth2' || type === 'openIdConnect')
    return { ...common, type, urls: readUrls(value) };
  if (type === 'basic') return { ...common, type: 'http', scheme: 'basic' };
  if (type === 'http' && typeof value.scheme === 'string') {
    return { ...common, type, scheme: value.scheme.toLowerCase() };
  }
  const isValidPlace = place === 'header' || place === 'query' || place === 'cookie';
  if (type === 'apiKey' && isValidPlace && typeof value.name === 'string') {
    return { ...common, type, in: place, key: value.name };
  }
  return undefined;
}

export const listSchemes = (schemes: Schemes): SecurityScheme[] =>
  [...schemes.values()].filter((scheme) => scheme !== undefined);

export function readSchemes(reader: Reader, parent: Node, key: string): Schemes {
  const declared = reader.objectsUnder(parent, key);
  return new Map(declared.map(([name, scheme]) => [name, readScheme(name, scheme)]));
}

/** Reads the security requirements of an operation, or else those of the whole document. */
export function readSecurity(
  reader: Reader,
  operation: Node,
  schemes: Schemes,
): SecurityScheme[][] {
  const hasOwn = Array.isArray(reader.under(operation, 'security').value);
  return reader
    .objectsUnder(hasOwn ? operation : reader.root, 'security')
    .map(([, { value, source }]) =>
      Object.entries(asObject(value)).flatMap(([name, scopes]) => {
        if (!schemes.has(name)) {
          reader.warn(source, `There is no security scheme "${name}", so it is not checked.`);
        }
        const scheme = schemes.get(name);
        return scheme ? { ...scheme, scopes: asArray(scopes).map(String) } : [];
      }),
    );
}

export function getApiKeyNames(schemes: Iterable<SecurityScheme | undefined>): string[] {
  return [...schemes]
    .filter((scheme) => scheme?.type === 'apiKey')
    .map(({ key }) => key.toLowerCase());
}
