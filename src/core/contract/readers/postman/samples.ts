import { encodeUtf8 } from '../../../../base/bytes.ts';
import { isObject, type JsonObject } from '../../../../base/json.ts';
import type { Source } from '../../../../base/source.ts';
import { bodyKind, mediaEssence } from '../../../http/media-type.ts';
import { parseLooseJson } from './loose-json.ts';
import { isTypeName } from './urls.ts';

/** One saved body, with the schema that it suggests. */
export interface Sample {
  type: string;
  name?: string;
  value: unknown;
  bytes?: Uint8Array;
  schema?: JsonObject;
  source: Source;
}

const isUnknownValue = (text: string): boolean => /^\{\{.*\}\}$/.test(text) || isTypeName(text);

/** Gives the one schema of a list, or a union of those that differ. */
export function mergeSchemas(schemas: JsonObject[]): JsonObject | undefined {
  const distinct = [...new Map(schemas.map((item) => [JSON.stringify(item), item])).values()];
  return distinct.length > 1 ? { anyOf: distinct } : distinct[0];
}

/** A sample shows types, but not what is required or what may be null. */
function inferSchema(value: unknown): JsonObject {
  if (value === null || (typeof value === 'string' && isUnknownValue(value))) return {};
  if (Array.isArray(value)) return { type: 'array', items: mergeSchemas(value.map(inferSchema)) };
  if (!isObject(value)) return { type: typeof value === 'bigint' ? 'number' : typeof value };
  return {
    type: 'object',
    properties: Object.fromEntries(
      Object.entries(value).map(([key, child]) => [key, inferSchema(child)]),
    ),
  };
}

/** The schema comes from the text as it was written, because a variable may have any type. */
export function parseSample(
  written: string,
  filled: string,
  contentType: string,
  source: Source,
): Sample {
  const type = mediaEssence(contentType);
  if (bodyKind(type) !== 'json') return { type, value: filled, source };
  const value = parseLooseJson(filled);
  // The body claims to be JSON but does not parse, so it is sent as it was saved.
  if (value === undefined) return { type, value: filled, bytes: encodeUtf8(filled), source };
  const shape = written === filled ? value : (parseLooseJson(written) ?? value);
  return {
    type,
    value,
    schema: typeof value === 'object' ? inferSchema(shape) : undefined,
    source,
  };
}
