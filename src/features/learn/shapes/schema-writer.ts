import type { JsonObject } from '../../../base/json.ts';
import type { Secrets } from '../secrets.ts';
import { getKind, type Kind, type ObjectShape, type Slot } from './slot.ts';

/** `3.1` also stands for later versions, whose schemas are the same. */
export type SpecVersion = '2.0' | '3.0' | '3.1';

export interface WriterSettings {
  version: SpecVersion;
  omitExamples: boolean;
  secrets: Secrets;
}

export const getSchemasPath = (version: SpecVersion): string[] =>
  version === '2.0' ? ['definitions'] : ['components', 'schemas'];

/** Before 3.1, a `$ref` can have no keyword beside it. */
export function allowNull(schema: JsonObject, version: SpecVersion): JsonObject {
  const isReference = schema.$ref !== undefined;
  if (version === '3.1') {
    return isReference
      ? { anyOf: [schema, { type: 'null' }] }
      : { ...schema, type: [schema.type, 'null'].flat() };
  }
  return {
    ...(isReference ? { allOf: [schema] } : schema),
    [version === '2.0' ? 'x-nullable' : 'nullable']: true,
  };
}

/** A long run of random characters may be a key under any name, and teaches a reader nothing. */
const looksLikeKey = (value: unknown): boolean =>
  typeof value === 'string' &&
  (value.match(/[a-z\d+=]{20,}/gi) ?? []).some((run) => /\d/.test(run) && /[a-z]/i.test(run));

/** Writes what has been seen as schemas, in the dialect of one version of OpenAPI. */
export class SchemaWriter {
  readonly settings: WriterSettings;
  readonly #names: ReadonlyMap<ObjectShape, string>;
  /** Merged maps can contain themselves, and have no name to refer to. */
  readonly #enclosing = new Set<ObjectShape>();

  constructor(settings: WriterSettings, names: ReadonlyMap<ObjectShape, string> = new Map()) {
    this.settings = settings;
    this.#names = names;
  }

  /**
   * With `isText`, the values came from a URL, a header or a form, where any of them is also a
   * string.
   */
  write(slot: Slot, isText = false): JsonObject {
    const isMixedText = isText && slot.kinds.size > 1 && !slot.object && !slot.kinds.has('file');
    let { kind } = slot;
    if (isMixedText) kind = slot.items ? 'array' : 'string';
    if (kind === undefined)
      return slot.hasNull ? { description: 'Only null has been seen here.' } : {};
    const schema = this.#writeKind(slot, kind, isText);
    return slot.hasNull ? allowNull(schema, this.settings.version) : schema;
  }

  /** The named schemas, in the order of their names. */
  writeNamed(): JsonObject {
    const sorted = [...this.#names].sort(([, a], [, b]) => (a < b ? -1 : 1));
    return Object.fromEntries(
      sorted.map(([shape, name]) => [name, this.#writeObject(shape, false)]),
    );
  }

  #writeKind(slot: Slot, kind: Kind, isText: boolean): JsonObject {
    const { version } = this.settings;
    switch (kind) {
      case 'file':
        return version === '2.0' ? { type: 'file' } : { type: 'string', format: 'binary' };
      case 'array':
        return { type: 'array', items: this.write(slot.items as Slot, isText) };
      case 'object': {
        const shape = slot.object as ObjectShape;
        const name = this.#names.get(shape);
        return name
          ? { $ref: ['#', ...getSchemasPath(version), name].join('/') }
          : this.#writeObject(shape, isText);
      }
      case 'number': {
        const format = slot.hasLongInteger && !slot.hasFraction && { format: 'int64' };
        return {
          type: slot.hasFraction ? 'number' : 'integer',
          ...format,
          ...this.#writeExample(slot, kind),
        };
      }
      case 'string': {
        const [format] = isText && slot.kinds.size > 1 ? [] : slot.formats;
        return { type: kind, ...(format && { format }), ...this.#writeExample(slot, kind) };
      }
      case 'boolean':
        return { type: kind };
    }
  }

  #writeObject(shape: ObjectShape, isText: boolean): JsonObject {
    const { count, properties, values } = shape;
    if (this.#enclosing.has(shape) || (properties.size === 0 && !values)) return { type: 'object' };
    this.#enclosing.add(shape);
    const required = [...properties]
      .filter(([, slot]) => slot.count >= count)
      .map(([name]) => name);
    const schemas = [...properties].map(([name, slot]) => [name, this.write(slot, isText)]);
    const schema = values
      ? { additionalProperties: values.kinds.size === 1 ? this.write(values, isText) : true }
      : { ...(required.length > 0 && { required }), properties: Object.fromEntries(schemas) };
    this.#enclosing.delete(shape);
    return { type: 'object', ...schema };
  }

  #writeExample({ examples }: Slot, kind: Kind): JsonObject {
    const { version, omitExamples, secrets } = this.settings;
    // Where one value is a credential, the others most likely are too.
    if (omitExamples || examples.some((value) => secrets.covers(value) || looksLikeKey(value)))
      return {};
    const example = examples.find((value) => getKind(value) === kind);
    if (example === undefined) return {};
    return version === '3.1' ? { examples: [example] } : { example };
  }
}
