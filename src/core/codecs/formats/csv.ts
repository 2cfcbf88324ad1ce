import { getOwn, isObject } from '../../../base/json.ts';
import { decodeCharset, mediaEssence } from '../../http/media-type.ts';
import { getOutline } from '../../schema/outline.ts';
import type { BodyCodec } from '../body-codec.ts';
import { scalarText } from '../write-styles.ts';

/** These stand in where the schema says only that the body is text or a file. */
const SAMPLE_ROWS = [
  { id: 1, name: 'First' },
  { id: 2, name: 'Second' },
];

/** A page such as `{ "total": 2, "items": […] }` is exported as its one list. */
function findRows(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  const lists = isObject(value) ? Object.values(value).filter(Array.isArray) : [];
  const [list] = lists;
  return list && lists.length === 1 && list.some(isObject) ? list : [value];
}

function toTable(rows: unknown[]): unknown[][] {
  const columns = [...new Set(rows.filter(isObject).flatMap(Object.keys))];
  const cells = rows.map((row) =>
    isObject(row) ? columns.map((name) => getOwn(row, name)) : [row].flat(),
  );
  return columns.length > 0 ? [columns, ...cells] : cells;
}

/** Quotes a field as RFC 4180, section 2 asks. A nested object or list is written as JSON. */
function writeField(value: unknown, separator: string): string {
  const text = scalarText(value ?? null);
  const needsQuotes = text.includes(separator) || /["\r\n]/.test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Writes a list of objects as a table with a header row. Only CSV that is a string is checked. */
export const csvCodec: BodyCodec = {
  description: 'CSV',
  matches: (essence) => /[/+-]csv$|^text\/tab-separated-values$/.test(essence),
  decode(bytes, contentType, { schema }, reporter) {
    if (!getOutline(schema).isStructured) return decodeCharset(bytes, contentType);
    reporter.skip('CSV is not parsed into the structure of its schema');
    return undefined;
  },
  encode(value, _, contentType) {
    const separator = mediaEssence(contentType).endsWith('csv') ? ',' : '\t';
    const writeRow = (row: unknown[]): string =>
      row.map((field) => writeField(field, separator)).join(separator);
    if (typeof value === 'string' && /[,;\t\n]/.test(value) && !value.endsWith('.')) return value;
    const isStructured = typeof value === 'object' && value !== null;
    return toTable(isStructured ? findRows(value) : SAMPLE_ROWS)
      .map((row) => `${writeRow(row)}\r\n`)
      .join('');
  },
  declaresCharset: true,
  mayBeEmpty: true,
};
