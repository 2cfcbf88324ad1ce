import { asArray, asObject, asString, isObject, type JsonObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { childSource, type Source, splitPointer, type Warn } from '../../base/source.ts';
import { type Dialect, isKeyword, readRules } from './read-rules.ts';
import { type Discriminator, type Rules, Schema, type SchemaOwner } from './schema.ts';

/** A value from a document, with its place. */
export interface Located<T = unknown> {
  value: T;
  source: Source;
}

export interface SchemaDocuments {
  dialect: Dialect;
  /** The target of a reference written in `from`. Undefined if there is none, which it has reported. */
  resolve(reference: string, from: Located<JsonObject>): Located | undefined;
  /** The schemas declared for reuse, by name. */
  named(): Map<string, Located>;
  warn: Warn;
}

const REF_ANNOTATIONS = new Set([
  'example',
  'examples',
  'default',
  'xml',
  'x-faker',
  'discriminator',
  'dependencies',
]);
const referenceOf = (raw: JsonObject): string | undefined =>
  asString(raw.$ref ?? raw.$dynamicRef ?? raw.$recursiveRef);

function nameOf({ file, pointer }: Source): string | undefined {
  if (pointer === '') return /([^/\\]+?)(\.\w+)?$/.exec(file.name)?.[1];
  return /^(\/components\/schemas|\/definitions|\/\$defs|)\/[^/]+$/.test(pointer)
    ? splitPointer(pointer).pop()
    : undefined;
}

/** Makes the schema graph of one contract: one node for each schema object, however often it is referred to. */
export class SchemaSet implements SchemaOwner {
  readonly warn: Warn;
  readonly #documents: SchemaDocuments;
  readonly #nodes = new Map<JsonObject, Schema>();
  readonly #declarations = new Map<Schema, JsonObject>();
  readonly #asParent = new Map<Schema, Schema>();
  #heirs: Map<Schema, Schema[]> | undefined;
  #count = 0;

  constructor(documents: SchemaDocuments) {
    this.#documents = documents;
    this.warn = documents.warn;
  }

  schemaAt(declared: Located): Schema {
    const { value, source } = this.#followAliases(declared);
    if (!isObject(value)) {
      return this.#create(source, () => {
        if (typeof value !== 'boolean')
          this.warn(source, 'This is not a schema, so any value passes here.');
        return { never: value === false };
      });
    }
    return getOrCreate(this.#nodes, value, () => {
      const schema = this.#create(source, (self) => this.#read(value, self), nameOf(source));
      this.#declarations.set(schema, value);
      return schema;
    });
  }

  #create(source: Source, read: (self: Schema) => Rules, name?: string): Schema {
    return new Schema(this.#count++, this, source, read, name);
  }

  /** A `$ref` whose siblings add nothing is the schema that it points at. */
  #followAliases(start: Located): Located {
    let current = start;
    for (let hops = 0; isObject(current.value); hops++) {
      const { value, source } = current;
      const reference = referenceOf(value);
      const siblingsCount = this.#documents.dialect === 'json-schema';
      if (reference === undefined) break;
      if (
        siblingsCount &&
        Object.keys(value).some((key) => isKeyword(key) || REF_ANNOTATIONS.has(key))
      )
        break;
      if (hops > 100)
        this.warn(start.source, 'This $ref leads only to itself, so any value passes here.');
      const target = hops > 100 ? undefined : this.#documents.resolve(reference, { value, source });
      current = target ?? { value: true, source };
    }
    return current;
  }

  #read(raw: JsonObject, self: Schema): Rules {
    const { source } = self;
    const rules = readRules(raw, {
      dialect: this.#documents.dialect,
      child: (value, ...keys) => this.schemaAt({ value, source: childSource(source, ...keys) }),
      drop: (reason, ...keys) =>
        this.warn(childSource(source, ...keys), `${reason}, so this check is skipped.`),
    });
    const parents = this.#parentsOf(self);
    if (parents.length > 0) rules.allOf = parents.map((parent) => this.#inherited(parent, self));
    rules.discriminator = this.#readDiscriminator(raw, self);
    return rules;
  }

  #listed(schema: Schema, keyword: string): Schema[] {
    const listed = asArray(this.#declarations.get(schema)?.[keyword]);
    return listed.map((value, i) =>
      this.schemaAt({ value, source: childSource(schema.source, keyword, i) }),
    );
  }

  #parentsOf(schema: Schema): Schema[] {
    const value = this.#declarations.get(schema) ?? {};
    const reference = referenceOf(value);
    const target =
      reference === undefined
        ? undefined
        : this.#documents.resolve(reference, { value, source: schema.source });
    const parents = [...(target ? [this.schemaAt(target)] : []), ...this.#listed(schema, 'allOf')];
    return parents.filter((parent) => parent !== schema);
  }

  /** A parent that chooses among its children must not choose again from inside one: that would never end. */
  #inherited(parent: Schema, child: Schema): Schema {
    const choices = [...this.#listed(parent, 'oneOf'), ...this.#listed(parent, 'anyOf')];
    const isDiscriminated = this.#declarations.get(parent)?.discriminator !== undefined;
    if (
      !(choices.length === 0 && isDiscriminated ? this.#subtypesOf(parent) : choices).includes(
        child,
      )
    )
      return parent;
    return getOrCreate(this.#asParent, parent, () =>
      this.#create(parent.source, () => {
        const { rules } = parent;
        const discriminator = rules.discriminator && {
          ...rules.discriminator,
          subtypes: undefined,
        };
        return { ...rules, oneOf: undefined, anyOf: undefined, discriminator };
      }),
    );
  }

  #subtypesOf(ancestor: Schema): Schema[] {
    if (!this.#heirs) {
      this.#heirs = new Map();
      const mapped = [...this.#documents.named().values()].map((declared) =>
        this.schemaAt(declared),
      );
      for (const heir of new Set(mapped)) {
        for (const parent of this.#parentsOf(heir))
          getOrCreate(this.#heirs, parent, () => []).push(heir);
      }
    }
    const family = new Set([ancestor, ...this.#mappingOf(ancestor).values()]);
    for (const member of family) for (const heir of this.#heirs.get(member) ?? []) family.add(heir);
    return [...family].slice(1);
  }

  #mapped(target: unknown, holder: Schema): Schema | undefined {
    if (typeof target !== 'string') return undefined;
    const from = { value: this.#declarations.get(holder) ?? {}, source: holder.source };
    const declared = this.#documents.named().get(target) ?? this.#documents.resolve(target, from);
    return declared && this.schemaAt(declared);
  }

  #mappingOf(schema: Schema): Map<string, Schema> {
    const { mapping } = asObject(this.#declarations.get(schema)?.discriminator);
    const entries = Object.entries(asObject(mapping)).map(([tag, target]) => [
      tag,
      this.#mapped(target, schema),
    ]);
    return new Map(entries.filter((entry): entry is [string, Schema] => entry[1] !== undefined));
  }

  #readDiscriminator(raw: JsonObject, self: Schema): Discriminator | undefined {
    const declared = asObject(raw.discriminator);
    const propertyName = asString(raw.discriminator) ?? asString(declared.propertyName);
    if (propertyName === undefined) return undefined;
    return {
      propertyName,
      mapping: this.#mappingOf(self),
      defaultMapping: this.#mapped(declared.defaultMapping, self),
      subtypes: raw.oneOf || raw.anyOf ? undefined : this.#subtypesOf(self),
    };
  }
}
