import { InputError } from '../../base/input-error.ts';
import { getOwn, isObject, type JsonObject } from '../../base/json.ts';
import { didYouMean } from '../../base/nearest.ts';
import { childSource, type Warn } from '../../base/source.ts';
import { formatList } from '../../base/wording.ts';
import type { Contract } from '../../core/contract/load.ts';
import { Problem } from '../../core/http/problem.ts';
import { getFiles } from '../../core/platform/platform.ts';
import { DEFAULT_SANDBOX, type Draft, type State, type Store } from '../../core/store/store.ts';
import { undoable } from '../../core/store/undoable-draft.ts';
import {
  type Collection,
  collectionContent,
  isChanged,
  isReplaced,
  keyRows,
  type Row,
  refuseDeepRow,
  replaceRows,
  resetRows,
} from './collection.ts';
import { DataFile } from './data-file.ts';
import { Model } from './model.ts';

export interface DatabaseOptions {
  data?: string;
  save: boolean;
  seed?: string;
}

/** Only objects become rows, so whatever else the file has under a collection's name would be lost with it. */
function refuseLossySave(file: DataFile, collection: Collection, state: State): void {
  const content = getOwn(file.data, collection.name) ?? {};
  const items = collection.idKey === undefined ? [content] : [content].flat();
  if (items.every(isObject) || isReplaced(collection, state)) return;
  throw new InputError(
    `"${collection.name}" in ${file.path} has values that are not rows, and saving would drop them.`,
  );
}

/** The rows of all collections: where they start from, how they are steered, and how they are saved. */
export class Database {
  model!: Model;
  readonly #store: Store;
  readonly #options: DatabaseOptions;
  readonly #warn: Warn;
  readonly #file: DataFile | undefined;
  #contract: Contract;
  /** Saves wait in line here, so that only other processes ever meet the lock. */
  #lastSave: Promise<unknown> = Promise.resolve();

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

  /** With `--save`, the file has the change before the caller hears of it. If it cannot, nothing changes. */
  write<Result>(sandbox: string, work: (draft: Draft) => Result): Promise<Result> {
    const file = this.isSaved(sandbox) ? this.#file : undefined;
    if (!file) return this.#store.write(sandbox, work);
    const written = this.#lastSave.then(() =>
      getFiles().withLock(file.path, () => this.#writeAndSave(file, work)),
    );
    this.#lastSave = written.catch(() => {});
    return written.catch((error) => {
      if (!(error instanceof InputError)) throw error;
      throw new Problem(
        'UNAVAILABLE',
        `Nothing was changed, because the data cannot be saved. ${error.message}`,
      );
    });
  }

  async #writeAndSave<Result>(file: DataFile, work: (draft: Draft) => Result): Promise<Result> {
    // What another process or an editor has written since the last save must not be written over.
    await this.reload(this.#contract);
    return this.#store.write(DEFAULT_SANDBOX, (tables) => {
      const draft = undoable(tables);
      try {
        const result = work(draft);
        const changed = [...this.model.collections.values()].filter(
          (collection) => file.savedNames.has(collection.name) || isChanged(collection, draft),
        );
        for (const collection of changed) refuseLossySave(file, collection, draft);
        if (changed.length > 0)
          file.save(
            new Map(
              changed.map((collection) => [collection.name, collectionContent(collection, draft)]),
            ),
          );
        return result;
      } catch (error) {
        draft.undo();
        throw error;
      }
    });
  }

  collectionNamed(name: string): Collection {
    const { collections } = this.model;
    const collection = collections.get(name);
    if (collection) return collection;
    const help =
      didYouMean(name, collections.keys()) ||
      ` There are: ${formatList([...collections.keys()], 'and', 20) || 'none'}.`;
    throw new Problem('NOT_FOUND', `There is no collection "${name}".${help}`);
  }

  has(name: string): boolean {
    return this.model.collections.has(name);
  }

  contentNamed(name: string, state: State): unknown {
    return collectionContent(this.collectionNamed(name), state);
  }

  contents(sandbox: string): Promise<JsonObject> {
    const collections = [...this.model.collections.values()];
    return this.read(sandbox, (state) =>
      Object.fromEntries(
        collections.map((collection) => [collection.name, collectionContent(collection, state)]),
      ),
    );
  }

  /** Replaces the collections that are named, and with `isWhole` empties the others. Invalid state changes nothing. */
  replace(sandbox: string, given: unknown, isWhole: boolean): Promise<void> {
    return this.write(sandbox, (draft) => this.replaceIn(draft, given, isWhole));
  }

  replaceIn(draft: Draft, given: unknown, isWhole: boolean): void {
    if (!isObject(given))
      throw new Problem(
        'UNPROCESSABLE_ENTITY',
        'The state must be an object of collections, such as {"books": []}.',
      );
    const { collections } = this.model;
    for (const row of Object.values(given).flat()) refuseDeepRow(row);
    const faults = Object.entries(given).flatMap(([name, content]) =>
      collections.has(name)
        ? this.model.faultsOf(name, content)
        : [
            {
              path: [name],
              message: `There is no collection "${name}".${didYouMean(name, collections.keys())}`,
            },
          ],
    );
    if (faults[0]) {
      const validation = faults.map(({ path, message }) => ({
        location: path.map(String),
        severity: 'Error',
        message,
      }));
      throw new Problem('UNPROCESSABLE_ENTITY', `The state is not changed. ${faults[0].message}`, {
        validation,
      });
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
          this.#warn(childSource(root, ...path), message);
      else if (name !== '$schema' && name !== '$apimock') {
        const reason = this.hasSpec
          ? `the spec has no such collection.${didYouMean(name, collections.keys())}`
          : 'it is neither an object nor a list of objects.';
        this.#warn(childSource(root, name), `"${name}" is not served: ${reason}`);
      }
    }
  }
}
