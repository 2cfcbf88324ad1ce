/** Reads the parts of `paths` that Swagger 2.0 and OpenAPI 3 have in common. */

import { asArray, asObject, asString } from '../../../base/json.ts';
import { lazy } from '../../../base/memo.ts';
import type { Located } from '../../schema/schema-set.ts';
import type { Operation, OperationDetails, ResponseSpec } from '../model.ts';
import { toPlainName, toPlainTemplate } from '../path-parameters.ts';
import { childEntries, childNode, type Node, type Reader, readText } from './reader.ts';
import { readSecurity, type Schemes } from './security.ts';
import type { BasePaths } from './servers.ts';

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

/** The parts of an operation that each format reads in its own way. */
export interface OperationFormat {
  schemes: Schemes;
  basePaths(item: Node, operation: Node): BasePaths;
  details(operation: Node, parameters: Node[]): Omit<OperationDetails, 'security'>;
}

/** Some authors write the query into the path, as in `/alerts?city={city}`. */
function isInQueryString(path: string, name: string): boolean {
  const queryStart = path.indexOf('?');
  return queryStart >= 0 && path.includes(`={${name}}`) && path.indexOf(`{${name}}`) > queryStart;
}

const hasPathVariable = (path: string, name: string): boolean =>
  toPlainTemplate(path).includes(`{${toPlainName(name)}}`);

/** Merges the parameters of a path item and its operation. Later owners override earlier ones. */
function mergeParameters(
  reader: Reader,
  path: string,
  owners: Node[],
): { parameters: Node[]; strays: Node[] } {
  const strays: Node[] = [];
  const byName = new Map<string, Node>();
  for (const [, parameter] of owners.flatMap((owner) => reader.objectsUnder(owner, 'parameters'))) {
    const { value, source } = parameter;
    const name = readText(value.name);
    // A broken `$ref` reads as an empty object, and has been reported already.
    if (Object.keys(value).length === 0) continue;
    if (name === undefined || !PLACES.has(String(value.in))) {
      reader.warn(source, 'A parameter needs a "name" and a valid "in", so this one is skipped.');
    } else if (value.in === 'path' && !hasPathVariable(path, name)) {
      reader.warn(source, `The path ${path} has no {${name}}, so this parameter is skipped.`);
      strays.push(parameter);
    } else if (value.in === 'path' && isInQueryString(path, name)) {
      byName.set(`query ${name}`, { value: { ...value, in: 'query' }, source });
    } else {
      const normalizedName = value.in === 'header' ? name.toLowerCase() : name;
      byName.set(`${value.in} ${normalizedName}`, parameter);
    }
  }
  return { parameters: [...byName.values()], strays };
}

/** Lists the operations of a path item by method, with OpenAPI 3.2's `additionalOperations`. */
function listMethods(item: Node): [string, Located][] {
  const methods = Object.keys(item.value)
    .filter((key) => METHODS.has(key.toLowerCase()))
    .map((key): [string, Located] => [key, childNode(item, key)]);
  if (!item.value.additionalOperations) return methods;
  return [...methods, ...childEntries(item, 'additionalOperations')];
}

/** Merges `x-apimock-resource` of a path item and its operation. The operation's fields win. */
function readResourceHint(item: Node, operation: Node): unknown {
  const hints = [item, operation]
    .map(({ value }) => value['x-apimock-resource'])
    .filter((hint) => hint !== undefined);
  if (hints.length < 2 || hints[1] === false) return hints.at(-1);
  const objects = hints.map((hint) => (typeof hint === 'string' ? { name: hint } : hint));
  return Object.assign({}, ...objects);
}

/** Reads path items. Webhooks and callbacks pass an empty `prefix`, as their keys are not paths. */
export function readOperations(
  reader: Reader,
  format: OperationFormat,
  entries = reader.entriesUnder(reader.root, 'paths'),
  prefix = '/',
): Operation[] {
  const operations: Operation[] = [];
  for (const [key, declared] of entries) {
    const target = key.startsWith('x-') ? undefined : reader.files.follow(declared);
    if (!target) continue;
    const path = key.startsWith(prefix) ? key : prefix + key;
    // A path item may have fields of its own beside its `$ref`.
    const items = target.value === declared.value ? [target] : [target, declared as Node];
    for (const [verb, located] of items.flatMap(listMethods)) {
      const operation = reader.files.follow(located);
      if (!operation) continue;
      const method = verb.toUpperCase();
      operations.push({
        name: `${method} ${path}`,
        method,
        path,
        operationId: readText(operation.value.operationId),
        summary: asString(operation.value.summary),
        description: asString(operation.value.description),
        tags: asArray(operation.value.tags).map(String),
        deprecated: operation.value.deprecated === true,
        ...format.basePaths(target, operation),
        source: operation.source,
        resourceHint: readResourceHint(target, operation),
        authHint: operation.value['x-apimock-auth'],
        details: lazy(() => {
          const { parameters, strays } = mergeParameters(reader, path, [...items, operation]);
          return {
            ...format.details(operation, parameters),
            security: readSecurity(reader, operation, format.schemes),
            ...(strays.length > 0 && {
              strayParameters: format.details(operation, strays).parameters,
            }),
          };
        }),
      });
    }
  }
  return operations;
}

export function readResponses(
  reader: Reader,
  operation: Node,
  read: (response: Node) => Pick<ResponseSpec, 'headers' | 'content' | 'links'>,
): ResponseSpec[] {
  return reader.objectsUnder(operation, 'responses').flatMap(([key, response]) => {
    const { source } = childNode(reader.under(operation, 'responses'), key);
    if (/^([1-9]\d\d|[1-5]xx|default)$/i.test(key)) {
      const status = key.toLowerCase() === 'default' ? 'default' : key.toUpperCase();
      return [{ status, source, ...read(response) }];
    }
    if (!key.startsWith('x-')) {
      reader.warn(source, `"${key}" is not a status code, so this response is skipped.`);
    }
    return [];
  });
}

/** A header named Content-Type is ignored (OpenAPI 3, Response Object, `headers`). */
export const readHeaders = (reader: Reader, response: Node): [string, Node][] =>
  reader
    .objectsUnder(response, 'headers')
    .filter(([name]) => name.toLowerCase() !== 'content-type');

export const readTitle = (reader: Reader): string =>
  readText(asObject(reader.under(reader.root, 'info').value).title) ?? reader.root.source.file.name;
