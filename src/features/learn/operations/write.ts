// Writes what has been seen of an operation as OpenAPI 3 or Swagger 2.0.
import statuses from 'statuses';
import { asArray, asObject, type JsonObject } from '../../../base/json.ts';
import { bodyKind } from '../../../core/http/media-type.ts';
import type { SchemaWriter } from '../shapes/schema-writer.ts';
import type { Slot } from '../shapes/slot.ts';
import {
  isTextType,
  type SeenContent,
  type SeenOperation,
  type SeenParameter,
  type SeenResponse,
} from './gather.ts';

/** In fewer calls than this, a parameter that is always there may be so by chance. */
const MIN_CALLS_TO_REQUIRE = 3;
/** Clients often send these every time, and servers have a default for them. */
const USUALLY_OPTIONAL =
  /page|limit|offset|size|count|sort|order|cursor|skip|top|lang|locale|fields|expand|include|^_/i;

const isSwagger = ({ settings }: SchemaWriter): boolean => settings.version === '2.0';

function writeBodySchema(type: string, slot: Slot, writer: SchemaWriter): JsonObject | undefined {
  if (slot.count > 0) return writer.write(slot, isTextType(type));
  return bodyKind(type) === 'text' && type.startsWith('text/') ? { type: 'string' } : undefined;
}

export function writeContent(
  content: SeenContent,
  writer: SchemaWriter,
  known?: JsonObject,
): JsonObject {
  const entries = [...content].map(([type, slot]) => {
    const schema = known ?? writeBodySchema(type, slot, writer);
    return [type, schema ? { schema } : {}];
  });
  return Object.fromEntries(entries);
}

/**
 * Outside a body, Swagger 2.0 has the keywords of a schema on the parameter itself, and no
 * examples.
 */
function flattenForSwagger({ example: _example, ...schema }: JsonObject): JsonObject {
  if (schema.type === 'array')
    return { ...schema, items: flattenForSwagger(asObject(schema.items)) };
  return schema.type === undefined || schema.type === 'object' ? { type: 'string' } : schema;
}

function writeValue(slot: Slot, writer: SchemaWriter): JsonObject {
  const schema = writer.write(slot, true);
  return isSwagger(writer) ? flattenForSwagger(schema) : { schema };
}

export function writeParameter(
  { name, in: place, slot }: SeenParameter,
  isRequired: boolean,
  writer: SchemaWriter,
): JsonObject {
  const value = writeValue(slot, writer);
  const format = value.type === 'array' && { collectionFormat: 'multi' };
  return { name, in: place, ...(isRequired && { required: true }), ...value, ...format };
}

/** Swagger 2.0 has one schema for all media types. */
function writeSwaggerSchema(content: SeenContent, writer: SchemaWriter): JsonObject | undefined {
  return [...content].map(([type, slot]) => writeBodySchema(type, slot, writer)).find(Boolean);
}

export function writeResponse(
  status: number,
  { content, headers, known }: SeenResponse,
  writer: SchemaWriter,
): JsonObject {
  const response: JsonObject = { description: statuses.message[status] ?? `Status ${status}` };
  if (headers.size > 0) {
    response.headers = Object.fromEntries(
      [...headers.values()].map(({ name, slot }) => [name, writeValue(slot, writer)]),
    );
  }
  const schema = isSwagger(writer) && (known ?? writeSwaggerSchema(content, writer));
  if (schema) response.schema = schema;
  if (!isSwagger(writer) && content.size > 0)
    response.content = writeContent(content, writer, known);
  return response;
}

function writeSwaggerBody(
  { content, isBodyRequired }: SeenOperation,
  writer: SchemaWriter,
): JsonObject[] {
  if (content.size === 0) return [];
  const schema = writeSwaggerSchema(content, writer) ?? {};
  if (![...content.keys()].every(isTextType))
    return [{ name: 'body', in: 'body', required: isBodyRequired, schema }];
  return Object.entries(asObject(schema.properties)).map(([name, property]) => ({
    name,
    in: 'formData',
    required: isBodyRequired && asArray(schema.required).includes(name),
    ...flattenForSwagger(asObject(property)),
  }));
}

/** Writes the parameters, the body and the responses. */
export function writeMessages(operation: SeenOperation, writer: SchemaWriter): JsonObject {
  const { acceptedCount, content, isBodyRequired } = operation;
  const isRequired = ({ name, in: place, slot }: SeenParameter): boolean =>
    place === 'path' ||
    (place === 'query' &&
      slot.count === acceptedCount &&
      acceptedCount >= MIN_CALLS_TO_REQUIRE &&
      !USUALLY_OPTIONAL.test(name));
  const parameters = [...operation.parameters.values()].map((parameter) =>
    writeParameter(parameter, isRequired(parameter), writer),
  );
  const written: JsonObject = {};
  if (isSwagger(writer)) {
    const produces = new Set(
      [...operation.responses.values()].flatMap((response) => [...response.content.keys()]),
    );
    if (content.size > 0) written.consumes = [...content.keys()];
    if (produces.size > 0) written.produces = [...produces];
    parameters.push(...writeSwaggerBody(operation, writer));
  }
  if (parameters.length > 0) written.parameters = parameters;
  if (!isSwagger(writer) && content.size > 0) {
    written.requestBody = {
      ...(isBodyRequired && { required: true }),
      content: writeContent(content, writer),
    };
  }
  const responses = [...operation.responses].map(([status, response]) => [
    status,
    writeResponse(status, response, writer),
  ]);
  return { ...written, responses: Object.fromEntries(responses) };
}
