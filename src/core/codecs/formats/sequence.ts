import { isObject, stringifyJson } from '../../../base/json.ts';
import type { Media } from '../../contract/model.ts';
import { isEventStream } from '../../http/media-type.ts';
import type { BodyCodec } from '../body-codec.ts';
import { describesEventFields, isEventField, RECORD_SEPARATOR } from '../sequences.ts';
import { scalarText } from '../write-styles.ts';

function writeEvent(item: unknown, media: Media): string {
  const isEvent =
    describesEventFields(media) && isObject(item) && Object.keys(item).every(isEventField);
  let text = '';
  for (const [name, field] of Object.entries(isEvent ? item : { data: item })) {
    if (field === null && name !== 'data') continue;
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

/** Writes JSON Lines, JSON text sequences and server-sent events. `SequenceChecker` checks them. */
export const sequenceCodec: BodyCodec = {
  description: 'a sequence of items',
  matches: (_, kind) => kind === 'sequence',
  encode(value, media, contentType) {
    const items = Array.isArray(value) ? value : [value];
    return items.map((item) => writeItem(item, media, contentType)).join('');
  },

  mayBeEmpty: true,
};
