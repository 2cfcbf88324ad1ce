// A sequence is a body of items that may never end: JSON Lines, a JSON text sequence (RFC 7464), or
// server-sent events (HTML, section 9.2).
import { memoize } from '../../base/memo.ts';
import type { Media } from '../contract/model.ts';
import { isEventStream } from '../http/media-type.ts';
import { getOutline } from '../schema/outline.ts';
import type { Schema } from '../schema/schema.ts';

/** This character starts each item of a JSON text sequence. */
export const RECORD_SEPARATOR = '\x1e';

export const isEventField = (name: string): boolean => /^(event|id|retry|data)$/.test(name);

/**
 * Returns the schema of one item. Before OpenAPI 3.2, `schema` describes either one item, or the
 * list of all items, or the whole text.
 */
export function getItemSchema({ schema, itemSchema }: Media): Schema | undefined {
  if (itemSchema) return itemSchema;
  const outline = getOutline(schema);
  if (outline.types.has('array')) return outline.item().schemas[0];
  return outline.types.has('string') ? undefined : schema;
}

/**
 * Whether the item schema of an event stream describes the fields of an event, or only its data.
 */
export const describesEventFields = memoize((media: Media): boolean => {
  const names = [...getOutline(getItemSchema(media)).propertyNames];
  if (media.itemSchema) return names.every(isEventField);
  return names.includes('data') && names.every(isEventField);
});

/** Cuts a text that arrives in pieces into the texts of its items. */
export class ItemSplitter {
  readonly #separator: string;
  /** An item is kept in pieces, so that a long one is not searched again with each piece. */
  #pieces: string[] = [];
  #pendingLength = 0;
  #lastCharacter = '';

  constructor(contentType: string) {
    if (isEventStream(contentType)) this.#separator = '\n\n';
    else this.#separator = /json-seq/i.test(contentType) ? RECORD_SEPARATOR : '\n';
  }

  /** The number of characters that wait for the end of their item. */
  get pendingLength(): number {
    return this.#pendingLength;
  }

  push(received: string): string[] {
    if (received === '') return [];
    // A line may end in CR, LF or both, and a piece may end between those two.
    const isSplitLineEnd = this.#lastCharacter === '\r' && received[0] === '\n';
    const text = received.slice(isSplitLineEnd ? 1 : 0).replace(/\r\n?/g, '\n');
    this.#lastCharacter = received.at(-1) ?? '';
    const overlap = this.#separator.length > 1 ? (this.#pieces.at(-1)?.at(-1) ?? '') : '';
    if (text !== '') this.#pieces.push(text);
    this.#pendingLength += text.length;
    if (!(overlap + text).includes(this.#separator)) return [];
    const items = this.#pieces.join('').split(this.#separator);
    const rest = items.pop() ?? '';
    this.#pieces = [rest];
    this.#pendingLength = rest.length;
    return items.filter((item) => item.trim() !== '');
  }

  /** Returns the last item. An event with no blank line after it is dropped, as in a browser. */
  end(): string[] {
    const rest = this.#pieces.join('');
    return this.#separator === '\n\n' || rest.trim() === '' ? [] : [rest];
  }
}

/** Reads the fields of one event. The lines of `data` are joined, and comments are left out. */
export function parseEvent(text: string): Record<string, string> {
  const fields: Record<string, string> = {};
  for (const line of text.split('\n')) {
    const [, name = '', value = ''] = /^([^:]*):? ?(.*)$/s.exec(line) ?? [];
    if (!isEventField(name)) continue;
    fields[name] = name === 'data' && 'data' in fields ? `${fields.data}\n${value}` : value;
  }
  return fields;
}
