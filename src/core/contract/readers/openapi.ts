import { decodeUtf8, encodeUtf8 } from '../../../base/bytes.ts';
import { parseDocument } from '../../../base/documents/document.ts';
import { asString } from '../../../base/json.ts';
import { lazy } from '../../../base/memo.ts';
import { bodyKind } from '../../http/media-type.ts';
import type { Located } from '../../schema/schema-set.ts';
import type {
  Api,
  Encoding,
  Example,
  Media,
  Operation,
  Parameter,
  ParameterPlace,
  RequestBody,
  Serialization,
} from '../model.ts';
import {
  type OperationFormat,
  readHeaders,
  readOperations,
  readResponses,
  readTitle,
} from './paths.ts';
import { childEntries, childNode, type Node, type Reader } from './reader.ts';
import { getApiKeyNames, readSchemes } from './security.ts';
import { expandServerUrls, splitServerUrl } from './servers.ts';

/** Header parameters with these names are ignored (OpenAPI 3, Parameter Object, `name`). */
const RESERVED_HEADERS = /^(accept|content-type|authorization)$/i;

function readNamedExample(reader: Reader, name: string, node: Node, mediaType: string): Example[] {
  const { value, source } = node;
  const key = ['value', 'dataValue'].find((candidate) => value[candidate] !== undefined);
  const serialized = asString(value.serializedValue);
  const external = asString(value.externalValue);
  let bytes = serialized === undefined ? undefined : encodeUtf8(serialized);
  if (key) return [{ name, ...childNode(node, key), bytes }];
  if (external !== undefined) bytes ??= reader.files.exampleFile(external, source);
  if (!bytes) return [];
  if (bodyKind(mediaType) !== 'json') return [{ name, value: decodeUtf8(bytes), bytes, source }];
  try {
    return [{ name, value: parseDocument(external ?? 'serializedValue', bytes).value, source }];
  } catch (error) {
    reader.warn(source, `This example is skipped. ${(error as Error).message}`);
    return [];
  }
}

function readExamples(reader: Reader, owner: Node, mediaType = 'text/plain'): Example[] {
  const named = reader
    .objectsUnder(owner, 'examples')
    .flatMap(([name, node]) => readNamedExample(reader, name, node, mediaType));
  return owner.value.example === undefined ? named : [...named, childNode(owner, 'example')];
}

function readSerialization({ value }: Node, defaultStyle: string): Serialization {
  const style = asString(value.style) ?? defaultStyle;
  const explodesByDefault = style === 'form' || style === 'cookie';
  return { style, explode: typeof value.explode === 'boolean' ? value.explode : explodesByDefault };
}

function readEncoding(node: Node): Encoding {
  const { value, source } = node;
  const contentType = asString(value.contentType);
  const isStyled = (value.style ?? value.explode ?? value.allowReserved) !== undefined;
  const forbidsReserved = isStyled && value.allowReserved !== true;
  return { ...readSerialization(node, 'form'), contentType, isStyled, forbidsReserved, source };
}

function readContent(reader: Reader, owner: Node): Media[] {
  const entries = reader.objectsUnder(owner, 'content').filter(([type, { source }]) => {
    const isMediaType = /[/*]/.test(type);
    if (!isMediaType) reader.warn(source, `"${type}" is not a media type, so it is skipped.`);
    return isMediaType;
  });
  return entries.map(([type, media]) => ({
    type,
    schema: reader.schemaUnder(media),
    itemSchema: reader.schemaUnder(media, 'itemSchema'),
    examples: readExamples(reader, media, type),
    encoding: new Map(
      reader.objectsUnder(media, 'encoding').map(([name, node]) => [name, readEncoding(node)]),
    ),
    source: media.source,
  }));
}

function readParameter(reader: Reader, node: Node, name: string, place: ParameterPlace): Parameter {
  const { value, source } = node;
  const [media] = readContent(reader, node);
  return {
    name,
    in: place,
    required: value.required === true || place === 'path',
    deprecated: value.deprecated === true,
    allowEmptyValue: value.allowEmptyValue === true,
    ...readSerialization(node, place === 'path' || place === 'header' ? 'simple' : 'form'),
    schema: media?.schema ?? reader.schemaUnder(node),
    mediaType: media?.type,
    encoding: media?.encoding,
    examples: [...readExamples(reader, node, media?.type), ...(media?.examples ?? [])],
    source,
  };
}

function readBody(reader: Reader, operation: Node): RequestBody | undefined {
  const declared = childNode(operation, 'requestBody');
  if (declared.value === undefined) return undefined;
  const body = reader.files.follow(declared) ?? { value: {}, source: declared.source };
  return {
    required: body.value.required === true,
    content: readContent(reader, body),
    source: body.source,
  };
}

function readParameters(reader: Reader, nodes: Node[]): Parameter[] {
  const parameters: Parameter[] = [];
  for (const node of nodes) {
    const name = String(node.value.name);
    const place = node.value.in;
    // Only Swagger 2.0 has these two locations.
    if (place === 'body' || place === 'formData') continue;
    if (place === 'header' && RESERVED_HEADERS.test(name)) continue;
    parameters.push(readParameter(reader, node, name, place as ParameterPlace));
  }
  return parameters;
}

function readCallbacks(reader: Reader, format: OperationFormat, operation: Node): Operation[] {
  return reader.objectsUnder(operation, 'callbacks').flatMap(([name, callback]) => {
    const expressions = Object.keys(callback.value);
    const pathItems = expressions.map((key): [string, Located] => [key, childNode(callback, key)]);
    return readOperations(reader, format, pathItems, '').map((request) => ({ ...request, name }));
  });
}

function readWebhooks(reader: Reader, format: OperationFormat): Operation[] {
  const requests = readOperations(reader, format, childEntries(reader.root, 'webhooks'), '');
  return requests.map((request) => ({ ...request, name: request.path }));
}

function readBasePaths(servers: unknown): string[] {
  const basePaths = expandServerUrls(servers).map((url) => splitServerUrl(url).basePath);
  return [...new Set(basePaths)];
}

/** Reads OpenAPI 3.0, 3.1 and 3.2. */
export function readOpenApi(reader: Reader): Api {
  const { root } = reader;
  const defaultBasePaths = readBasePaths(root.value.servers);
  const schemes = readSchemes(reader, childNode(root, 'components') as Node, 'securitySchemes');
  const format: OperationFormat = {
    schemes,
    basePaths: (item, operation) => {
      const servers = operation.value.servers ?? item.value.servers;
      const hasOwnServers = Array.isArray(servers) && servers.length > 0;
      return hasOwnServers ? readBasePaths(servers) : defaultBasePaths;
    },
    details: (operation, parameters) => ({
      parameters: readParameters(reader, parameters),
      body: readBody(reader, operation),
      callbacks: readCallbacks(reader, format, operation),
      responses: readResponses(reader, operation, (response) => ({
        content: readContent(reader, response),
        headers: readHeaders(reader, response).map(([name, header]) =>
          readParameter(reader, header, name, 'header'),
        ),
      })),
    }),
  };
  return {
    title: readTitle(root),
    operations: readOperations(reader, format),
    webhooks: lazy(() => readWebhooks(reader, format)),
    hosts: expandServerUrls(root.value.servers)
      .map((url) => splitServerUrl(url).host)
      .filter(Boolean),
    keyNames: getApiKeyNames(schemes.values()),
    schemas: () => reader.namedSchemas(),
  };
}
