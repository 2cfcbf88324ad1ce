import { isObject, type JsonObject } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { plural } from '../../base/wording.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { type Collection, indexRows, type Row } from './collection.ts';
import { inferResources } from './infer/resources.ts';
import { ACTIONS, type Binding, getId, hasAction, type Resource } from './resource.ts';
import { Seeds } from './seeds.ts';

type RowLoader = () => ReadonlyMap<string, Row>;

const createRowLoader = (content: unknown, idKey: string | undefined): RowLoader =>
  lazy(() => indexRows([content].flat().filter(isObject), idKey));

/** Describes a resource, such as `posts (by id, under users): list, create`. */
function describeResource(resource: Resource): string {
  const { name, idKey, isSingleton, bindings } = resource;
  const actions = ACTIONS.filter((action) => hasAction(resource, action));
  const parents = new Set(bindings.flatMap(({ scopes }) => scopes.at(-1)?.parent?.name ?? []));
  const traits = [isSingleton ? 'a singleton' : `by ${idKey}`];
  for (const parent of parents) traits.push(`under ${parent}`);
  return `${name} (${traits.join(', ')}): ${actions.join(', ')}`;
}

/** The collections that follow from one contract and one version of the data file. */
export class Model {
  readonly resources: Resource[];
  readonly bindings: ReadonlyMap<Operation, Binding>;
  readonly collections = new Map<string, Collection>();
  readonly seeds: Seeds;

  constructor(contract: Contract, data: JsonObject, seed: string | undefined) {
    const { resources, bindings } = inferResources(contract);
    this.resources = resources;
    this.bindings = bindings;
    const fileLoaders = new Map<string, RowLoader>();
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

  findResource(name: string): Resource | undefined {
    return this.resources.find((resource) => resource.name === name);
  }

  /** Returns values for an operation's path parameters that lead to the first initial row. */
  getSamplePathValues({ resource, idParameter, scopes }: Binding): Map<string, unknown> {
    const row = this.#getFirstRow(resource);
    const values = new Map<string, unknown>();
    for (const { parameter, key, parent } of scopes) {
      values.set(parameter, row?.[key] ?? (parent && this.#getFirstId(parent)));
    }
    values.set(idParameter ?? '', this.#getFirstId(resource));
    return values;
  }

  /** Describes each collection in one line, for people to read. */
  describe(): string[] {
    return [...this.collections.values()].map(({ name, idKey, initial }) => {
      const resource = this.findResource(name);
      if (resource) return describeResource(resource);
      const size = idKey === undefined ? 'one object' : plural(initial().size, 'row');
      return `/${name}: ${size}`;
    });
  }

  /** Without a spec, each list of objects is a collection, and each object is a singleton. */
  #addCollectionsFromData(data: JsonObject): void {
    for (const [name, content] of Object.entries(data)) {
      const isList = Array.isArray(content);
      const isServed = isList ? content.every(isObject) : isObject(content);
      if (!isServed) continue;
      const idKey = isList ? 'id' : undefined;
      this.collections.set(name, { name, idKey, initial: createRowLoader(content, idKey) });
    }
  }

  #getFirstRow(resource: Resource): Row | undefined {
    const [row] = this.getCollection(resource).initial().values();
    return row;
  }

  #getFirstId(resource: Resource): unknown {
    const row = this.#getFirstRow(resource);
    return row && getId(row, resource);
  }
}
