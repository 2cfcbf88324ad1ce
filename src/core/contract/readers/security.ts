import { asObject } from '../../../base/json.ts';
import type { SecurityScheme } from '../model.ts';
import type { Node, Reader } from './reader.ts';

/** Security schemes by name. One that cannot be checked, such as mutual TLS, is undefined. */
export type Schemes = ReadonlyMap<string, SecurityScheme | undefined>;

function readScheme(name: string, { value, source }: Node): SecurityScheme | undefined {
  const { type, in: place } = value;
  if (type === 'oauth2' || type === 'openIdConnect') return { name, source, type };
  if (type === 'basic') return { name, source, type: 'http', scheme: 'basic' };
  if (type === 'http' && typeof value.scheme === 'string') {
    return { name, source, type, scheme: value.scheme.toLowerCase() };
  }
  const isValidPlace = place === 'header' || place === 'query' || place === 'cookie';
  if (type === 'apiKey' && isValidPlace && typeof value.name === 'string') {
    return { name, source, type, in: place, key: value.name };
  }
  return undefined;
}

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
      Object.keys(asObject(value)).flatMap((name) => {
        if (!schemes.has(name)) {
          reader.warn(source, `There is no security scheme "${name}", so it is not checked.`);
        }
        return schemes.get(name) ?? [];
      }),
    );
}

export function getApiKeyNames(schemes: Iterable<SecurityScheme | undefined>): string[] {
  return [...schemes]
    .filter((scheme) => scheme?.type === 'apiKey')
    .map(({ key }) => key.toLowerCase());
}
