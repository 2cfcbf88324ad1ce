import SwaggerParser from '@apidevtools/swagger-parser';
import type { Document } from '../../base/documents/document.ts';
import { asObject, type JsonObject, stringifyJson } from '../../base/json.ts';
import type { Source } from '../../base/source.ts';
import type { DocumentSet } from '../../core/contract/document-set.ts';
import { bundle } from './bundle.ts';
import { type Mistake, validateWithOfficialSchema } from './official-schemas.ts';

export interface StructuralError {
  source: Source;
  message: string;
}

/** swagger-parser knows Swagger 2.0 and OpenAPI 3.0. It is told to follow no `$ref`. */
function passesSwaggerParser(document: JsonObject): Promise<boolean> {
  const options = {
    resolve: { external: false },
    dereference: { excludedPathMatcher: () => true },
    validate: { spec: false },
  };
  return SwaggerParser.validate(JSON.parse(stringifyJson(document)), options).then(
    () => true,
    () => false,
  );
}

/** A Postman collection has no version, and no official schema is applied to it. */
async function findMistakes(value: JsonObject): Promise<Mistake[]> {
  // YAML reads `version: 1.0` and `openapi: 3.0` as numbers, which does no harm.
  const info = asObject(value.info);
  if (typeof info.version === 'number') info.version = String(info.version);
  const version = String(value.openapi ?? value.swagger);
  if (/^2|^3($|\.0)/.test(version)) {
    const isSwagger = version.startsWith('2');
    const document = { ...value, ...(isSwagger ? { swagger: '2.0' } : { openapi: '3.0.3' }) };
    if (await passesSwaggerParser(document)) return [];
    return validateWithOfficialSchema(document, isSwagger ? '2.0' : '3.0');
  }
  if (!version.startsWith('3.')) return [];
  const minorVersion = version.startsWith('3.1') ? '3.1' : '3.2';
  return validateWithOfficialSchema({ ...value, openapi: `${minorVersion}.0` }, minorVersion);
}

/** Validates a spec, with all its files, against the official schema of its version. */
export async function findStructuralErrors(
  root: Document,
  files: DocumentSet,
): Promise<StructuralError[]> {
  const { value, locate } = bundle(root, files);
  const mistakes = await findMistakes(value);
  return mistakes.map(({ path, message }) => ({ source: locate(path), message }));
}
