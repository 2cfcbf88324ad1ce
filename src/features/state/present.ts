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
import type { Resource } from './infer.ts';

export const IN_FULL: GenerateSettings = { vocabulary };
/** What is known, and beside it only what is required. */
export const AS_KNOWN: GenerateSettings = { vocabulary, shape: 'minimal' };

export const fits = ({ schemas }: Outline, value: unknown): boolean =>
  schemas.every((schema) => accepts(schema, value, 'response'));

export function generate(
  { schemas: [schema] }: Outline,
  settings: GenerateSettings,
  seed: number,
  hint: unknown,
  noun = '',
): unknown {
  if (schema) return getGenerator(schema, 'response', noun)(settings, seed, hint);
  return hint instanceof ObjectHint ? hint.fields : hint;
}

/** A row as one operation shows it: valid for that view, whatever the row has or lacks. */
export function present(
  row: Row,
  view: Outline,
  { noun, idKey, references }: Resource,
): JsonObject {
  const fields = { ...row };
  for (const key of [idKey ?? '', ...references.keys()]) {
    if (Object.hasOwn(row, key) && !Array.isArray(row[key]))
      setOwn(fields, key, convertScalar(row[key], view.property(key)));
  }
  return asObject(
    generate(
      view,
      AS_KNOWN,
      hashText(`${noun} ${getOwn(row, idKey ?? '')}`),
      new ObjectHint(fields),
      noun,
    ),
  );
}

/** A hint that puts a value at a path, with more fields in each object on the way there. */
export function wrap(
  path: readonly string[],
  value: unknown,
  outline: Outline,
  extras: (outline: Outline) => JsonObject = () => ({}),
): unknown {
  const [key, ...rest] = path;
  return key === undefined
    ? value
    : new ObjectHint({
        ...extras(outline),
        [key]: wrap(rest, value, outline.property(key), extras),
      });
}
