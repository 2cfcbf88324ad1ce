import { asArray, asObject, asString, isObject } from '../../../base/json.ts';
import { lazy } from '../../../base/memo.ts';
import type { Operation, OperationDetails, ResponseSpec, SecurityScheme } from '../model.ts';
import { childEntries, childNode, type Node, type Reader, readText } from './reader.ts';

/** What Swagger 2.0 and OpenAPI 3 have in common. */

const METHODS = new Set([
  'get',
  'put',
  'post',
  'delete',
  'options',
  'head',
  'patch',
  'trace',
  'query',
]);
const PLACES = new Set(['path', 'query', 'querystring', 'header', 'cookie', 'body', 'formData']);

export interface OperationFormat {
  schemes: ReadonlyMap<string, SecurityScheme | undefined>;
  basePaths(item: Node, operation: Node): readonly string[];
  details(operation: Node, parameters: Node[]): Omit<OperationDetails, 'security'>;
}

/** An operation's parameters and those of its path, of which its own win. */
function parametersOf(reader: Reader, path: string, owners: Node[]): Node[] {
  const byName = new Map<string, Node>();
  for (const [, parameter] of owners.flatMap((owner) => reader.objectsUnder(owner, 'parameters'))) {
    const { value, source } = parameter;
    const name = readText(value.name);
    if (Object.keys(value).length === 0) continue;
    if (name === undefined || !PLACES.has(String(value.in))) {
      reader.warn(source, 'A parameter needs a "name" and a valid "in", so this one is skipped.');
    } else if (value.in === 'path' && !path.includes(`{${name}}`)) {
      reader.warn(source, `The path ${path} has no {${name}}, so this parameter is skipped.`);
    } else if (
      value.in === 'path' &&
      path.includes(`={${name}}`) &&
      path.indexOf(`{${name}}`) > `${path}?`.indexOf('?')
    ) {
      // Some authors write the query into the path: `/alerts?city={city}`.
      byName.set(`query ${name}`, { value: { ...value, in: 'query' }, source });
    } else
      byName.set(`${value.in} ${value.in === 'header' ? name.toLowerCase() : name}`, parameter);
  }
  return [...byName.values()];
}

function securityOf(
  reader: Reader,
  operation: Node,
  { schemes }: OperationFormat,
): SecurityScheme[][] {
  const owner = Array.isArray(operation.value.security) ? operation : reader.root;
  return childEntries(owner, 'security').map(([, { value, source }]) =>
    Object.keys(asObject(value)).flatMap((name) => {
      if (!schemes.has(name))
        reader.warn(source, `There is no security scheme "${name}", so it is not checked.`);
      return schemes.get(name) ?? [];
    }),
  );
}

function resourceHintOf(item: Node, operation: Node): unknown {
  const hints = [item, operation]
    .map(({ value }) => value['x-apimock-resource'])
    .filter((hint) => hint !== undefined);
  return hints.length < 2 || hints[1] === false
    ? hints.at(-1)
    : Object.assign({}, ...hints.map((hint) => (typeof hint === 'string' ? { name: hint } : hint)));
}

/** The operations of some path items. The keys of webhooks and callbacks are no paths, and get no `prefix`. */
export function readOperations(
  reader: Reader,
  format: OperationFormat,
  entries = childEntries(reader.root, 'paths'),
  prefix = '/',
): Operation[] {
  const operations: Operation[] = [];
  for (const [key, declared] of entries) {
    const target = key.startsWith('x-') ? undefined : reader.files.follow(declared);
    if (!target) continue;
    const path = key.startsWith(prefix) ? key : prefix + key;
    const items = target.value === declared.value ? [target] : [target, declared as Node];
    const methods = items.flatMap((item) => [
      ...Object.keys(item.value).flatMap((name) =>
        METHODS.has(name.toLowerCase()) ? [[name, childNode(item, name)] as const] : [],
      ),
      ...(item.value.additionalOperations ? childEntries(item, 'additionalOperations') : []),
    ]);
    for (const [verb, located] of methods) {
      const operation = reader.files.follow(located);
      if (!operation) continue;
      const method = verb.toUpperCase();
      operations.push({
        name: `${method} ${path}`,
        method,
        path,
        operationId: readText(operation.value.operationId),
        summary: asString(operation.value.summary),
        deprecated: operation.value.deprecated === true,
        basePaths: format.basePaths(target, operation),
        source: operation.source,
        resourceHint: resourceHintOf(target, operation),
        details: lazy(() => ({
          ...format.details(operation, parametersOf(reader, path, [...items, operation])),
          security: securityOf(reader, operation, format),
        })),
      });
    }
  }
  return operations;
}

export function readResponses(
  reader: Reader,
  operation: Node,
  read: (response: Node) => Pick<ResponseSpec, 'headers' | 'content'>,
): ResponseSpec[] {
  return reader.objectsUnder(operation, 'responses').flatMap(([key, response]) => {
    const { source } = childNode(childNode(operation, 'responses'), key);
    if (/^([1-9]\d\d|[1-5]xx|default)$/i.test(key)) {
      return [
        { status: /^d/i.test(key) ? 'default' : key.toUpperCase(), source, ...read(response) },
      ];
    }
    if (!key.startsWith('x-'))
      reader.warn(source, `"${key}" is not a status code, so this response is skipped.`);
    return [];
  });
}

/** A response's media types say all there is about its Content-Type, so a header of that name is ignored. */
export const readHeaders = (reader: Reader, response: Node): [string, Node][] =>
  reader
    .objectsUnder(response, 'headers')
    .filter(([name]) => name.toLowerCase() !== 'content-type');

function readScheme(name: string, { value, source }: Node): SecurityScheme | undefined {
  const { type, in: place } = value;
  if (type === 'oauth2' || type === 'openIdConnect') return { name, source, type };
  if (type === 'basic') return { name, source, type: 'http', scheme: 'basic' };
  if (type === 'http' && typeof value.scheme === 'string')
    return { name, source, type, scheme: value.scheme.toLowerCase() };
  const isKey =
    type === 'apiKey' && (place === 'header' || place === 'query' || place === 'cookie');
  return isKey && typeof value.name === 'string'
    ? { name, source, type, in: place, key: value.name }
    : undefined;
}

/** A scheme that cannot be checked, such as mutual TLS, has no value. */
export function readSchemes(
  reader: Reader,
  parent: Node,
  key: string,
): Map<string, SecurityScheme | undefined> {
  return new Map(
    reader.objectsUnder(parent, key).map(([name, scheme]) => [name, readScheme(name, scheme)]),
  );
}

export function apiKeyNames(schemes: Iterable<SecurityScheme | undefined>): string[] {
  return [...schemes].flatMap((scheme) =>
    scheme?.type === 'apiKey' ? [scheme.key.toLowerCase()] : [],
  );
}

export const readTitle = ({ value, source }: Node): string =>
  readText(asObject(value.info).title) ?? source.file.name;

/** Each address that a list of servers stands for, with variables at their default first. */
export function serverUrls(servers: unknown): string[] {
  return asArray(servers)
    .filter(isObject)
    .flatMap((server) => {
      let urls = [asString(server.url) ?? ''];
      for (const [name, variable] of Object.entries(asObject(server.variables))) {
        const values = new Set(
          [asObject(variable).default ?? '', ...asArray(asObject(variable).enum)].map(String),
        );
        urls = [
          ...new Set(
            urls.flatMap((url) => [...values].map((value) => url.replaceAll(`{${name}}`, value))),
          ),
        ].slice(0, 50);
      }
      return urls;
    });
}

/** Splits `https://api.example.com/v1/`, `api.example.com/v1` or `/v1`. */
export function splitServerUrl(url: string): { host: string; basePath: string } {
  const [, host = '', path = ''] =
    /^(?:(?:[^/]*\/\/|(?=[^/.]+[.:]|\{))([^/]*))?\.?([^?#]*)/.exec(url.trim()) ?? [];
  return { host, basePath: `/${path}`.replace(/\/+/g, '/').replace(/\/$/, '') };
}
