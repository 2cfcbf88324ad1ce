import { asArray, asObject, asString, type JsonObject, tryParseJson } from '../../../base/json.ts';
import { bodyKind, findMedia } from '../../http/media-type.ts';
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
  readHeaders,
  readOperations,
  readResponses,
  readSchemes,
  readTitle,
  splitServerUrl,
} from './paths.ts';
import { childEntries, childNode, type Node, type Reader } from './reader.ts';

const NO_ENCODING: ReadonlyMap<string, Encoding> = new Map();
const FORM_TYPES = ['application/x-www-form-urlencoded', 'multipart/form-data'];
const DELIMITED: Record<string, string> = {
  ssv: 'spaceDelimited',
  tsv: 'tabDelimited',
  pipes: 'pipeDelimited',
};

function serializationOf({ collectionFormat, in: place, items }: JsonObject): Serialization {
  const usual = place === 'query' || place === 'formData' ? 'form' : 'simple';
  const inner = asObject(items).type === 'array' ? serializationOf(asObject(items)) : undefined;
  return {
    style: DELIMITED[String(collectionFormat)] ?? usual,
    explode: collectionFormat === 'multi',
    inner,
  };
}

/** Outside the body, a parameter is its own schema. */
function schemaOf({ value }: Node): JsonObject {
  const { required: _required, ...schema } = value;
  if (schema.type === 'file') schema.format = 'binary';
  if (schema.allowEmptyValue === false && schema.type === 'string') schema.minLength ??= 1;
  return schema;
}

function readParameter(reader: Reader, node: Node, name: string, place: ParameterPlace): Parameter {
  const { value, source } = node;
  return {
    name,
    in: place,
    required: value.required === true || place === 'path',
    deprecated: value['x-deprecated'] === true,
    allowEmptyValue: value.allowEmptyValue === true,
    ...serializationOf(value),
    schema: reader.schemaUnder(node) ?? reader.schemas.schemaAt({ value: schemaOf(node), source }),
    examples: value['x-example'] === undefined ? [] : [childNode(node, 'x-example')],
    source,
  };
}

function typesOf(reader: Reader, operation: Node, key: 'consumes' | 'produces'): string[] {
  return asArray(operation.value[key] ?? reader.root.value[key]).map(String);
}

function readForm(reader: Reader, operation: Node, fields: Node[]): RequestBody {
  const { source } = childNode(operation, 'parameters');
  const required = fields
    .filter(({ value }) => value.required === true)
    .map(({ value }) => String(value.name));
  const properties = Object.fromEntries(fields.map((field) => [field.value.name, schemaOf(field)]));
  // A schema keeps the place where it is first met, so each field is met at its own line.
  for (const field of fields)
    reader.schemas.schemaAt({ value: properties[String(field.value.name)], source: field.source });
  const schema = reader.schemas.schemaAt({
    value: { type: 'object', properties, required },
    source,
  });
  const encoding = new Map<string, Encoding>(
    fields.map(({ value, source }) => [
      String(value.name),
      {
        ...serializationOf(value),
        isStyled: true,
        forbidsReserved: false,
        allowEmptyValue: value.allowEmptyValue === true,
        source,
      },
    ]),
  );
  const consumed = typesOf(reader, operation, 'consumes');
  const types = consumed.some((type) =>
    findMedia(
      FORM_TYPES.map((form) => ({ type: form })),
      type,
    ),
  )
    ? consumed
    : [...FORM_TYPES, ...consumed];
  return {
    required: required.length > 0,
    content: types.map((type) => ({ type, schema, examples: [], encoding, source })),
    source,
  };
}

function readBody(reader: Reader, operation: Node, parameters: Node[]): RequestBody | undefined {
  const body = parameters.find(({ value }) => value.in === 'body');
  const fields = parameters.filter(({ value }) => value.in === 'formData');
  if (!body) return fields.length > 0 ? readForm(reader, operation, fields) : undefined;
  const { value, source } = body;
  const consumed = typesOf(reader, operation, 'consumes');
  const examples = childEntries(body, 'x-examples').map(([name, example]) => ({
    name,
    ...example,
  }));
  const media = { schema: reader.schemaUnder(body), examples, encoding: NO_ENCODING, source };
  const types = consumed.length > 0 ? consumed : ['application/json', '*/*'];
  return {
    required: value.required === true,
    content: types.map((type) => ({ type, ...media })),
    source,
  };
}

function readResponseContent(reader: Reader, operation: Node, response: Node): Media[] {
  const schema = reader.schemaUnder(response);
  const examples: (Example & { name: string })[] = childEntries(response, 'examples').map(
    ([name, example]) => ({
      name,
      ...example,
    }),
  );
  if (!schema && examples.length === 0) return [];
  const produced = typesOf(reader, operation, 'produces');
  const exampleTypes = examples
    .map(({ name }) => name)
    .filter((name) => /^[\w.+-]+\/[^*]+$/.test(name));
  const types = [...new Set([...produced, ...exampleTypes])];
  return (types.length > 0 ? types : ['*/*']).map((type) => {
    const own = examples.filter(({ name }) => name === type);
    const foreign = examples.filter(({ name }) => !exampleTypes.includes(name));
    // Swagger's own samples write a JSON example as a string.
    const parsed = (example: Example): Example => {
      const isJsonText =
        bodyKind(type) === 'json' && /^\s*[[{]/.test(asString(example.value) ?? '');
      return isJsonText
        ? { ...example, value: tryParseJson(String(example.value)) ?? example.value }
        : example;
    };
    return {
      type,
      schema,
      examples: [...own, ...foreign].map(parsed),
      encoding: NO_ENCODING,
      source: response.source,
    };
  });
}

/** Reads Swagger 2.0. */
export function readSwagger(reader: Reader): Api {
  const { root } = reader;
  const basePaths = [
    splitServerUrl(`/${asString(root.value.basePath) ?? ''}`.replace(/^\/+/, '/')).basePath,
  ];
  const schemes = readSchemes(reader, root, 'securityDefinitions');
  const operations = readOperations(reader, {
    schemes,
    basePaths: () => basePaths,
    details: (operation, parameters) => ({
      parameters: parameters
        .filter(({ value }) => value.in !== 'body' && value.in !== 'formData')
        .map((node) =>
          readParameter(reader, node, String(node.value.name), node.value.in as ParameterPlace),
        ),
      body: readBody(reader, operation, parameters),
      responses: readResponses(reader, operation, (response) => ({
        content: readResponseContent(reader, operation, response),
        headers: readHeaders(reader, response).map(([name, header]) =>
          readParameter(reader, header, name, 'header'),
        ),
      })),
    }),
  });
  return {
    title: readTitle(root),
    operations,
    hosts: typeof root.value.host === 'string' ? [root.value.host] : [],
    keyNames: apiKeyNames(schemes.values()),
    schemas: () => reader.namedSchemas(),
  };
}
