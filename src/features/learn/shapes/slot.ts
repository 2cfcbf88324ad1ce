// What has been seen at one place of the traffic, summed up over all samples.
import { isObject, type JsonObject, mapLeaves } from '../../../base/json.ts';
import { getOrCreate } from '../../../base/memo.ts';
import { meetsFormat } from '../../../core/schema/formats.ts';
import { FILE } from '../bodies.ts';
import type { Secrets } from '../secrets.ts';
import { isApiWord, looksLikeValue } from '../words.ts';

export type Kind = 'string' | 'number' | 'boolean' | 'array' | 'object' | 'file';

/**
 * Each format has a quick test, because the validator alone would take any word with a colon for a
 * URI.
 */
const FORMATS: Record<string, RegExp> = {
  uuid: /^[\da-f-]{36}$/i,
  'date-time': /^\d{4}-\d\d-\d\dT/,
  date: /^\d{4}-/,
  email: /@/,
  uri: /^https?:\/\//,
  ipv4: /^\d+\./,
};

const MAX_EXAMPLES = 6;
const MAX_EXAMPLE_LENGTH = 200;

export function getKind(value: unknown): Kind {
  if (value === FILE) return 'file';
  if (Array.isArray(value)) return 'array';
  return typeof value === 'bigint' ? 'number' : (typeof value as Kind);
}

/** Reads the texts of a URL, a header or a form as the numbers and booleans that they spell. */
export const fromText = (value: unknown): unknown =>
  mapLeaves(value, (leaf) => {
    if (leaf === 'true' || leaf === 'false') return leaf === 'true';
    return typeof leaf === 'string' && /^-?(0|[1-9]\d{0,14})(\.\d*[1-9])?$/.test(leaf)
      ? Number(leaf)
      : leaf;
  });

/** The properties of the objects at one place, or at several places that hold the same thing. */
export class ObjectShape {
  count = 0;
  readonly properties = new Map<string, Slot>();
  /** The values of a map, whose keys are data. */
  values: Slot | undefined;
  #mergedInto: ObjectShape | undefined;

  get current(): ObjectShape {
    return this.#mergedInto?.current ?? this;
  }

  add(object: JsonObject, secrets: Secrets): void {
    this.count++;
    const keys = Object.keys(object);
    const isSecret = (key: string): boolean => secrets.covers(key) && !isApiWord(key);
    const isMap = keys.length > 0 && (keys.every(looksLikeValue) || keys.some(isSecret));
    if (isMap) this.makeMap();
    for (const key of keys) {
      const slot = this.values ?? getOrCreate(this.properties, key, () => new Slot());
      slot.add(object[key], secrets);
    }
  }

  makeMap(): void {
    this.values ??= new Slot();
    const slots = [...this.properties.values()];
    this.properties.clear();
    for (const slot of slots) this.values.absorb(slot);
  }

  absorb(other: ObjectShape): void {
    if (other === this) return;
    other.#mergedInto = this;
    this.count += other.count;
    if (other.values) {
      this.makeMap();
      this.values?.absorb(other.values);
    }
    // An object may contain its own kind, and then a child's merge merges this one too.
    for (const [name, slot] of other.properties) {
      const { values, properties } = this.current;
      (values ?? getOrCreate(properties, name, () => new Slot())).absorb(slot);
    }
  }
}

export class Slot {
  count = 0;
  hasNull = false;
  hasFraction = false;
  hasLongInteger = false;
  readonly kinds = new Map<Kind, number>();
  /** The formats that all strings so far have had. */
  formats = Object.keys(FORMATS);
  examples: unknown[] = [];
  items: Slot | undefined;
  #object: ObjectShape | undefined;

  get object(): ObjectShape | undefined {
    return this.#object?.current;
  }

  /** The kind that most samples have. A few of another kind are more likely a bug than a union. */
  get kind(): Kind | undefined {
    return [...this.kinds].sort(([, a], [, b]) => b - a)[0]?.[0];
  }

  add(value: unknown, secrets: Secrets): void {
    this.count++;
    if (value === null) {
      this.hasNull = true;
      return;
    }
    const kind = getKind(value);
    this.kinds.set(kind, (this.kinds.get(kind) ?? 0) + 1);
    if (Array.isArray(value)) {
      this.items ??= new Slot();
      for (const item of value) this.items.add(item, secrets);
    } else if (isObject(value)) {
      this.#object ??= new ObjectShape();
      this.#object.current.add(value, secrets);
    } else if (kind !== 'file') {
      this.#addScalar(value);
    }
  }

  absorb(other: Slot): void {
    this.count += other.count;
    this.hasNull ||= other.hasNull;
    this.hasFraction ||= other.hasFraction;
    this.hasLongInteger ||= other.hasLongInteger;
    for (const [kind, count] of other.kinds)
      this.kinds.set(kind, (this.kinds.get(kind) ?? 0) + count);
    this.formats = this.formats.filter((format) => other.formats.includes(format));
    this.examples = [...this.examples, ...other.examples].slice(0, MAX_EXAMPLES);
    if (other.items) {
      this.items ??= new Slot();
      this.items.absorb(other.items);
    }
    this.#object ??= other.object;
    if (other.object) this.object?.absorb(other.object);
  }

  #addScalar(value: unknown): void {
    if (typeof value === 'string') {
      this.formats = this.formats.filter(
        (format) => FORMATS[format]?.test(value) && meetsFormat(format, value),
      );
    } else if (typeof value !== 'boolean') {
      this.hasFraction ||= !Number.isInteger(Number(value));
      this.hasLongInteger ||= Math.abs(Number(value)) >= 2 ** 31;
    }
    const isTelling =
      value !== '' && typeof value !== 'boolean' && String(value).length <= MAX_EXAMPLE_LENGTH;
    if (isTelling && this.examples.length < MAX_EXAMPLES && !this.examples.includes(value))
      this.examples.push(value);
  }
}
