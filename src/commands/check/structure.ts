import SwaggerParser from '@apidevtools/swagger-parser';
import type { ErrorObject } from 'ajv';
import type { Document } from '../../base/documents/document.ts';
import { asObject, type JsonObject, mapLeaves } from '../../base/json.ts';
import { childSource, type Source } from '../../base/source.ts';

export interface StructuralError {
  source: Source;
  message: string;
}

/**
 * Copies a document into the strict form that swagger-parser accepts. Returns undefined for OpenAPI
 * 3.2 and Postman collections, which it does not support.
 */
function prepareForParser({ value }: Document): JsonObject | undefined {
  const copy = asObject(
    mapLeaves(value, (leaf) => (typeof leaf === 'bigint' ? Number(leaf) : leaf)),
  );
  const info = asObject(copy.info);
  if (typeof info.version === 'number') info.version = String(info.version);
  const version = String(copy.openapi ?? copy.swagger);
  if (version.startsWith('2')) return { ...copy, openapi: undefined, swagger: '2.0' };
  if (!/^3($|\.[01])/.test(version)) return undefined;
  return { ...copy, openapi: version.startsWith('3.1') ? '3.1.0' : '3.0.3' };
}

/**
 * OpenAPI's own schema allows either a `$ref` or an object in most places, so one mistake gives an
 * error for each alternative. This keeps the errors that point at the mistake.
 */
function dropNoise(errors: ErrorObject[]): ErrorObject[] {
  const plain = errors.filter(
    ({ keyword, params }) =>
      !/^(oneOf|anyOf|if|not)$/.test(keyword) && params.missingProperty !== '$ref',
  );
  const hasDeeper = ({ instancePath }: ErrorObject): boolean =>
    plain.some((other) => other.instancePath.startsWith(`${instancePath}/`));
  const isInChoice = ({ schemaPath }: ErrorObject): boolean =>
    /\/(oneOf|anyOf)\/\d+\//.test(schemaPath);
  return plain.filter(
    (error) =>
      !isInChoice(error) && !(error.keyword === 'unevaluatedProperties' && hasDeeper(error)),
  );
}

function toStructuralError(
  file: Document,
  { instancePath, message, params }: ErrorObject,
): StructuralError {
  const source = { file, pointer: instancePath.replace(/^#/, '') };
  const extra = params.additionalProperty ?? params.unevaluatedProperty;
  if (extra !== undefined) {
    const notAllowed = `"${extra}" is not a field that OpenAPI allows here.`;
    return { source: childSource(source, extra), message: notAllowed };
  }
  const field = instancePath.split('/').at(-1)?.replaceAll('~1', '/') || 'The document';
  return { source, message: `"${field}" ${message}.` };
}

/** Validates a document against the official schema of its version. `$ref`s are not followed. */
export async function findStructuralErrors(file: Document): Promise<StructuralError[]> {
  const document = prepareForParser(file);
  if (!document) return [];
  try {
    const options = {
      resolve: { external: false },
      dereference: { excludedPathMatcher: () => true },
      validate: { spec: false },
    };
    await SwaggerParser.validate(JSON.parse(JSON.stringify(document)), options);
    return [];
  } catch (error) {
    const { details, message } = error as Error & { details?: ErrorObject[] };
    if (details) return dropNoise(details).map((detail) => toStructuralError(file, detail));
    const source = { file, pointer: '' };
    return [{ source, message: message.replace(/^.* is not a valid/, 'This is not a valid') }];
  }
}
