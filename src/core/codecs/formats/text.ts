import { stringifyJson } from '../../../base/json.ts';
import { decodeCharset } from '../../http/media-type.ts';
import { Problem } from '../../http/problem.ts';
import { getOutline } from '../../schema/outline.ts';
import type { BodyCodec } from '../body-codec.ts';
import { coerce } from '../coerce.ts';
import { scalarText } from '../write-styles.ts';

/** Handles any text that has no codec of its own, such as plain text, HTML, CSV and YAML. */
export const textCodec: BodyCodec = {
  description: 'text',
  matches: (_, kind) => kind === 'text',

  decode(bytes, contentType, { schema }) {
    const outline = getOutline(schema);
    const text = decodeCharset(bytes, contentType);
    if (outline.types.has('string')) return text;
    const value = coerce(text.trim(), outline);
    // An array or an object in CSV or YAML is not parsed, so it cannot be checked.
    const expectsStructure = outline.types.has('object') || outline.types.has('array');
    return expectsStructure && typeof value === 'string' ? undefined : value;
  },

  encode(value, _, contentType) {
    if (typeof value !== 'object' || value === null) return scalarText(value);
    // JSON is valid YAML, and is the best guess for a type outside `text/`.
    if (!contentType.startsWith('text/') || /yaml/.test(contentType)) return stringifyJson(value);
    const detail = `Give the ${contentType} response an example that is text.`;
    throw new Problem('NO_COMPLEX_OBJECT_TEXT', detail);
  },

  declaresCharset: true,
};
