import SwaggerParser from '@apidevtools/swagger-parser';
import type { ErrorObject } from 'ajv';
import type { Document } from '../../base/documents/document.ts';
import { asObject, type JsonObject, mapLeaves } from '../../base/json.ts';
import { childSource, type Source } from '../../base/source.ts';

export interface StructuralError {
  source: Source;
  message: string;
}

/** The document as swagger-parser wants it. Undefined for 3.2 and for collections, which it does not know. */
function prepare({ value }: Document): JsonObject | undefined {
  const copy = asObject(
    mapLeaves(value, (leaf) => (typeof leaf === 'bigint' ? Number(leaf) : leaf)),
  );
  const info = asObject(copy.info);
  if (typeof info.version === 'number') info.version = String(info.version);
  const version = String(copy.openapi ?? copy.swagger);
  if (version.startsWith('2')) return { ...copy, openapi: undefined, swagger: '2.0' };
  return /^3($|\.[01])/.test(version)
    ? { ...copy, openapi: version.startsWith('3.1') ? '3.1.0' : '3.0.3' }
    : undefined;
}

/** Each place in the OpenAPI schema is a choice between a `$ref` and the thing itself, so most errors are noise. */
function meaningful(errors: ErrorObject[]): ErrorObject[] {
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

function describe(file: Document, { instancePath, message, params }: ErrorObject): StructuralError {
  const source = { file, pointer: instancePath.replace(/^#/, '') };
  const extra = params.additionalProperty ?? params.unevaluatedProperty;
  if (extra !== undefined)
    return {
      source: childSource(source, extra),
      message: `"${extra}" is not a field that OpenAPI allows here.`,
    };
  return {
    source,
    message: `"${instancePath.split('/').at(-1)?.replaceAll('~1', '/') || 'The document'}" ${message}.`,
  };
}

/** Holds a document against the official schema of its version. Its `$ref`s are checked elsewhere. */
export async function findStructuralErrors(file: Document): Promise<StructuralError[]> {
  const document = prepare(file);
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
    return details
      ? meaningful(details).map((detail) => describe(file, detail))
      : [
          {
            source: { file, pointer: '' },
            message: message.replace(/^.* is not a valid/, 'This is not a valid'),
          },
        ];
  }
}
