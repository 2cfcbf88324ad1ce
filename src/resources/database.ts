import type { Contract } from '../contract/load.ts';
import { didYouMean } from '../contract/nearest.ts';
import { isObject, type JsonObject } from '../http/json.ts';
import { messageOf, Problem } from '../http/problem.ts';
import { sourceAt, type Warn } from '../schema/source.ts';
import { listOf } from '../schema/wording.ts';
import { DEFAULT_SANDBOX, type Draft, type State, type Store } from '../store/store.ts';
import { type Collection, contentOf, isChanged, keyRows, type Row, replaceRows, resetRows } from './collection.ts';
import { DataFile } from './data-file.ts';
import { Model } from './model.ts';

export interface DatabaseOptions {
  data?: string;
  save: boolean;
  seed?: string;
}

/** The rows of all collections: where they start from, how they are steered, and how they are saved. */
export class Database {
  model!: Model;
  readonly #store: Store;
  readonly #options: DatabaseOptions;
  readonly #warn: Warn;
  readonly #file: DataFile | undefined;
  #contract: Contract;

  constructor(contract: Contract, store: Store, options: DatabaseOptions, warn: Warn) {
    this.#store = store;
    this.#options = options;
    this.#warn = warn;
    this.#file = options.data === undefined ? undefined : new DataFile(options.data, options.save);
    this.#contract = contract;
    this.#rebuild();
  }

  get hasSpec(): boolean {
    return this.#contract.apis.length > 0;
  }

  /** After an edit to the spec the rows stay. After an edit to the data file, they are what it says. */
  async reload(contract: Contract): Promise<boolean> {
    const isEdited = this.#file?.refresh() ?? false;
    if (!isEdited && contract === this.#contract) return false;
    this.#contract = contract;
    this.#rebuild();
    if (isEdited) await this.#store.write(DEFAULT_SANDBOX, (draft) => this.#resetAll(draft));
    return isEdited;
  }

  read<Result>(sandbox: string, work: (state: State) => Result): Promise<Result> {
    return this.#store.read(sandbox, work);
  }

  isSaved(sandbox: string): boolean {
    return this.#options.save && sandbox === DEFAULT_SANDBOX;
  }

  /** With `--save`, the file has the change before the caller hears of it. */
  async write<Result>(sandbox: string, work: (draft: Draft) => Result): Promise<Result> {
    const file = this.isSaved(sandbox) ? this.#file : undefined;
    if (!file) return this.#store.write(sandbox, work);
    // An edit that was made by hand since the last save must not be written over.
    await this.reload(this.#contract).catch((error) => {
      throw new Problem('UNAVAILABLE', `Nothing was changed, because the data cannot be saved. ${messageOf(error)}`);
    });
    return this.#store.write(sandbox, (draft) => {
      const result = work(draft);
      const kept = [...this.model.collections.values()].filter(
        (collection) => Object.hasOwn(file.data, collection.name) || isChanged(collection, draft),
      );
      file.save(Object.fromEntries(kept.map((collection) => [collection.name, contentOf(collection, draft)])));
      return result;
    });
  }

  collectionNamed(name: string): Collection {
    const { collections } = this.model;
    const collection = collections.get(name);
    if (collection) return collection;
    const help =
      didYouMean(name, collections.keys()) || ` There are: ${listOf([...collections.keys()], 'and', 20) || 'none'}.`;
    throw new Problem('NOT_FOUND', `There is no collection "${name}".${help}`);
  }

  contents(sandbox: string): Promise<JsonObject> {
    const collections = [...this.model.collections.values()];
    return this.read(sandbox, (state) =>
      Object.fromEntries(collections.map((collection) => [collection.name, contentOf(collection, state)])),
    );
  }

  /** Replaces the collections that are named, and with `isWhole` empties the others. Invalid state changes nothing. */
  replace(sandbox: string, given: unknown, isWhole: boolean): Promise<void> {
    return this.write(sandbox, (draft) => this.replaceIn(draft, given, isWhole));
  }

  replaceIn(draft: Draft, given: unknown, isWhole: boolean): void {
    if (!isObject(given))
      throw new Problem('UNPROCESSABLE_ENTITY', 'The state must be an object of collections, such as {"books": []}.');
    const { collections } = this.model;
    const faults = Object.entries(given).flatMap(([name, content]) =>
      collections.has(name)
        ? this.model.faultsOf(name, content)
        : [{ path: [name], message: `There is no collection "${name}".${didYouMean(name, collections.keys())}` }],
    );
    if (faults[0]) {
      const validation = faults.map(({ path, message }) => ({
        location: path.map(String),
        severity: 'Error',
        message,
      }));
      throw new Problem('UNPROCESSABLE_ENTITY', `The state is not changed. ${faults[0].message}`, { validation });
    }
    for (const collection of collections.values()) {
      const { name, idKey } = collection;
      if (Object.hasOwn(given, name))
        replaceRows(collection, keyRows([given[name] ?? []].flat() as Row[], idKey), draft);
      else if (isWhole && idKey !== undefined) replaceRows(collection, new Map(), draft);
      else if (isWhole) resetRows(collection, draft);
    }
  }

  reset(sandbox: string, name?: string): Promise<void> {
    const only = name === undefined ? undefined : this.collectionNamed(name);
    return this.write(sandbox, (draft) => (only ? resetRows(only, draft) : this.#resetAll(draft)));
  }

  #resetAll(draft: Draft): void {
    for (const collection of this.model.collections.values()) resetRows(collection, draft);
  }

  #rebuild(): void {
    const { data = {}, document } = this.#file ?? {};
    this.model = new Model(this.#contract, data, this.#options.seed);
    const { collections } = this.model;
    for (const [name, content] of document ? Object.entries(data) : []) {
      const root = { file: document as DataFile['document'], pointer: '' };
      if (collections.has(name))
        for (const { path, message } of this.model.faultsOf(name, content))
          this.#warn(sourceAt(root, ...path), message);
      else if (name !== '$schema' && name !== '$apimock') {
        const reason = this.hasSpec
          ? `the spec has no such collection.${didYouMean(name, collections.keys())}`
          : 'it is neither an object nor a list of objects.';
        this.#warn(sourceAt(root, name), `"${name}" is not served: ${reason}`);
      }
    }
  }
}
