import { isObject, type JsonObject } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { plural } from '../../base/wording.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { getOutline } from '../../core/schema/outline.ts';
import type { State } from '../../core/store/store.ts';
import { type Collection, indexRows, type Row } from './collection.ts';
import { describeResource } from './describe.ts';
import { inferResources } from './infer/resources.ts';
import { findPathValues } from './item-path.ts';
import type { Binding, Resource } from './resource.ts';
import { Seeds } from './seeds.ts';
import type { StoredRows } from './version-1/saved-resources.ts';
import { World } from './world.ts';

type RowLoader = () => ReadonlyMap<string, Row>;

/** These keys of a data file describe the file itself. */
export const RESERVED_KEYS = new Set(['$schema', '$apimock']);

const toRows = (content: unknown): Row[] => [content].flat().filter(isObject);

const createRowLoader = (content: unknown, idKey: string | undefined): RowLoader =>
  lazy(() => indexRows(toRows(content), idKey));

/** The collections that follow from one contract and one version of the data file. */
export class Model {
  readonly resources: Resource[];
  readonly bindings: ReadonlyMap<Operation, Binding>;
  readonly collections = new Map<string, Collection>();
  /** What a data file without a spec has besides rows, such as a list of strings. */
  readonly constants = new Map<string, unknown>();
  readonly seeds: Seeds;
  readonly #fileLoaders = new Map<string, RowLoader>();

  /** `sharedRows` are those that a shared store had when this process started. */
  constructor(contract: Contract, data: JsonObject, sharedRows: StoredRows, seed?: string) {
    const stored = new Map(sharedRows);
    for (const [name, content] of Object.entries(data))
      stored.set(name, [...toRows(content), ...(sharedRows.get(name) ?? [])]);
    const { resources, bindings } = inferResources(contract, stored);
    this.resources = resources;
    this.bindings = bindings;
    const fileLoaders = this.#fileLoaders;
    this.seeds = new Seeds(seed, ({ name }) => fileLoaders.get(name)?.());
    for (const resource of resources) {
      const { name, idKey } = resource;
      if (Object.hasOwn(data, name)) fileLoaders.set(name, createRowLoader(data[name], idKey));
      this.collections.set(name, { name, idKey, initial: () => this.seeds.getRows(resource) });
    }
    if (contract.apis.length === 0) this.#addCollectionsFromData(data);
  }

  getCollection({ name }: Resource): Collection {
    return this.collections.get(name) as Collection;
  }

  /** Whether the initial rows of a resource are generated, and not from the data file. */
  isGenerated({ name }: Resource): boolean {
    return !this.#fileLoaders.has(name);
  }

  /** Turns the name of a path that shares its rows, such as `findByStatus`, into theirs. */
  resolveName(name: string): string {
    return this.resources.find(({ aliases }) => aliases.includes(name))?.name ?? name;
  }

  findResource(name: string): Resource | undefined {
    return this.resources.find((resource) => resource.name === name);
  }

  /** Returns values for an operation's path parameters that lead to the first initial row. */
  getSamplePathValues(binding: Binding, state: State): Map<string, unknown> {
    const world = new World(this, state);
    const { parentField, scopes, resource } = binding;
    const parent = scopes.at(-1)?.parent;
    const locator =
      parent && (parentField !== undefined || resource.isSingleton) ? parent : binding;
    let values = new Map<string, unknown>();
    // A row may lack the link to a parent, as the root of a tree does.
    for (const row of world.getRows(locator.resource)) {
      values = findPathValues(world, locator, row);
      if (locator.scopes.every((scope) => !scope.parent || values.has(scope.parameter))) break;
    }
    // A row may have as a number what the path declares as text.
    for (const { name, schema } of binding.operation.details().parameters) {
      if (values.has(name)) values.set(name, convertScalar(values.get(name), getOutline(schema)));
    }
    if (!resource.pathWord) return values;
    const { idParameter = '' } = binding;
    const name = `projects/demo/${resource.pathWord}/${values.get(idParameter)}`;
    return new Map([
      [scopes[0]?.parameter ?? '', 'projects/demo'],
      [idParameter, name],
    ]);
  }

  /** Describes each collection in one line, for people to read. */
  describe(): string[] {
    const collections = [...this.collections.values()].map(({ name, idKey, initial }) => {
      const resource = this.findResource(name);
      if (resource) return describeResource(resource);
      const size = idKey === undefined ? 'one object' : plural(initial().size, 'row');
      return `/${name}: ${size}`;
    });
    return [...collections, ...[...this.constants.keys()].map((name) => `/${name}: read-only`)];
  }

  /** Without a spec, each list of objects is a collection, and each object is a singleton. */
  #addCollectionsFromData(data: JsonObject): void {
    for (const [name, content] of Object.entries(data)) {
      const isList = Array.isArray(content);
      const hasRows = isList ? content.every(isObject) : isObject(content);
      if (!hasRows) {
        if (!RESERVED_KEYS.has(name)) this.constants.set(name, content);
        continue;
      }
      const idKey = isList ? 'id' : undefined;
      this.collections.set(name, { name, idKey, initial: createRowLoader(content, idKey) });
    }
  }
}
