import { asObject, getOwn, type JsonObject, setOwn } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import { normalizeName } from '../../base/names.ts';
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

/** Fits a row to one view. The result is valid, whatever the row has or lacks. */
export function present(row: Row, view: Outline, resource: Resource): JsonObject {
  const { noun, idKey = '' } = resource;
  const id = getOwn(row, idKey);
  // One view may have a value as a number, and another as a string.
  const fields = { ...row };
  for (const [name, value] of Object.entries(row)) {
    const isScalar = value !== undefined && typeof value !== 'object';
    const { types } = view.property(name);
    const isOtherType = typeof value === 'string' ? !types.has('string') : types.has('string');
    if (isScalar && (isOtherType || name === idKey) && !fits(view.property(name), value))
      setOwn(fields, name, convertScalar(value, view.property(name)));
  }
  // One view may spell the id `TemplateId`, and another `TemplateID` or `id`.
  const idNames = ['id', `${noun}id`];
  if (
    id !== undefined &&
    !view.propertyNames.has(idKey) &&
    idNames.includes(normalizeName(idKey))
  ) {
    const alias = [...view.propertyNames].find((name) => idNames.includes(normalizeName(name)));
    if (alias !== undefined) setOwn(fields, alias, convertScalar(id, view.property(alias)));
  }
  // The id is the seed, so that a generated field is the same in every reply.
  const seed = hashText(`${noun} ${id}`);
  return asObject(generate(view, REQUIRED_FIELDS, seed, new ObjectHint(fields), noun));
}

/** Lists the views that add a field to those before them. Together they show all of a row. */
export const getDistinctViews = memoize(({ views }: Resource): Outline[] => {
  const covered = new Set<string>();
  return views.filter(({ propertyNames }, i) => {
    const sizeBefore = covered.size;
    for (const name of propertyNames) covered.add(name);
    return i === 0 || covered.size > sizeBefore;
  });
});

/** Fits a row to all its views, so that the list and the detail agree. */
export function presentInAllViews(row: Row, resource: Resource): Row {
  // The most detailed view comes last, so that it wins.
  const shown = getDistinctViews(resource)
    .toReversed()
    .map((view) => present(row, view, resource));
  return Object.fromEntries(shown.flatMap(Object.entries));
}
