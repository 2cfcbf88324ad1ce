import jsonPatch, { type Operation as PatchStep } from 'fast-json-patch';
import { asObject, getOwn, isObject, type JsonObject, setOwn } from '../../base/json.ts';
import { Problem } from '../../core/http/problem.ts';
import { findSchemaErrors, type SchemaError } from '../../core/schema/errors.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { describeViolation } from '../../core/validation/violation.ts';
import { filterFields, type Row } from './collection.ts';
import { getReadOnlyNames, listWritable } from './infer/written.ts';
import { fits } from './present.ts';
import type { Resource } from './resource.ts';

/**
 * Applies a JSON Merge Patch (RFC 7396), in which null removes a field.
 * With `keepsNull`, null is stored instead wherever the schema allows it.
 */
export function applyMergePatch(
  target: unknown,
  patch: unknown,
  outline: Outline,
  keepsNull: boolean,
): unknown {
  if (!isObject(patch)) return patch;
  const result: JsonObject = { ...asObject(target) };
  for (const [name, value] of Object.entries(patch)) {
    const property = outline.property(name);
    const isRemoved = value === null && !(keepsNull && fits(property, null));
    if (isRemoved) delete result[name];
    else setOwn(result, name, applyMergePatch(getOwn(result, name), value, property, keepsNull));
  }
  return result;
}

/** Finds the steps of a JSON Patch: the body itself, or its `patch` or `operations`. */
export function findPatchSteps(body: unknown): unknown[] | undefined {
  if (Array.isArray(body)) return body;
  const isSteps = (value: unknown): value is unknown[] =>
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((step) => asObject(step).op && asObject(step).path);
  return Object.entries(asObject(body))
    .filter(([name]) => /^(patch|patches|operations)$/i.test(name))
    .map(([, value]) => value)
    .find(isSteps);
}

/** ASP.NET writes `Replace` and `/Name`, where the row has `name`. */
function respellStep(step: unknown, row: Row, view: Outline | undefined): unknown {
  if (!isObject(step) || typeof step.op !== 'string' || typeof step.path !== 'string') return step;
  const [, first = '', rest = ''] = /^\/?([^/]*)(.*)$/s.exec(step.path) ?? [];
  const names = [...Object.keys(row), ...(view?.propertyNames ?? [])];
  const name = names.includes(first)
    ? first
    : names.find((other) => other.toLowerCase() === first.toLowerCase());
  const op = step.op.toLowerCase();
  if (name === undefined) return { ...step, op };
  // A field that is empty is absent from the row, but a client still sees it as there to replace.
  const isAbsent = op === 'replace' && rest === '' && !Object.hasOwn(row, name);
  return { ...step, op: isAbsent ? 'add' : op, path: `/${name}${rest}` };
}

/** Applies a JSON Patch (RFC 6902) to a copy of the row. Its readOnly fields stay as they are. */
export function applyJsonPatch(row: Row, steps: unknown[], { views }: Resource): Row {
  const readOnly = new Set(views.flatMap((view) => [...getReadOnlyNames(view)]));
  try {
    const plainSteps = steps.map((step) => respellStep(step, row, views[0])) as PatchStep[];
    const { newDocument } = jsonPatch.applyPatch(structuredClone(row), plainSteps, true);
    const writable = filterFields(asObject(newDocument), (name) => !readOnly.has(name));
    return { ...filterFields(row, (name) => readOnly.has(name)), ...writable };
  } catch (error) {
    const { name, message, index = 0 } = error as Error & { index?: number };
    const code = name === 'TEST_OPERATION_FAILED' ? 'CONFLICT' : 'UNPROCESSABLE_ENTITY';
    const { path } = asObject(steps[index]);
    // The library's message goes on to print the whole document.
    const [reason] = message.split('\n');
    throw new Problem(code, `Step ${index + 1} of the patch, at ${path}, failed: ${reason}.`);
  }
}

/** Request validation sees only the patch, so this rejects a result that has new schema errors. */
export function assertValidPatchResult(
  resource: Resource,
  old: Row,
  patched: Row,
  requestOutline: Outline,
): void {
  const writable = new Set(listWritable(resource, requestOutline).map(({ path: [name] }) => name));
  const isRelevant = ({ rule, path }: SchemaError): boolean => {
    // A path starts with "body", so only top-level fields count as missing.
    if (rule === 'required') return path.length === 2;
    if (rule === 'additionalProperties') return false;
    // The request's own schema may give a field another form, such as an id in place of an object.
    return !writable.has(String(path[1]));
  };
  const schemas = resource.views[0]?.schemas ?? [];
  const describeErrors = (row: Row): string[] =>
    schemas
      .flatMap((schema) => findSchemaErrors(schema, row, 'request', ['body']))
      .filter(isRelevant)
      .map((error) => describeViolation({ ...error, side: 'request' }));
  const oldErrors = describeErrors(old);
  const newError = describeErrors(patched).find((message) => !oldErrors.includes(message));
  if (newError) {
    throw new Problem('UNPROCESSABLE_ENTITY', `The patch would make the item invalid: ${newError}`);
  }
}
