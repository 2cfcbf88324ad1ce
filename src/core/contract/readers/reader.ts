import {
  asArray,
  asObject,
  asString,
  getOwn,
  isObject,
  type JsonObject,
} from '../../../base/json.ts';
import { lazy } from '../../../base/memo.ts';
import { childSource, type Warn } from '../../../base/source.ts';
import type { Dialect } from '../../schema/read-rules.ts';
import type { Schema } from '../../schema/schema.ts';
import { type Located, SchemaSet } from '../../schema/schema-set.ts';
import type { DocumentSet } from '../document-set.ts';

export type Node = Located<JsonObject>;

export function childNode({ value, source }: Located, key: string): Located {
  return { value: getOwn(asObject(value), key), source: childSource(source, key) };
}

/** The entries of the map or list under a key. Anything else has none. */
export function childEntries(parent: Located, key: string): [string, Located][] {
  const { value, source } = childNode(parent, key);
  const entries = Object.entries(isObject(value) ? value : asArray(value));
  return entries.map(([name, item]) => [name, { value: item, source: childSource(source, name) }]);
}

export const readText = (value: unknown): string | undefined =>
  typeof value === 'number' ? String(value) : asString(value);

/** What the reader of each format works with. */
export class Reader {
  readonly root: Node;
  readonly files: DocumentSet;
  readonly warn: Warn;
  readonly schemas: SchemaSet;
  readonly #named: () => Map<string, Located>;

  constructor(root: Node, files: DocumentSet, dialect: Dialect, warn: Warn) {
    this.root = root;
    this.files = files;
    this.warn = warn;
    this.#named = lazy(
      () =>
        new Map([
          ...childEntries(root, 'definitions'),
          ...childEntries(childNode(root, 'components'), 'schemas'),
        ]),
    );
    const resolve = (reference: string, from: Located) => files.resolve(reference, from.source);
    this.schemas = new SchemaSet({ dialect, warn, named: this.#named, resolve });
  }

  namedSchemas(): Schema[] {
    return [...this.#named().values()].map((declared) => this.schemas.schemaAt(declared));
  }

  schemaUnder(parent: Node, key = 'schema'): Schema | undefined {
    const declared = childNode(parent, key);
    return declared.value === undefined || declared.value === null
      ? undefined
      : this.schemas.schemaAt(declared);
  }

  /** The objects in the map or list under a key, with `$ref`s followed. One that is empty or missing counts as `{}`. */
  objectsUnder(parent: Located, key: string): [string, Node][] {
    return childEntries(parent, key).map(([name, item]) => [
      name,
      this.files.follow(item) ?? { value: {}, source: item.source },
    ]);
  }
}
