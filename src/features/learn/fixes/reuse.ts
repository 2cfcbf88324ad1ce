import { isObject, type JsonObject } from '../../../base/json.ts';
import type { Contract } from '../../../core/contract/load.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import type { Schema } from '../../../core/schema/schema.ts';
import { accepts } from '../../../core/schema/validator.ts';
import { findUndocumented } from '../../../core/validation/undocumented.ts';
import { Violations } from '../../../core/validation/violation.ts';
import { readBody } from '../bodies.ts';
import type { Call } from '../call.ts';
import { measureOverlap } from '../words.ts';

/** A schema with many more properties than were seen accepts the bodies only by being loose. */
const MIN_OVERLAP = 0.5;

function fits(schema: Schema, value: unknown): boolean {
  const violations = new Violations('response');
  findUndocumented(value, getOutline(schema), violations);
  return violations.list.length === 0 && accepts(schema, value, 'response');
}

/**
 * Refers to the named schema of a spec that best describes the answers of some calls, if one does.
 */
export function findFittingReference(
  calls: readonly Call[],
  { apis, roots }: Contract,
): JsonObject | undefined {
  const bodies = calls.map(({ reply }) => readBody(reply)?.value);
  const isList = bodies.every(Array.isArray);
  const objects = isList ? bodies.flat() : bodies;
  if (objects.length === 0 || !objects.every(isObject)) return undefined;
  const names = new Set(objects.flatMap(Object.keys));
  const candidates = apis
    .flatMap((api) => api.schemas())
    .filter(({ source }) => source.file === roots[0] && /^[\w./-]+$/.test(source.pointer))
    .map((schema) => ({ schema, overlap: measureOverlap(names, getOutline(schema).propertyNames) }))
    .filter(({ overlap }) => overlap >= MIN_OVERLAP)
    .sort((a, b) => b.overlap - a.overlap);
  const best = candidates.find(({ schema }) => objects.every((object) => fits(schema, object)));
  const reference = best && { $ref: `#${best.schema.source.pointer}` };
  return reference && isList ? { type: 'array', items: reference } : reference;
}
