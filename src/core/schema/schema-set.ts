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
  /**
   * Resolves a reference that is written in `from`. A broken one is reported and gives undefined.
   */
  resolve(reference: string, from: Located<JsonObject>): Located | undefined;
  /** The schemas declared for reuse, by name. */
  named(): Map<string, Located>;
  warn: Warn;
}

const MAX_REF_HOPS = 100;

/** Beside a `$ref`, these keys make a new schema, as validation keywords do. */
const REF_ANNOTATIONS = new Set([
  'example',
  'examples',
  'default',
  'xml',
  'x-faker',
  'discriminator',
  'dependencies',
]);

const isSignificantSibling = (key: string): boolean => isKeyword(key) || REF_ANNOTATIONS.has(key);

const getReference = (raw: JsonObject): string | undefined =>
  asString(raw.$ref ?? raw.$dynamicRef ?? raw.$recursiveRef);

/** A schema is named after its key among the reusable schemas, or after the file that it fills. */
function findSchemaName({ file, pointer }: Source): string | undefined {
  if (pointer === '') return /([^/\\]+?)(\.\w+)?$/.exec(file.name)?.[1];
  const isReusable = /^(\/components\/schemas|\/definitions|\/\$defs|)\/[^/]+$/.test(pointer);
  return isReusable ? splitPointer(pointer).pop() : undefined;
}

/**
 * Builds the schema graph of one contract. Each schema object gets one node, however often it is
 * referred to.
 */
export class SchemaSet implements SchemaOwner {
  readonly warn: Warn;
  readonly #documents: SchemaDocuments;
  readonly #nodes = new Map<JsonObject, Schema>();
  readonly #declarations = new Map<Schema, JsonObject>();
  readonly #withoutChoices = new Map<Schema, Schema>();
  #childrenByParent: Map<Schema, Schema[]> | undefined;
  #count = 0;

  constructor(documents: SchemaDocuments) {
    this.#documents = documents;
    this.warn = documents.warn;
  }

  getSchema(declared: Located): Schema {
    const { value, source } = this.#followAliases(declared);
    if (!isObject(value)) {
      return this.#create(source, () => {
        if (typeof value !== 'boolean') {
          this.warn(source, 'This is not a schema, so any value passes here.');
        }
        return { never: value === false };
      });
    }
    return getOrCreate(this.#nodes, value, () => {
      const schema = this.#create(
        source,
        (self) => this.#read(value, self),
        findSchemaName(source),
      );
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
      const reference = getReference(value);
      if (reference === undefined) break;
      // Before OpenAPI 3.1, the siblings of a `$ref` are ignored.
      const readsSiblings = this.#documents.dialect === 'json-schema';
      if (readsSiblings && Object.keys(value).some(isSignificantSibling)) break;
      if (hops > MAX_REF_HOPS) {
        this.warn(start.source, 'This $ref leads only to itself, so any value passes here.');
        return { value: true, source };
      }
      current = this.#documents.resolve(reference, { value, source }) ?? { value: true, source };
    }
    return current;
  }

  #read(raw: JsonObject, self: Schema): Rules {
    const { source } = self;
    const rules = readRules(raw, {
      dialect: this.#documents.dialect,
      child: (value, ...keys) => this.getSchema({ value, source: childSource(source, ...keys) }),
      drop: (reason, ...keys) =>
        this.warn(childSource(source, ...keys), `${reason}, so this check is skipped.`),
    });
    const parents = this.#findParents(self);
    if (parents.length > 0) rules.allOf = parents.map((parent) => this.#asParent(parent, self));
    rules.discriminator = this.#readDiscriminator(raw, self);
    return rules;
  }

  #readSchemaList(schema: Schema, keyword: string): Schema[] {
    const listed = asArray(this.#declarations.get(schema)?.[keyword]);
    return listed.map((value, i) =>
      this.getSchema({ value, source: childSource(schema.source, keyword, i) }),
    );
  }

  #findParents(schema: Schema): Schema[] {
    const value = this.#declarations.get(schema) ?? {};
    const reference = getReference(value);
    const parents: Schema[] = [];
    if (reference !== undefined) {
      const target = this.#documents.resolve(reference, { value, source: schema.source });
      if (target) parents.push(this.getSchema(target));
    }
    parents.push(...this.#readSchemaList(schema, 'allOf'));
    return parents.filter((parent) => parent !== schema);
  }

  /**
   * Returns the parent as its child inherits it. A parent that chooses among its children must not
   * choose again from inside one of them, because that would never end.
   */
  #asParent(parent: Schema, child: Schema): Schema {
    let choices = [
      ...this.#readSchemaList(parent, 'oneOf'),
      ...this.#readSchemaList(parent, 'anyOf'),
    ];
    const isDiscriminated = this.#declarations.get(parent)?.discriminator !== undefined;
    if (choices.length === 0 && isDiscriminated) choices = this.#findSubtypes(parent);
    if (!choices.includes(child)) return parent;
    return getOrCreate(this.#withoutChoices, parent, () =>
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

  #indexChildren(): Map<Schema, Schema[]> {
    const childrenByParent = new Map<Schema, Schema[]>();
    const named = [...this.#documents.named().values()].map((declared) => this.getSchema(declared));
    for (const child of new Set(named)) {
      for (const parent of this.#findParents(child)) {
        getOrCreate(childrenByParent, parent, () => []).push(child);
      }
    }
    return childrenByParent;
  }

  #findSubtypes(ancestor: Schema): Schema[] {
    this.#childrenByParent ??= this.#indexChildren();
    const family = new Set([ancestor, ...this.#readMapping(ancestor).values()]);
    // The loop also visits the members that it adds.
    for (const member of family) {
      for (const child of this.#childrenByParent.get(member) ?? []) family.add(child);
    }
    family.delete(ancestor);
    return [...family];
  }

  /** The target of a mapping is a schema's name or a reference. */
  #resolveMappingTarget(target: unknown, holder: Schema): Schema | undefined {
    if (typeof target !== 'string') return undefined;
    const from = { value: this.#declarations.get(holder) ?? {}, source: holder.source };
    const declared = this.#documents.named().get(target) ?? this.#documents.resolve(target, from);
    return declared && this.getSchema(declared);
  }

  #readMapping(schema: Schema): Map<string, Schema> {
    const { mapping } = asObject(this.#declarations.get(schema)?.discriminator);
    const schemasByTag = new Map<string, Schema>();
    for (const [tag, target] of Object.entries(asObject(mapping))) {
      const resolved = this.#resolveMappingTarget(target, schema);
      if (resolved) schemasByTag.set(tag, resolved);
    }
    return schemasByTag;
  }

  #readDiscriminator(raw: JsonObject, self: Schema): Discriminator | undefined {
    const declared = asObject(raw.discriminator);
    // In Swagger 2.0, `discriminator` is just the name of the property.
    const propertyName = asString(raw.discriminator) ?? asString(declared.propertyName);
    if (propertyName === undefined) return undefined;
    return {
      propertyName,
      mapping: this.#readMapping(self),
      defaultMapping: this.#resolveMappingTarget(declared.defaultMapping, self),
      subtypes: raw.oneOf || raw.anyOf ? undefined : this.#findSubtypes(self),
    };
  }
}
