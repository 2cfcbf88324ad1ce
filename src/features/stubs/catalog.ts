import { decodeLatin1, encodeUtf8, fromBase64 } from '../../base/bytes.ts';
import { MappingError } from '../../base/fields.ts';
import type { JsonObject } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import type { Source } from '../../base/source.ts';
import type { Contract } from '../../core/contract/load.ts';
import { Problem } from '../../core/http/problem.ts';
import { Layered } from '../../core/store/layered.ts';
import { DEFAULT_SANDBOX, type Draft, type State, type Store } from '../../core/store/store.ts';
import type { Violation } from '../../core/validation/violation.ts';
import {
  listBodyFiles,
  readBodyFile,
  readMappings,
  writeBodyFile,
  writeMapping,
} from './root-dir.ts';
import { describeStaleness, findStaleness } from './staleness.ts';
import { parseStub, type Stub, type StubRow } from './stub.ts';
import { StubIndex } from './stub-index.ts';
import { FILES, SCENARIOS, STUBS, USES } from './tables.ts';

export interface CatalogOptions {
  rootDir?: string;
  proxyAll?: string;
  errors: boolean;
  globalResponseTemplating: boolean;
  disableResponseTemplating: boolean;
}

export interface StubLog {
  info(message: string): void;
  warn(message: string, source?: Source): void;
}

const MAX_STUBS = 100_000;
const PROXY_ALL_ID = '00000000-0000-4000-8000-000000000000';

function refuseTooMany(count: number): void {
  if (count > MAX_STUBS)
    throw new Problem('LIMIT_REACHED', `A sandbox can have ${MAX_STUBS} stubs.`);
}

const sourceOf = ({ place }: StubRow): Source | undefined =>
  place && { file: { name: place.file, lineOf: () => place.line }, pointer: '' };

/** The stubs and body files of each sandbox: those of `--root-dir`, and what the admin API has changed. */
export class Catalog {
  readonly #store: Store;
  readonly #options: CatalogOptions;
  readonly #log: StubLog;
  #contract!: Contract;
  #base = new Map<string, StubRow>();
  /** It is replaced whenever `#base` changes, so it also tells when a sandbox's index is outdated. */
  #baseIndex = lazy(() => new StubIndex([]));
  #highestBaseOrder = 0;

  constructor(store: Store, options: CatalogOptions, log: StubLog) {
    this.#store = store;
    this.#options = options;
    this.#log = log;
  }

  /** Reads the files, and gives each way in which one of their stubs breaks the contract. */
  load(contract: Contract, warnsOf: 'all' | 'mappings' = 'all'): [Stub, Violation][] {
    const { rootDir, proxyAll, errors } = this.#options;
    const rows =
      rootDir === undefined
        ? []
        : readMappings(rootDir, (source, message) => this.#log.warn(message, source));
    if (proxyAll)
      rows.push({
        mapping: {
          id: PROXY_ALL_ID,
          priority: 10,
          request: { method: 'ANY' },
          response: { proxyBaseUrl: proxyAll },
        },
        order: 0,
      });
    this.#contract = contract;
    const state = this.#store.peek(DEFAULT_SANDBOX);
    const stale = rows
      .map(parseStub)
      .flatMap((stub) =>
        this.#stalenessOf(stub, state).map((violation): [Stub, Violation] => [stub, violation]),
      );
    for (const [stub, violation] of warnsOf === 'all' ? stale : [])
      this.#log.warn(
        `${describeStaleness(stub, violation)}${errors ? ' --errors refuses it.' : ''}`,
        sourceOf(stub.row),
      );
    const refused = new Set(errors ? stale.map(([stub]) => stub.row) : []);
    this.#base = new Map(
      rows.filter((row) => !refused.has(row)).map((row) => [row.mapping.id, row]),
    );
    this.#baseIndex = lazy(() => new StubIndex(this.#base.values()));
    this.#highestBaseOrder = rows.length;
    return stale;
  }

  rows(state: State): Layered<StubRow> {
    return new Layered(this.#base, STUBS, state);
  }

  index(state: State): StubIndex {
    return state.rows(STUBS).size === 0
      ? this.#baseIndex()
      : state.derive(STUBS, this.#baseIndex, () => new StubIndex(this.rows(state)));
  }

  isTemplated({ wantsTemplating }: Stub): boolean {
    return (
      !this.#options.disableResponseTemplating &&
      (wantsTemplating || this.#options.globalResponseTemplating)
    );
  }

  file(state: State, name: string): Uint8Array | undefined {
    const changed = state.rows(FILES).get(name);
    return changed === undefined
      ? readBodyFile(this.#options.rootDir, name)
      : changed === null
        ? undefined
        : fromBase64(changed);
  }

  fileNames(state: State): string[] {
    const onDisk = this.#options.rootDir === undefined ? [] : listBodyFiles(this.#options.rootDir);
    return [...new Set([...onDisk, ...state.rows(FILES).keys()])]
      .filter((name) => state.rows(FILES).get(name) !== null)
      .sort();
  }

  /** Adds stubs, each newer than the one before, or replaces them in their place. One bad stub keeps them all out. */
  async put(
    sandbox: string,
    rows: StubRow[],
    change: (stubs: Layered<StubRow>, draft: Draft) => StubRow[] = () => rows,
    isStrict = false,
  ): Promise<void> {
    refuseTooMany(rows.length);
    for (const stub of rows.map(parseStub)) {
      for (const { message } of stub.warnings) this.#log.warn(`Stub ${stub.id}: ${message}.`);
      const reasons = this.#stalenessOf(stub, this.#store.peek(sandbox)).map((violation) =>
        describeStaleness(stub, violation),
      );
      if (reasons.length > 0 && (this.#options.errors || isStrict))
        throw new MappingError(['response'], reasons.join(' '));
      for (const reason of reasons) this.#log.warn(reason);
    }
    const replaced = new Map<string, StubRow | null | undefined>();
    await this.#store.write(sandbox, (draft) => {
      const stubs = this.rows(draft);
      refuseTooMany(draft.rows(STUBS).size + rows.length);
      let order = this.#highestBaseOrder;
      for (const row of draft.rows(STUBS).values()) order = Math.max(order, row?.order ?? 0);
      for (const row of change(stubs, draft)) {
        const old = stubs.get(row.mapping.id);
        replaced.set(row.mapping.id, draft.rows(STUBS).get(row.mapping.id));
        stubs.set(draft, row.mapping.id, {
          ...row,
          order: old?.order ?? ++order,
          place: old?.place,
        });
        draft.delete(USES, row.mapping.id);
      }
    });
    const persistent = rows
      .filter(({ mapping }) => mapping.persistent === true)
      .map(({ mapping }) => mapping.id);
    if (persistent.length === 0) return;
    await this.save(sandbox, persistent).catch(async (error) => {
      // A stub that could not be saved must not answer as if it had been.
      await this.#store.write(sandbox, (draft) => {
        for (const [id, old] of replaced) {
          if (old === undefined) draft.delete(STUBS, id);
          else draft.set(STUBS, id, old);
        }
      });
      throw error;
    });
  }

  remove(sandbox: string, test: (stub: Stub) => boolean): Promise<JsonObject[]> {
    return this.#store.write(sandbox, (draft) => {
      const gone = this.index(draft).all.filter(test);
      for (const { id } of gone) this.rows(draft).delete(draft, id);
      return gone.map(({ row }) => row.mapping);
    });
  }

  reset(sandbox: string): Promise<void> {
    return this.#store.write(sandbox, (draft) => {
      for (const table of [STUBS, SCENARIOS, USES]) draft.clear(table);
    });
  }

  /** Writes stubs to `mappings/`. Only a file that we named is ever written over, and a sandbox writes none. */
  async save(sandbox: string, ids?: string[]): Promise<void> {
    const { rootDir } = this.#options;
    if (rootDir === undefined || sandbox !== DEFAULT_SANDBOX)
      return this.#log.warn('Stubs are saved only with --root-dir, and not from a sandbox.');
    await this.#store.read(sandbox, (state) => {
      const changed = state.rows(STUBS);
      for (const id of ids ?? changed.keys()) {
        const row = changed.get(id);
        if (row) this.#saveStub(rootDir, row, state);
      }
    });
  }

  #saveStub(rootDir: string, row: StubRow, state: State): void {
    const { id } = row.mapping;
    if (row.place && !row.place.file.endsWith(`${id}.json`)) {
      this.#log.warn(
        'A change to this stub is not saved, because its file is yours.',
        sourceOf(row),
      );
      return;
    }
    const { kind, text: name = '' } = parseStub(row).body ?? {};
    const content = kind === 'file' ? state.rows(FILES).get(name) : undefined;
    if (content && !readBodyFile(rootDir, name)) writeBodyFile(rootDir, name, fromBase64(content));
    const file = writeMapping(rootDir, { ...row, place: row.place ?? this.#base.get(id)?.place });
    // The stub now outlives a reset, as if the folder had been read again.
    this.#base.set(id, { ...row, place: { file, line: 1 } });
    this.#baseIndex = lazy(() => new StubIndex(this.#base.values()));
    this.#highestBaseOrder = Math.max(this.#highestBaseOrder, row.order);
  }

  #stalenessOf(stub: Stub, state: State): Violation[] {
    const { kind, text = '' } = stub.body ?? {};
    const isTemplate = (content: string | Uint8Array = ''): boolean =>
      this.isTemplated(stub) &&
      (typeof content === 'string' ? content : decodeLatin1(content)).includes('{{');
    let body: Uint8Array | undefined = kind === 'base64' ? fromBase64(text) : encodeUtf8(text);
    if (kind === 'file')
      body =
        isTemplate(text) || text.includes('..') || this.#contract.roots.length === 0
          ? undefined
          : this.file(state, text);
    return findStaleness(
      stub,
      this.#contract,
      isTemplate(body) || stub.headers.some(isTemplate) ? undefined : body,
    );
  }
}
