// Works out which schemas extend which, and the discriminators that follow from that. It reads the
// declarations and never `rules`, because it runs while those are being read.
import { asObject, asString, type JsonObject } from '../../base/json.ts';
import { getOrCreate, lazy, memoize } from '../../base/memo.ts';
import type { Discriminator, Schema } from './schema.ts';

export interface Declarations {
  /** The schema as it is written. */
  get(schema: Schema): JsonObject;
  /** The schemas under a keyword such as `oneOf`. */
  list(schema: Schema, keyword: string): Schema[];
  /** The schemas that this one includes, through `allOf` or a `$ref` with siblings. */
  parents(schema: Schema): Schema[];
  /** Finds the target of a mapping, which is a schema's name or a reference. */
  resolveTarget(target: string, holder: Schema): Schema | undefined;
  reusable(): Schema[];
}

/** Azure and ReDoc let a schema name its own tag. */
const TAG_EXTENSIONS = ['x-ms-discriminator-value', 'x-discriminator-value'];

/** Returns the starting schemas and all that `next` leads to, each once. */
function collect(start: Schema[], next: (schema: Schema) => Schema[]): Schema[] {
  const found = new Set(start);
  // The loop also visits the schemas that it adds.
  for (const schema of found) {
    for (const other of next(schema)) found.add(other);
  }
  return [...found];
}

export class Inheritance {
  readonly #declarations: Declarations;
  readonly #getChildrenByParent = lazy(() => this.#indexChildren());

  constructor(declarations: Declarations) {
    this.#declarations = declarations;
  }

  /** Whether a parent chooses among several schemas, of which the child is one. */
  choosesAmong(parent: Schema, child: Schema): boolean {
    const branches = this.#listBranches(parent);
    const isPolymorphic = branches.length === 0 && this.#getPropertyName(parent) !== undefined;
    if (isPolymorphic) return this.#findSubtypes(parent).includes(child);
    return collect(branches, (branch) => this.#listBranches(branch)).includes(child);
  }

  /**
   * ASP.NET gives both a parent and its child `additionalProperties: false`. Read strictly, each
   * then forbids the properties of the other. Such a family is meant to be closed as a whole.
   */
  isClosedAsFamily(schema: Schema): boolean {
    const isClosed = (member: Schema): boolean =>
      this.#declarations.get(member).additionalProperties === false;
    const listNames = (member: Schema): string =>
      Object.keys(asObject(this.#declarations.get(member).properties))
        .sort()
        .join();
    const closed = this.#withAncestors(schema).filter(isClosed);
    // A schema that only joins other schemas is no child of theirs, and is read strictly.
    const ownParts = this.#declarations.parents(schema).filter(({ name }) => name === undefined);
    const closesItself = [schema, ...ownParts].some(isClosed);
    if (closesItself && new Set(closed.map(listNames)).size > 1) return true;
    return (
      isClosed(schema) &&
      this.#getPropertyName(schema) !== undefined &&
      this.#findSubtypes(schema).length > 0
    );
  }

  readDiscriminator(schema: Schema): Discriminator | undefined {
    const branches = this.#listBranches(schema);
    const ownName = this.#getPropertyName(schema);
    const propertyName = ownName ?? this.#findSharedPropertyName(branches);
    if (propertyName === undefined) return undefined;

    const subtypes = branches.length > 0 ? undefined : this.#findSubtypes(schema);
    const choices = subtypes ? [schema, ...subtypes] : branches;
    const { defaultMapping } = asObject(this.#declarations.get(schema).discriminator);
    const mapping = new Map(this.#readMapping(schema));
    for (const [tag, target] of this.#inheritMapping(choices, propertyName)) {
      if (!mapping.has(tag)) mapping.set(tag, target);
    }
    return {
      propertyName,
      mapping,
      defaultMapping: this.#resolveTarget(defaultMapping, schema),
      subtypes,
      // Generators often leave out the mapping although their tags are not the schemas' names.
      allowsUnknownTag: mapping.size === 0 && (subtypes !== undefined || ownName === undefined),
    };
  }

  #listBranches(schema: Schema): Schema[] {
    return ['oneOf', 'anyOf'].flatMap((keyword) => this.#declarations.list(schema, keyword));
  }

  #getPropertyName(schema: Schema): string | undefined {
    const { discriminator } = this.#declarations.get(schema);
    // In Swagger 2.0, `discriminator` is just the name of the property.
    return asString(discriminator) ?? asString(asObject(discriminator).propertyName);
  }

  #withAncestors(schema: Schema): Schema[] {
    return collect([schema], (member) => this.#declarations.parents(member));
  }

  /** A union with no discriminator of its own uses the one that all its branches inherit. */
  #findSharedPropertyName(branches: Schema[]): string | undefined {
    const objects = branches.filter((branch) => this.#declarations.get(branch).type !== 'null');
    if (objects.length < 2) return undefined;
    let shared: string[] | undefined;
    for (const branch of objects) {
      const names = this.#withAncestors(branch).flatMap(
        (member) => this.#getPropertyName(member) ?? [],
      );
      shared = (shared ?? names).filter((name) => names.includes(name));
      if (shared.length === 0) return undefined;
    }
    return shared?.[0];
  }

  /** Finds the tags that the choices' ancestors, or the choices themselves, give to the choices. */
  #inheritMapping(choices: Schema[], propertyName: string): [string, Schema][] {
    const ancestors = collect(choices, (member) => this.#declarations.parents(member));
    const holders = ancestors.filter((member) => this.#getPropertyName(member) === propertyName);
    const inherited = holders.flatMap((holder) => [...this.#readMapping(holder)]);
    const declared = choices.flatMap((choice) =>
      TAG_EXTENSIONS.flatMap((key) => asString(this.#declarations.get(choice)[key]) ?? []).map(
        (tag): [string, Schema] => [tag, choice],
      ),
    );
    const isChoice = new Set(choices);
    return [...inherited.filter(([, target]) => isChoice.has(target)), ...declared];
  }

  #resolveTarget(target: unknown, holder: Schema): Schema | undefined {
    return typeof target === 'string'
      ? this.#declarations.resolveTarget(target, holder)
      : undefined;
  }

  readonly #readMapping = memoize((schema: Schema): ReadonlyMap<string, Schema> => {
    const { mapping } = asObject(this.#declarations.get(schema).discriminator);
    const schemasByTag = new Map<string, Schema>();
    for (const [tag, target] of Object.entries(asObject(mapping))) {
      const resolved = this.#resolveTarget(target, schema);
      if (resolved) schemasByTag.set(tag, resolved);
    }
    return schemasByTag;
  });

  #indexChildren(): Map<Schema, Schema[]> {
    const childrenByParent = new Map<Schema, Schema[]>();
    for (const child of new Set(this.#declarations.reusable())) {
      for (const parent of this.#declarations.parents(child)) {
        getOrCreate(childrenByParent, parent, () => []).push(child);
      }
    }
    return childrenByParent;
  }

  readonly #findSubtypes = memoize((ancestor: Schema): Schema[] => {
    const mapped = [...this.#readMapping(ancestor).values()];
    const family = collect(
      [ancestor, ...mapped],
      (member) => this.#getChildrenByParent().get(member) ?? [],
    );
    return family.filter((member) => member !== ancestor);
  });
}
