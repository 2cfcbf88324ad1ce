import { asObject, getOwn, type JsonObject, setOwn } from '../../base/json.ts';
import { hashText } from '../../base/random.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { getGenerator } from '../../core/generate/generate.ts';
import { ObjectHint } from '../../core/generate/hints.ts';
import type { GenerateSettings } from '../../core/generate/run.ts';
import { vocabulary } from '../../core/generate/vocabulary/index.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { accepts } from '../../core/schema/validator.ts';
import type { Row } from './collection.ts';
import type { Resource } from './resource.ts';

export const ALL_FIELDS: GenerateSettings = { vocabulary };
/** This generates only the required fields that the hint lacks. */
export const REQUIRED_FIELDS: GenerateSettings = { vocabulary, shape: 'minimal' };

/** Tells whether a response may have this value. */
export const fits = ({ schemas }: Outline, value: unknown): boolean =>
  schemas.every((schema) => accepts(schema, value, 'response'));

/** Generates a value for a response. Without a schema, the hint itself is the value. */
export function generate(
  outline: Outline,
  settings: GenerateSettings,
  seed: number,
  hint: unknown,
  noun = '',
): unknown {
  const [schema] = outline.schemas;
  if (schema) return getGenerator(schema, 'response', noun)(settings, seed, hint);
  return hint instanceof ObjectHint ? hint.fields : hint;
}

/** Shows a row as one view does. The result is valid, whatever the row has or lacks. */
export function present(row: Row, view: Outline, resource: Resource): JsonObject {
  const { noun, idKey = '', references } = resource;
  const fields = { ...row };
  // One view may have an id as a number, and another as a string.
  for (const key of [idKey, ...references.keys()]) {
    if (Object.hasOwn(row, key) && !Array.isArray(row[key])) {
      setOwn(fields, key, convertScalar(row[key], view.property(key)));
    }
  }
  // The id is the seed, so that a generated field is the same in every reply.
  const seed = hashText(`${noun} ${getOwn(row, idKey)}`);
  return asObject(generate(view, REQUIRED_FIELDS, seed, new ObjectHint(fields), noun));
}
