// A cursor stands for an offset, in a form that the spec's schemas allow.
import { textFromBase64, textToBase64 } from '../../base/bytes.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Term } from './paging-roles.ts';
import { ALL_FIELDS, fits, generate } from './present.ts';

export interface CursorCodec {
  encode(offset: number): string;
  /** Returns undefined if the text is none of this codec's cursors. */
  decode(text: string): number | undefined;
}

const MAX_DELETED_ROWS = 1000;

const OPAQUE: CursorCodec = {
  // The base64 of such a text never has `+` or `/`, so without its padding it is safe in a URL.
  encode: (offset) => textToBase64(`offset:${offset}`).replaceAll('=', ''),
  decode(text) {
    const digits = /^offset:(\d+)$/.exec(textFromBase64(text))?.[1];
    return digits === undefined ? undefined : Number(digits);
  },
};

const NUMERIC: CursorCodec = {
  encode: String,
  decode: (text) => (/^\d+$/.test(text) ? Number(text) : OPAQUE.decode(text)),
};

/** A pattern leaves no room for the offset. So it is the seed, and decoding tries each in turn. */
function createGeneratedCodec(outline: Outline, rowCount: number): CursorCodec {
  const encode = (offset: number): string =>
    String(generate(outline, ALL_FIELDS, offset, undefined));
  return {
    encode,
    decode(text) {
      // The rows of the last page may have been deleted since.
      for (let offset = 0; offset <= rowCount + MAX_DELETED_ROWS; offset++) {
        if (encode(offset) === text) return offset;
      }
      return undefined;
    },
  };
}

/** `envelope` is the list's response, which may say more about a cursor than its parameter does. */
export function chooseCursorCodec(
  term: Term | undefined,
  envelope: Outline,
  rowCount: number,
): CursorCodec {
  if (!term) return OPAQUE;
  if (/cursor/i.test(term.name) && term.outline.types.has('integer')) return NUMERIC;
  const names = [...envelope.propertyNames].filter((name) =>
    /^next.*(token|cursor|marker)$/i.test(name),
  );
  const isOpaque = /token|cursor|marker/i.test(term.name);
  const outlines = isOpaque ? [term.outline, ...names.map((name) => envelope.property(name))] : [];
  const strict = outlines.find(
    (outline) => outline.types.has('string') && !fits(outline, OPAQUE.encode(0)),
  );
  return strict ? createGeneratedCodec(strict, rowCount) : OPAQUE;
}
