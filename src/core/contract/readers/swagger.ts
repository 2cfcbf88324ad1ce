import { asArray, asObject, asString, type JsonObject } from '../../../base/json.ts';
import { findMedia } from '../../http/media-type.ts';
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
import { holdsSlashesByFlag } from '../path-parameters.ts';
import { parseJsonText } from './examples.ts';
import { readHeaders, readOperations, readResponses, readTitle } from './paths.ts';
import { childNode, type Node, type Reader } from './reader.ts';
import { getApiKeyNames, listSchemes, readSchemes } from './security.ts';
import { splitServerUrl } from './servers.ts';

const NO_ENCODING: ReadonlyMap<string, Encoding> = new Map();
const FORM_TYPES = ['application/x-www-form-urlencoded', 'multipart/form-data'];
const STYLE_BY_COLLECTION_FORMAT = new Map<unknown, string>([
  ['ssv', 'spaceDelimited'],
  ['tsv', 'tabDelimited'],
  ['pipes', 'pipeDelimited'],
]);

function readSerialization({ collectionFormat, in: place, items }: JsonObject): Serialization {
  const defaultStyle = place === 'query' || place === 'formData' ? 'form' : 'simple';
  const inner = asObject(items).type === 'array' ? readSerialization(asObject(items)) : undefined;
  return {
    style: STYLE_BY_COLLECTION_FORMAT.get(collectionFormat) ?? defaultStyle,
    explode: collectionFormat === 'multi',
    inner,
  };
}

/** Outside the body, Swagger 2.0 puts schema keywords on the parameter itself. */
function toSchema({ value }: Node): JsonObject {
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
    ...readSerialization(value),
    schema: reader.schemaUnder(node) ?? reader.schemas.getSchema({ value: toSchema(node), source }),
    description: asString(value.description),
    isMultiSegment: holdsSlashesByFlag(value),
    examples: reader.exampleUnder(node, 'x-example'),
    source,
  };
}

function readMediaTypes(reader: Reader, operation: Node, key: 'consumes' | 'produces'): string[] {
  return asArray(operation.value[key] ?? reader.root.value[key]).map(String);
}

function readForm(reader: Reader, operation: Node, fields: Node[]): RequestBody {
  const { source } = childNode(operation, 'parameters');
  const required = fields
    .filter(({ value }) => value.required === true)
    .map(({ value }) => String(value.name));
  const properties = Object.fromEntries(fields.map((field) => [field.value.name, toSchema(field)]));
  // A schema keeps the source that it is first read with. Reading each field first gives it its
  // own line in messages.
  for (const field of fields) {
    reader.schemas.getSchema({ value: properties[String(field.value.name)], source: field.source });
  }
  const schema = reader.schemas.getSchema({
    value: { type: 'object', properties, required },
    source,
  });
  const encoding = new Map<string, Encoding>(
    fields.map(({ value, source }) => [
      String(value.name),
      {
        ...readSerialization(value),
        isStyled: true,
        forbidsReserved: false,
        allowEmptyValue: value.allowEmptyValue === true,
        source,
      },
    ]),
  );
  const consumed = readMediaTypes(reader, operation, 'consumes');
  const formMedia = FORM_TYPES.map((type) => ({ type }));
  const consumesForm = consumed.some((type) => findMedia(formMedia, type));
  const types = consumesForm ? consumed : [...FORM_TYPES, ...consumed];
  return {
    required: required.length > 0,
    content: types.map((type) => ({
      type,
      isAssumed: !consumed.includes(type),
      schema,
      examples: [],
      encoding,
      source,
    })),
    source,
  };
}

function readExamples(reader: Reader, owner: Node, key: string): (Example & { name: string })[] {
  const examples = reader.under(owner, key);
  return Object.keys(asObject(examples.value)).flatMap((name) =>
    reader.exampleUnder(examples, name).map((example) => ({ ...example, name })),
  );
}

function readBody(reader: Reader, operation: Node, parameters: Node[]): RequestBody | undefined {
  const body = parameters.find(({ value }) => value.in === 'body');
  const fields = parameters.filter(({ value }) => value.in === 'formData');
  if (!body) return fields.length > 0 ? readForm(reader, operation, fields) : undefined;
  const { value, source } = body;
  const consumed = readMediaTypes(reader, operation, 'consumes');
  const examples = readExamples(reader, body, 'x-examples');
  const media = { schema: reader.schemaUnder(body), examples, encoding: NO_ENCODING, source };
  const types = consumed.length > 0 ? consumed : ['application/json', '*/*'];
  return {
    required: value.required === true,
    content: types.map((type) => ({ type, isAssumed: consumed.length === 0, ...media })),
    source,
  };
}

function readResponseContent(reader: Reader, operation: Node, response: Node): Media[] {
  const schema = reader.schemaUnder(response);
  const examples = readExamples(reader, response, 'examples');
  if (!schema && examples.length === 0) return [];
  const produced = readMediaTypes(reader, operation, 'produces');
  const exampleTypes = examples
    .map(({ name }) => name)
    .filter((name) => /^[\w.+-]+\/[^*]+$/.test(name));
  const types = [...new Set([...produced, ...exampleTypes])];
  return (types.length > 0 ? types : ['*/*']).map((type) => {
    const own = examples.filter(({ name }) => name === type);
    // Examples are keyed by media type. One with any other key applies to every type.
    const untyped = examples.filter(({ name }) => !exampleTypes.includes(name));
    const applicable = [...own, ...untyped];
    return {
      type,
      isOrdered: true,
      schema,
      examples: applicable.map((example) => parseJsonText(example, { type, schema })),
      encoding: NO_ENCODING,
      source: response.source,
    };
  });
}

/** Reads Swagger 2.0. */
export function readSwagger(reader: Reader): Api {
  const { root } = reader;
  const basePath = `/${asString(root.value.basePath) ?? ''}`.replace(/^\/+/, '/');
  const basePaths = [splitServerUrl(basePath).basePath];
  const schemes = readSchemes(reader, root, 'securityDefinitions');
  const operations = readOperations(reader, {
    schemes,
    basePaths: () => ({ basePaths }),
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
    title: readTitle(reader),
    operations,
    hosts: typeof root.value.host === 'string' ? [root.value.host] : [],
    keyNames: getApiKeyNames(schemes.values()),
    securitySchemes: listSchemes(schemes),
    schemas: () => reader.namedSchemas(),
  };
}
