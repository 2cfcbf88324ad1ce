import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { JsonObject } from '../../base/json.ts';
import { descend } from '../../core/contract/json-pointer.ts';
import { findSchemaErrors, type Path, type SchemaError } from '../../core/schema/errors.ts';
import type { Schema } from '../../core/schema/schema.ts';
import { SchemaSet } from '../../core/schema/schema-set.ts';

/** A place where a document breaks the official schema of its version. */
export interface Mistake {
  path: Path;
  message: string;
}

export const describeUnknownField = (name: unknown): string =>
  `"${name}" is not a field that OpenAPI allows here.`;

export const describeField = (path: Path): string => {
  const name = path.at(-1);
  if (name === undefined) return 'The document';
  return /^\d{1,2}$/.test(String(name)) ? `This item of "${path.at(-2)}"` : `"${name}"`;
};

function loadOfficialSchema(version: string): Schema {
  const name = `@seriousme/openapi-schema-validator/schemas/v${version}/schema.json`;
  const text = readFileSync(createRequire(import.meta.url).resolve(name), 'utf8');
  // In these schemas, `format` is only an annotation.
  const value: unknown = JSON.parse(text, (key, child) =>
    key === 'format' && typeof child === 'string' ? undefined : child,
  );
  const root = { value, source: { file: { name, findLine: () => undefined }, pointer: '' } };
  const schemas = new SchemaSet({
    dialect: 'json-schema',
    named: () => new Map(),
    warn: () => {},
    resolve(reference) {
      const target = descend(root, reference.slice(1));
      if (typeof target === 'string') throw new Error(`${name}: ${target}`);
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
 * Validates OpenAPI 3.1 or 3.2. Our own validator is used, because ajv calls every field of an object
 * unknown as soon as one of them is wrong.
 */
export function validateWithOfficialSchema(
  document: JsonObject,
  version: '3.1' | '3.2',
): Mistake[] {
  const errors = findSchemaErrors(loadOfficialSchema(version), document, 'request', []);
  return errors.map((error) => ({
    path: error.rule === 'required' ? error.path.slice(0, -1) : error.path,
    message: describeError(error),
  }));
}
