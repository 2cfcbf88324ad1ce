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
  Parameter,
  ParameterPlace,
  RequestBody,
  Serialization,
} from '../model.ts';
import {
  apiKeyNames,
  type OperationFormat,
  readHeaders,
  readOperations,
  readResponses,
  readSchemes,
  readTitle,
  serverUrls,
  splitServerUrl,
} from './paths.ts';
import { childEntries, childNode, type Node, type Reader } from './reader.ts';

/** OpenAPI says that parameters with these names are ignored. */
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

function readSerialization({ value }: Node, usualStyle: string): Serialization {
  const style = asString(value.style) ?? usualStyle;
  return {
    style,
    explode:
      typeof value.explode === 'boolean' ? value.explode : style === 'form' || style === 'cookie',
  };
}

function readEncoding(node: Node): Encoding {
  const { value, source } = node;
  const contentType = asString(value.contentType);
  const isStyled = (value.style ?? value.explode ?? value.allowReserved) !== undefined;
  const forbidsReserved = isStyled && value.allowReserved !== true;
  return { ...readSerialization(node, 'form'), contentType, isStyled, forbidsReserved, source };
}

function readContent(reader: Reader, owner: Node): Media[] {
  const offers = reader.objectsUnder(owner, 'content').filter(([type, { source }]) => {
    if (!/[/*]/.test(type)) reader.warn(source, `"${type}" is not a media type, so it is skipped.`);
    return /[/*]/.test(type);
  });
  return offers.map(([type, media]) => ({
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

/** Reads OpenAPI 3.0, 3.1 and 3.2. */
export function readOpenApi(reader: Reader): Api {
  const { root } = reader;
  const basePathsOf = (servers: unknown): string[] => [
    ...new Set(serverUrls(servers).map((url) => splitServerUrl(url).basePath)),
  ];
  const usualBasePaths = basePathsOf(root.value.servers);
  const schemes = readSchemes(reader, childNode(root, 'components') as Node, 'securitySchemes');
  const format: OperationFormat = {
    schemes,
    basePaths: (item, operation) => {
      const servers = operation.value.servers ?? item.value.servers;
      return Array.isArray(servers) && servers.length > 0 ? basePathsOf(servers) : usualBasePaths;
    },
    details: (operation, parameters) => ({
      parameters: parameters
        .filter(({ value }) => value.in !== 'body' && value.in !== 'formData')
        .filter(({ value }) => value.in !== 'header' || !RESERVED_HEADERS.test(String(value.name)))
        .map((node) =>
          readParameter(reader, node, String(node.value.name), node.value.in as ParameterPlace),
        ),
      body: readBody(reader, operation),
      callbacks: reader.objectsUnder(operation, 'callbacks').flatMap(([name, callback]) => {
        const entries = Object.keys(callback.value).map((key): [string, Located] => [
          key,
          childNode(callback, key),
        ]);
        return readOperations(reader, format, entries, '').map((request) => ({ ...request, name }));
      }),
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
    webhooks: lazy(() =>
      readOperations(reader, format, childEntries(root, 'webhooks'), '').map((request) => ({
        ...request,
        name: request.path,
      })),
    ),
    hosts: serverUrls(root.value.servers)
      .map((url) => splitServerUrl(url).host)
      .filter(Boolean),
    keyNames: apiKeyNames(schemes.values()),
    schemas: () => reader.namedSchemas(),
  };
}
