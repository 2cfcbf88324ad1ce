import { tryParseJson } from '../../base/json.ts';
import { coerce } from '../../core/codecs/coerce.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { accepts } from '../../core/schema/validator.ts';

export const fitsRequest = ({ schemas }: Outline, value: unknown): boolean =>
  schemas.every((schema) => accepts(schema, value, 'request'));

/** Gives a value the type that a schema asks for. Returns undefined if the schema refuses it. */
export function toTypedValue(outline: Outline, value: unknown): unknown {
  if (value === undefined) return undefined;
  const text = String(value);
  const forms = outline.isStructured
    ? [tryParseJson(text), [value], [text], [coerce(text, outline.item())]]
    : [value, text, coerce(text, outline)];
  return forms.find((form) => form !== undefined && fitsRequest(outline, form));
}
