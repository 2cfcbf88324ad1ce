import { stringifyJson, tryParseJson } from '../../../base/json.ts';
import { decodeCharset, mediaEssence } from '../../http/media-type.ts';
import { Problem } from '../../http/problem.ts';
import { getOutline } from '../../schema/outline.ts';
import type { BodyCodec } from '../body-codec.ts';
import { coerce } from '../coerce.ts';
import { scalarText } from '../write-styles.ts';

/** Handles any text that has no codec of its own, such as plain text and HTML. */
export const textCodec: BodyCodec = {
  description: 'JSON, as the schema describes an object or a list',
  matches: (_, kind) => kind === 'text',
  decode(bytes, contentType, { type, schema }, reporter) {
    const outline = getOutline(schema);
    const text = decodeCharset(bytes, contentType);
    if (outline.types.has('string')) return text;
    if (!outline.isStructured) return coerce(text.trim(), outline);
    const value = tryParseJson(text);
    if (typeof value === 'object') return value;
    // Frameworks list `text/plain` or `*/*` for an object and mean JSON. Under any other type,
    // such as `text/calendar`, the schema describes a format that is not parsed here.
    if (type.includes('*') || mediaEssence(type) === 'text/plain') {
      throw new SyntaxError(text.trimStart()[0] === '<' ? 'HTML or XML' : 'plain text');
    }
    reporter.skip(`${mediaEssence(type)} is not parsed into the structure of its schema`);
    return undefined;
  },
  encode(value, _, contentType) {
    if (typeof value !== 'object' || value === null) return scalarText(value);
    // JSON is the best guess for a type outside `text/`.
    if (!contentType.startsWith('text/')) return stringifyJson(value);
    const detail = `Give the ${contentType} response an example that is text.`;
    throw new Problem('NO_COMPLEX_OBJECT_TEXT', detail);
  },
  writesStructure: false,
  declaresCharset: true,
  mayBeEmpty: true,
};
