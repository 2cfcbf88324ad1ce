import { InputError } from '../../../base/input-error.ts';
import { asObject, isObject, type JsonObject } from '../../../base/json.ts';
import { childSource, describeSource, type Warn } from '../../../base/source.ts';
import type { Located } from '../../schema/schema-set.ts';
import type { DocumentSet } from '../document-set.ts';
import type { Api } from '../model.ts';
import { readOpenApi } from './openapi.ts';
import { isCollection } from './postman/detect.ts';
import { childNode, type Node, Reader } from './reader.ts';
import { readSwagger } from './swagger.ts';

/** Guesses what kind of file the user gave instead of a spec, and says what to do with it. */
function describeOtherFormat(value: JsonObject): string {
  if (value.asyncapi) return 'It is an AsyncAPI document.';
  if (value.swaggerVersion) return 'It is Swagger 1, which needs converting first.';
  if (value.requests && value.order) {
    return 'It is a Postman collection of version 1. Export it as v2.1.';
  }
  const isStub = value.mappings ?? (value.request && value.response);
  if (isStub) return "It looks like WireMock's. Give the folder above mappings/ with --root-dir.";
  const hasRows = Object.values(value).some(
    (content) => Array.isArray(content) && asObject(content[0]).id !== undefined,
  );
  const hint = hasRows ? ' To serve its rows, give it with --data.' : '';
  return `It has no "openapi" or "swagger" field at the top.${hint}`;
}

/** Whether a document is a Mockoon environment, or an old export that wraps some. */
export function isEnvironment(document: unknown): boolean {
  const { routes, lastMigration, endpointPrefix, source, id, data } = asObject(document);
  if (Array.isArray(routes)) return (lastMigration ?? endpointPrefix) !== undefined;
  return Array.isArray(data) && /^mockoon/.test(String(source ?? id));
}

/**
 * Detects the format of a document, and reads it with the reader for that format. `variables` are
 * those of the Postman environments that were given with it.
 */
export async function readApi(
  document: Located,
  files: DocumentSet,
  warn: Warn,
  variables: unknown[],
): Promise<Api> {
  const { source } = document;
  const root: Node = { value: asObject(document.value), source };
  const key = ['openapi', 'swagger'].find((name) => root.value[name] !== undefined);
  if (!key) {
    // Postman's API wraps a collection in one more object.
    const collection = isObject(root.value.collection)
      ? (childNode(root, 'collection') as Node)
      : root;
    if (isCollection(collection.value)) {
      const { readCollection } = await import('./postman/collection.ts');
      return readCollection(new Reader(collection, files, 'json-schema', warn), variables);
    }
    const reason = describeOtherFormat(root.value);
    throw new InputError(
      `${source.file.name}:1: not an OpenAPI document or a Postman collection. ${reason}`,
    );
  }
  const version = String(root.value[key]).trim();
  if (/^2(\.0)*$/.test(version)) return readSwagger(new Reader(root, files, 'openapi-3.0', warn));
  if (/^3($|\.)/.test(version)) {
    // From 3.1 on, OpenAPI's schemas are plain JSON Schema.
    const dialect = /^3($|\.0)/.test(version) ? 'openapi-3.0' : 'json-schema';
    return readOpenApi(new Reader(root, files, dialect, warn));
  }
  const place = describeSource(childSource(source, key));
  throw new InputError(
    `${place}: version ${version} is not supported. ` +
      'apimock reads Swagger 2.0 and OpenAPI 3.0 to 3.2.',
  );
}
