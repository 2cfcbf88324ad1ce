import SwaggerParser from '@apidevtools/swagger-parser';
import type { ErrorObject } from 'ajv';
import { type JsonObject, stringifyJson } from '../../base/json.ts';
import { splitPointer } from '../../base/source.ts';
import { describeField, describeUnknownField, type Mistake } from './official-schemas.ts';

/**
 * OpenAPI's own schema allows either a `$ref` or an object in most places, so one mistake gives an
 * error for each alternative. This keeps the errors that point at the mistake.
 */
function dropNoise(errors: ErrorObject[]): ErrorObject[] {
  return errors.filter(
    ({ keyword, params, schemaPath }) =>
      !/^(oneOf|anyOf|if|not)$/.test(keyword) &&
      params.missingProperty !== '$ref' &&
      !/\/(oneOf|anyOf)\/\d+\//.test(schemaPath),
  );
}

function toMistake({ instancePath, message, params }: ErrorObject): Mistake {
  const path = splitPointer(instancePath.replace(/^#/, ''));
  const extra = params.additionalProperty;
  if (extra !== undefined) return { path: [...path, extra], message: describeUnknownField(extra) };
  return { path, message: `${describeField(path)} ${message}.` };
}

/** Validates Swagger 2.0 or OpenAPI 3.0 against its official schema. `$ref`s are not followed. */
export async function validateWithSwaggerParser(document: JsonObject): Promise<Mistake[]> {
  try {
    const options = {
      resolve: { external: false },
      dereference: { excludedPathMatcher: () => true },
      validate: { spec: false },
    };
    await SwaggerParser.validate(JSON.parse(stringifyJson(document)), options);
    return [];
  } catch (error) {
    const { details, message } = error as Error & { details?: ErrorObject[] };
    if (details) return dropNoise(details).map(toMistake);
    return [{ path: [], message: message.replace(/^.* is not a valid/, 'This is not a valid') }];
  }
}
