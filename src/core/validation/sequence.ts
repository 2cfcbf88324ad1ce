import { type JsonObject, tryParseJson } from '../../base/json.ts';
import { coerceToFit } from '../codecs/coerce.ts';
import { decodeJson } from '../codecs/formats/json.ts';
import {
  describesEventFields,
  getItemSchema,
  ItemSplitter,
  parseEvent,
} from '../codecs/sequences.ts';
import type { Media } from '../contract/model.ts';
import { isEventStream } from '../http/media-type.ts';
import { findSchemaErrors, type Path } from '../schema/errors.ts';
import { getOutline, type Outline } from '../schema/outline.ts';
import { type Schema, withAllOf } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { findUndocumented } from './undocumented.ts';
import type { Violations } from './violation.ts';

/** Many APIs end their events with this data, which is no item. */
const END_MARKER = '[DONE]';
const KEEP_ALIVE_EVENT = /^(ping|heartbeat|keep-?alive)$/i;

/**
 * Reads text as JSON where the schema wants more than a string, and otherwise leaves it as it is.
 */
function readEventData(text: string, outline: Outline): unknown {
  return outline.isStructured ? decodeJson(text) : coerceToFit(text, outline);
}

/** Checks the items of a sequence one by one, as its text arrives. */
export class SequenceChecker {
  readonly #media: Media;
  readonly #schema: Schema | undefined;
  readonly #isEventStream: boolean;
  readonly #splitter: ItemSplitter;
  #count = 0;

  constructor(media: Media, contentType: string) {
    this.#media = media;
    this.#schema = getItemSchema(media);
    this.#isEventStream = isEventStream(contentType);
    this.#splitter = new ItemSplitter(contentType);
  }

  /** The number of characters that wait for the end of their item. */
  get pendingLength(): number {
    return this.#splitter.pendingLength;
  }

  /** Returns the texts of the items that this piece completes. Give each to `check`. */
  split(piece: string, isLast: boolean): string[] {
    const items = this.#splitter.push(piece);
    return isLast ? [...items, ...this.#splitter.end()] : items;
  }

  /** Checks the next item, and returns its value. */
  check(text: string, violations: Violations): unknown {
    const schema = this.#schema;
    const path = ['body', this.#count];
    try {
      const value = this.#isEventStream ? this.#readEvent(text) : decodeJson(text);
      if (value === undefined) return undefined;
      this.#count++;
      if (schema) this.#checkValue(value, schema, path, violations);
      return value;
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      this.#count++;
      const expected = this.#isEventStream ? 'JSON as the data' : 'a JSON value on each line';
      violations.add('syntax', path, expected, error.message, this.#media.source);
      return undefined;
    }
  }

  /** Returns undefined for what a client would not see as an event, or not as data. */
  #readEvent(text: string): unknown {
    const fields = parseEvent(text);
    const { event = '', data } = fields;
    const outline = getOutline(this.#schema);
    if (data === undefined || data === END_MARKER) return undefined;
    if (!describesEventFields(this.#media)) {
      return KEEP_ALIVE_EVENT.test(event) ? undefined : readEventData(data, outline);
    }
    const values = Object.entries(fields).map(([name, field]) => {
      // The reconnection time is a number, whether the schema lists it or not.
      if (name === 'retry' && /^\d+$/.test(field)) return [name, Number(field)];
      return [name, readEventData(field, outline.property(name))];
    });
    return Object.fromEntries(values);
  }

  #checkValue(value: unknown, schema: Schema, path: Path, violations: Violations): void {
    violations.addSchemaErrors(findSchemaErrors(schema, value, violations.side, path));
    if (!this.#isEventStream || !describesEventFields(this.#media)) {
      findUndocumented(value, getOutline(schema), violations, [...path]);
      return;
    }
    const { data } = value as JsonObject;
    for (const contentSchema of listContentSchemas(schema, value, violations)) {
      const content = tryParseJson(String(data)) ?? data;
      violations.addSchemaErrors(
        findSchemaErrors(contentSchema, content, violations.side, [...path, 'data']),
      );
    }
  }
}

/** Finds the schemas for the JSON in an event's data. In a union, the event's name chooses one. */
function listContentSchemas(schema: Schema, event: unknown, { side }: Violations): Schema[] {
  const branches = withAllOf([schema]).flatMap(({ rules }) => rules.oneOf ?? rules.anyOf ?? []);
  const matching = branches.filter((branch) => accepts(branch, event, side));
  const applied = withAllOf(matching.length === 1 ? [schema, ...matching] : [schema]);
  const dataSchemas = applied.flatMap(({ rules }) => rules.properties?.get('data') ?? []);
  return withAllOf(dataSchemas).flatMap(({ rules }) => rules.contentSchema ?? []);
}
