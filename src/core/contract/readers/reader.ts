import { getSpelling } from '../../../base/documents/spellings.ts';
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
import { resolveExample } from '../example-references.ts';
import type { Example } from '../model.ts';

export type Node = Located<JsonObject>;

export function childNode({ value, source }: Located, key: string): Located {
  return { value: getOwn(asObject(value), key), source: childSource(source, key) };
}

function listEntries({ value, source }: Located): [string, Located][] {
  const entries = Object.entries(isObject(value) ? value : asArray(value));
  return entries.map(([name, item]) => [name, { value: item, source: childSource(source, name) }]);
}

/** Lists the entries of the map or list under a key. Any other value has no entries. */
export const childEntries = (parent: Located, key: string): [string, Located][] =>
  listEntries(childNode(parent, key));

/** Accepts numbers too, because YAML reads an unquoted `name: 123` as one. */
export const readText = (value: unknown): string | undefined =>
  typeof value === 'number' ? String(value) : asString(value);

/** The document, its referenced files and its schemas, which the reader of each format needs. */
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
          ...this.entriesUnder(root, 'definitions'),
          ...this.entriesUnder(this.under(root, 'components'), 'schemas'),
        ]),
    );
    const resolve = (reference: string, from: Located) => files.resolve(reference, from.source);
    this.schemas = new SchemaSet({
      dialect,
      warn,
      named: this.#named,
      resolve,
      resolveExample: (example) => resolveExample(example, files, warn),
    });
  }

  /** The value under a key. Bundlers allow a `$ref` in place of any value, so one is followed. */
  under(parent: Located, key: string): Located {
    const child = childNode(parent, key);
    return this.files.dereference(child) ?? { value: undefined, source: child.source };
  }

  /** Lists the entries of the map or list under a key, which may be a `$ref` or include one. */
  entriesUnder(parent: Located, key: string): [string, Located][] {
    const child = childNode(parent, key);
    if (typeof asObject(child.value).$ref !== 'string') return listEntries(child);
    const own = listEntries(child).filter(([name]) => name !== '$ref');
    return [...new Map([...listEntries(this.under(parent, key)), ...own])];
  }

  /** Reads the example under a key. The list is empty if there is none, or if it is unusable. */
  exampleUnder(parent: Located, key: string): Example[] {
    const container = parent.value as JsonObject;
    const source = childSource(parent.source, key);
    const value = resolveExample({ value: getOwn(container, key), source }, this.files, this.warn);
    return value === undefined ? [] : [{ value, spelling: getSpelling(container, key), source }];
  }

  namedSchemas(): Schema[] {
    return [...this.#named().values()].map((declared) => this.schemas.getSchema(declared));
  }

  schemaUnder(parent: Node, key = 'schema'): Schema | undefined {
    const declared = childNode(parent, key);
    if (declared.value === undefined || declared.value === null) return undefined;
    return this.schemas.getSchema(declared);
  }

  /** Lists the objects under a key, with `$ref`s followed. An empty or broken one reads as `{}`. */
  objectsUnder(parent: Located, key: string): [string, Node][] {
    return this.entriesUnder(parent, key).map(([name, item]) => [
      name,
      this.files.follow(item) ?? { value: {}, source: item.source },
    ]);
  }
}
