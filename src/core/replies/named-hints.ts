import { type JsonObject, setOwn } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import { convertScalar } from '../codecs/coerce.ts';
import { ObjectHint } from '../generate/hints.ts';
import type { Outline } from '../schema/outline.ts';

const MAX_DEPTH = 2;

/** Creates a hint that puts each known value into the properties of its name, also nested ones. */
export function createHintByName(known: JsonObject, outline: Outline, depth = 0): ObjectHint {
  const byPlainName = new Map<string, unknown>();
  for (const [name, value] of Object.entries(known)) {
    if (value !== undefined) byPlainName.set(normalizeName(name), value);
  }
  const fields: JsonObject = {};
  for (const name of outline.propertyNames) {
    const property = outline.property(name);
    const value = byPlainName.get(normalizeName(name));
    if (value !== undefined) {
      setOwn(fields, name, convertScalar(value, property));
    } else if (depth < MAX_DEPTH && isNestedObject(property)) {
      setOwn(fields, name, createHintByName(known, property, depth + 1));
    }
  }
  return new ObjectHint(fields);
}

const isNestedObject = ({ propertyNames, types }: Outline): boolean =>
  propertyNames.size > 0 && !types.has('array');
