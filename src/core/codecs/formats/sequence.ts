import { isObject, stringifyJson } from '../../../base/json.ts';
import type { Media } from '../../contract/model.ts';
import { decodeCharset, isEventStream } from '../../http/media-type.ts';
import type { BodyCodec } from '../body-codec.ts';
import { scalarText } from '../write-styles.ts';
import { decodeJson } from './json.ts';

/** This character starts each item of a JSON text sequence (RFC 7464). */
const RECORD_SEPARATOR = '\x1e';
const EVENT_FIELD = /^(event|id|retry|data)$/;

/** In OpenAPI 3.2, `itemSchema` describes the fields of an event. Any other value is its data. */
function writeEvent(item: unknown, { itemSchema }: Media): string {
  const isEvent =
    itemSchema && isObject(item) && Object.keys(item).every((key) => EVENT_FIELD.test(key));
  let text = '';
  for (const [name, field] of Object.entries(isEvent ? item : { data: item })) {
    const lines = scalarText(field).split(/\r\n?|\n/);
    // Only `data` may span several lines.
    const keptLines = name === 'data' ? lines : lines.slice(0, 1);
    for (const line of keptLines) text += `${name}: ${line}\n`;
  }
  return `${text}\n`;
}

function writeItem(item: unknown, media: Media, contentType: string): string {
  if (isEventStream(contentType)) return writeEvent(item, media);
  const prefix = /json-seq/i.test(contentType) ? RECORD_SEPARATOR : '';
  return `${prefix}${stringifyJson(item)}\n`;
}

/** Handles JSON Lines, JSON text sequences and server-sent events. Events are not checked. */
export const sequenceCodec: BodyCodec = {
  description: 'a JSON value on each line',
  matches: (_, kind) => kind === 'sequence',

  decode(bytes, contentType, { itemSchema }) {
    if (!itemSchema || isEventStream(contentType)) return undefined;
    const text = decodeCharset(bytes, contentType).replaceAll(RECORD_SEPARATOR, '');
    const lines = text.split('\n').filter((line) => line.trim() !== '');
    return lines.map(decodeJson);
  },

  encode(value, media, contentType) {
    const items = Array.isArray(value) ? value : [value];
    return items.map((item) => writeItem(item, media, contentType)).join('');
  },

  isSequence: true,
};
