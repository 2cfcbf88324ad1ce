import { asArray, asObject, asString, isObject, type JsonObject } from '../../base/json.ts';
import { getOrCreate, lazy } from '../../base/memo.ts';
import { childSource, type Source, splitPointer, type Warn } from '../../base/source.ts';
import { createTemplateTest, DynamicScope } from './dynamic-scope.ts';
import { Inheritance } from './inheritance.ts';
import { type Dialect, isKeyword, readRules } from './read-rules.ts';
import { type Rules, Schema, type SchemaOwner } from './schema.ts';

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
  /** Returns an example with the `$ref`s in it replaced, or undefined if it is unusable. */
  resolveExample?(example: Located): unknown;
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
  if (pointer === '') return /([^/\\:]+?)(\.\w+)?$/.exec(file.name)?.[1];
  const isReusable = /^(\/components\/schemas|\/definitions|\/\$defs|)\/[^/]+$/.test(pointer);
  return isReusable ? splitPointer(pointer).pop() : undefined;
}

/** These keywords do not take a schema, but bundlers allow a `$ref` in place of their value. */
const BUNDLED_KEYWORDS = ['properties', 'required', 'enum', 'allOf', 'anyOf', 'oneOf'];

/** A schema as it is written, and the anchors that are bound inside it. */
interface Declaration extends Located<JsonObject> {
  scope: DynamicScope;
}

/**
 * Builds the schema graph of one contract. Each schema object gets one node, however often it is
 * referred to. Only a template gets one for each way in which it is filled in.
 */
export class SchemaSet implements SchemaOwner {
  readonly warn: Warn;
  readonly #documents: SchemaDocuments;
  readonly #outermostScope = new DynamicScope();
  readonly #nodes = new Map<DynamicScope, Map<JsonObject, Schema>>();
  readonly #declarations = new Map<Schema, Declaration>();
  readonly #withoutChoices = new Map<Schema, Schema>();
  readonly #openCopies = new Map<Schema, Schema>();
  readonly #getAliases = lazy(() => this.#indexAliases());
  readonly #isTemplate = createTemplateTest((reference, from) =>
    this.#documents.resolve(reference, from),
  );
  readonly #inheritance = new Inheritance({
    get: (schema) => this.#declarations.get(schema)?.value ?? {},
    list: (schema, keyword) => this.#readSchemaList(schema, keyword),
    parents: (schema) => this.#findParents(schema),
    resolveTarget: (target, holder) => this.#resolveMappingTarget(target, holder),
    reusable: () => [...this.#documents.named().values()].map((named) => this.getSchema(named)),
  });
  #count = 0;

  constructor(documents: SchemaDocuments) {
    this.#documents = documents;
    this.warn = documents.warn;
  }

  getSchema(declared: Located, outerScope = this.#outermostScope): Schema {
    const { value, source, scope: reachedScope } = this.#followAliases(declared, outerScope);
    if (!isObject(value)) {
      return this.#create(source, () => {
        if (typeof value !== 'boolean') {
          const isTypeName = /^(string|number|integer|boolean|array|object)$/.test(String(value));
          const help = isTypeName ? ` Did you mean "type: ${value}"?` : '';
          this.warn(source, `This is not a schema, so any value passes here.${help}`);
        }
        return { never: value === false };
      });
    }
    const dependsOnScope = reachedScope.anchors.size > 0 && this.#isTemplate({ value, source });
    const scope = dependsOnScope ? reachedScope : this.#outermostScope;
    const nodes = getOrCreate(this.#nodes, scope, () => new Map());
    return getOrCreate(nodes, value, () => {
      const declaration = { value, source, scope };
      const read = (self: Schema): Rules => this.#read(declaration, self);
      const schema = this.#create(source, read, this.#findNames(declaration));
      this.#declarations.set(schema, declaration);
      return schema;
    });
  }

  #create(source: Source, read: (self: Schema) => Rules, names: string[] = []): Schema {
    return new Schema(this.#count++, this, source, read, names);
  }

  /** A reusable schema may be only a `$ref`, and its name then also names the target. */
  #indexAliases(): Map<unknown, string[]> {
    const aliases = new Map<unknown, string[]>();
    for (const [name, declared] of this.#documents.named()) {
      const { value } = this.#followAliases(declared, this.#outermostScope);
      getOrCreate(aliases, value, () => []).push(name);
    }
    return aliases;
  }

  #findNames({ value, source }: Declaration): string[] {
    const ownName = findSchemaName(source);
    const aliases = this.#getAliases().get(value) ?? [];
    if (ownName === undefined) return aliases;
    const names = aliases.includes(ownName) ? [ownName, ...aliases] : [...aliases, ownName];
    return [...new Set(names)];
  }

  #resolveReference({ value, source, scope }: Declaration): Located | undefined {
    const reference = getReference(value);
    if (reference === undefined) return undefined;
    const isRecursive = value.$ref === undefined && value.$recursiveRef === '#';
    const anchored = isRecursive ? this.#findRecursiveAnchor({ value, source }) : undefined;
    return anchored ?? scope.lookUp(value) ?? this.#documents.resolve(reference, { value, source });
  }

  /**
   * Inside an OpenAPI document, `$recursiveRef: "#"` means the schema with the anchor around it.
   */
  #findRecursiveAnchor(from: Located<JsonObject>): Located | undefined {
    const steps = from.source.pointer.split('/');
    for (let length = steps.length - 1; length > 1; length--) {
      const ancestor = this.#documents.resolve(
        `#${encodeURI(steps.slice(0, length).join('/'))}`,
        from,
      );
      if (asObject(ancestor?.value).$recursiveAnchor === true) return ancestor;
    }
    return undefined;
  }

  /** A `$ref` whose siblings add nothing is the schema that it points at. */
  #followAliases(start: Located, outerScope: DynamicScope): Located & { scope: DynamicScope } {
    let current = start;
    let scope = outerScope;
    for (let hops = 0; isObject(current.value); hops++) {
      const { value, source } = current;
      scope = scope.enter({ value, source });
      if (getReference(value) === undefined) break;
      // Before OpenAPI 3.1, the siblings of a `$ref` are ignored.
      const readsSiblings = this.#documents.dialect === 'json-schema';
      if (readsSiblings && Object.keys(value).some(isSignificantSibling)) break;
      if (hops > MAX_REF_HOPS) {
        this.warn(start.source, 'This $ref leads only to itself, so any value passes here.');
        return { value: true, source, scope };
      }
      current = this.#resolveReference({ value, source, scope }) ?? { value: true, source };
    }
    return { value: current.value, source: current.source, scope };
  }

  /** Returns the value of a keyword, or what a `$ref` in its place points at. */
  #getKeyword({ value, source }: Declaration, keyword: string): Located {
    const written = { value: value[keyword], source: childSource(source, keyword) };
    const reference = asString(asObject(written.value).$ref);
    if (reference === undefined) return written;
    const target = this.#documents.resolve(reference, written as Located<JsonObject>);
    return target ?? { value: undefined, source: written.source };
  }

  #read(declaration: Declaration, self: Schema): Rules {
    const { source, scope } = declaration;
    const bundled = new Map<string | number, Located>();
    let raw = declaration.value;
    for (const keyword of BUNDLED_KEYWORDS) {
      if (typeof asObject(raw[keyword]).$ref !== 'string') continue;
      const target = this.#getKeyword(declaration, keyword);
      bundled.set(keyword, target);
      raw = { ...raw, [keyword]: target.value };
    }
    const locate = (keyword: string | number = '', ...keys: (string | number)[]): Source =>
      childSource(bundled.get(keyword)?.source ?? childSource(source, keyword), ...keys);
    const { dialect, resolveExample = (example) => example.value } = this.#documents;
    const rules = readRules(raw, {
      dialect,
      child: (value, ...keys) => this.getSchema({ value, source: locate(...keys) }, scope),
      example: (value, ...keys) => resolveExample({ value, source: locate(...keys) }),
      drop: (reason, ...keys) => this.warn(locate(...keys), `${reason}, so this check is skipped.`),
    });
    const parents = this.#findParents(self);
    if (parents.length > 0) rules.allOf = parents.map((parent) => this.#asParent(parent, self));
    rules.discriminator = this.#inheritance.readDiscriminator(self);
    if (dialect !== 'openapi-3.0' || !this.#inheritance.isClosedAsFamily(self)) return rules;
    const nothing = this.getSchema({
      value: false,
      source: childSource(source, 'additionalProperties'),
    });
    return { ...this.#openRules(rules), unevaluatedProperties: nothing };
  }

  /** Returns rules that allow other properties, also in the schemas that they include. */
  #openRules(rules: Rules): Rules {
    const { additionalProperties, allOf } = rules;
    return {
      ...rules,
      additionalProperties: additionalProperties?.rules.never ? undefined : additionalProperties,
      unevaluatedProperties: undefined,
      allOf: allOf?.map((member) => this.#getOpenCopy(member)),
    };
  }

  #getOpenCopy(schema: Schema): Schema {
    return getOrCreate(this.#openCopies, schema, () => {
      const copy = this.#create(schema.source, () => this.#openRules(schema.rules), [
        ...schema.names,
      ]);
      // A copy of the copy would differ in nothing, and in a cycle there would be no last one.
      this.#openCopies.set(copy, copy);
      return copy;
    });
  }

  #readSchemaList(schema: Schema, keyword: string): Schema[] {
    const declaration = this.#declarations.get(schema);
    if (declaration?.value[keyword] === undefined) return [];
    const list = this.#getKeyword(declaration, keyword);
    return asArray(list.value).map((value, i) =>
      this.getSchema({ value, source: childSource(list.source, i) }, declaration.scope),
    );
  }

  #findParents(schema: Schema): Schema[] {
    const declaration = this.#declarations.get(schema);
    if (!declaration) return [];
    const target = this.#resolveReference(declaration);
    const referenced = target ? [this.getSchema(target, declaration.scope)] : [];
    const parents = [...referenced, ...this.#readSchemaList(schema, 'allOf')];
    return parents.filter((parent) => parent !== schema);
  }

  /**
   * Returns the parent as its child inherits it. A parent that chooses among its children must not
   * choose again from inside one of them, because that would never end.
   */
  #asParent(parent: Schema, child: Schema): Schema {
    if (!this.#inheritance.choosesAmong(parent, child)) return parent;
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

  #resolveMappingTarget(target: string, holder: Schema): Schema | undefined {
    const from = this.#declarations.get(holder) as Declaration;
    const declared = this.#documents.named().get(target) ?? this.#documents.resolve(target, from);
    return declared && this.getSchema(declared, from.scope);
  }
}
