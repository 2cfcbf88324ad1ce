import type { Document } from '../../base/documents/document.ts';
import { asObject, type JsonObject } from '../../base/json.ts';
import type { Source } from '../../base/source.ts';
import type { DocumentSet } from '../../core/contract/document-set.ts';
import { bundle } from './bundle.ts';
import { type Mistake, validateWithOfficialSchema } from './official-schemas.ts';
import { validateWithSwaggerParser } from './swagger-parser.ts';

export interface StructuralError {
  source: Source;
  message: string;
}

/** A Postman collection has no version, and no official schema is applied to it. */
async function findMistakes(value: JsonObject): Promise<Mistake[]> {
  // YAML reads `version: 1.0` and `openapi: 3.0` as numbers, which does no harm.
  const info = asObject(value.info);
  if (typeof info.version === 'number') info.version = String(info.version);
  const version = String(value.openapi ?? value.swagger);
  if (version.startsWith('2'))
    return validateWithSwaggerParser({ ...value, openapi: undefined, swagger: '2.0' });
  if (/^3($|\.0)/.test(version)) return validateWithSwaggerParser({ ...value, openapi: '3.0.3' });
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
