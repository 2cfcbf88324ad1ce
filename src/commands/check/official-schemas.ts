import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { JsonObject } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { descend } from '../../core/contract/json-pointer.ts';
import { findSchemaErrors, type Path, type SchemaError } from '../../core/schema/errors.ts';
import { MAX_ERRORS } from '../../core/schema/explainer.ts';
import type { Schema } from '../../core/schema/schema.ts';
import { type Located, SchemaSet } from '../../core/schema/schema-set.ts';

/** A place where a document breaks the official schema of its version. */
export interface Mistake {
  path: Path;
  message: string;
}

const describeUnknownField = (name: unknown): string =>
  `"${name}" is not a field that OpenAPI allows here.`;

const describeField = (path: Path): string => {
  const name = path.at(-1);
  if (name === undefined) return 'The document';
  return /^\d{1,2}$/.test(String(name)) ? `This item of "${path.at(-2)}"` : `"${name}"`;
};

export type OpenApiVersion = '2.0' | '3.0' | '3.1' | '3.2';

const PACKAGE = '@seriousme/openapi-schema-validator';
/** Swagger 2.0's schema refers to that of JSON Schema's draft 4. */
const DRAFT_4_URL = 'http://json-schema.org/draft-04/schema';
const DRAFT_4_FILE = 'ajv-draft-04/dist/refs/json-schema-draft-04.json';

function readSchemaFile(path: string): Located {
  // In these schemas, `format` is only an annotation.
  const value: unknown = JSON.parse(readFileSync(path, 'utf8'), (key, child) =>
    key === 'format' && typeof child === 'string' ? undefined : child,
  );
  return { value, source: { file: { name: path, findLine: () => undefined }, pointer: '' } };
}

function loadOfficialSchema(version: OpenApiVersion): Schema {
  const path = createRequire(import.meta.url).resolve(`${PACKAGE}/schemas/v${version}/schema.json`);
  const root = readSchemaFile(path);
  const getDraft4 = lazy(() => readSchemaFile(createRequire(path).resolve(DRAFT_4_FILE)));
  const schemas = new SchemaSet({
    dialect: 'json-schema',
    named: () => new Map(),
    warn: () => {},
    resolve(reference, from) {
      const [address, pointer = ''] = reference.split('#');
      const isInDraft4 = address === DRAFT_4_URL || from.source.file !== root.source.file;
      const target = descend(isInDraft4 ? getDraft4() : root, pointer);
      if (typeof target === 'string') throw new Error(target);
      return target;
    },
  });
  return schemas.getSchema(root);
}

function describeError({ rule, path, expected, found }: SchemaError): string {
  if (rule === 'unevaluatedProperties' || rule === 'additionalProperties')
    return describeUnknownField(path.at(-1));
  if (rule === 'required')
    return `${describeField(path.slice(0, -1))} must have required property '${path.at(-1)}'.`;
  if (rule === 'propertyNames') return `${found} is not a name that OpenAPI allows here.`;
  if (rule === 'not' || rule === 'oneOf')
    return `${describeField(path)} has fields that OpenAPI does not allow together.`;
  return `${describeField(path)} is not valid OpenAPI: expected ${expected}, found ${found}.`;
}

/**
 * Lists the mistakes in a document. Our own validator is used, because ajv gives an error for each
 * alternative that the official schema has, and most of those are not true of the document.
 */
export function validateWithOfficialSchema(
  document: JsonObject,
  version: OpenApiVersion,
): Mistake[] {
  const errors = findSchemaErrors(loadOfficialSchema(version), document, 'request', []);
  const mistakes = errors.map((error) => ({
    path: error.rule === 'required' ? error.path.slice(0, -1) : error.path,
    message: describeError(error),
  }));
  const more = { path: [], message: 'The search for mistakes stops here. Fix these to see more.' };
  return mistakes.length >= MAX_ERRORS ? [...mistakes, more] : mistakes;
}
