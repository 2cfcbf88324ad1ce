import { getOwn, type JsonObject, MAX_NESTING, nestsDeeperThan } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import { Problem } from '../../core/http/problem.ts';
import { Layered } from '../../core/store/layered.ts';
import type { Draft, State, Table } from '../../core/store/store.ts';

export type Row = JsonObject;

export interface Collection {
  name: string;
  /** Undefined for a singleton such as `/me`, which has one row under the empty key. */
  idKey: string | undefined;
  /** The rows that every sandbox starts with, by id. */
  initial(): ReadonlyMap<string, Row>;
}

interface Bookkeeping {
  /** The initial rows no longer show. */
  isReplaced?: boolean;
  /** The last number that was given out, so that an id is never used twice. */
  lastNumber?: number;
}

const BOOKKEEPING: Table<Bookkeeping> = { name: 'collections' };
const NO_ROWS: ReadonlyMap<string, Row> = new Map();
export const MAX_ROWS = 1_000_000;

const tableOf = ({ name }: Collection): Table<Row | null> => ({ name: `rows:${name}` });

/** A row with no id, or with one that is taken, gets a key that no path can name, so that it is still kept. */
export function keyRows(rows: readonly Row[], idKey: string | undefined): Map<string, Row> {
  const keyed = new Map<string, Row>();
  for (const [i, row] of rows.entries()) {
    const id = idKey === undefined ? '' : getOwn(row, idKey);
    keyed.set(id === undefined || keyed.has(String(id)) ? `\n${i}` : String(id), row);
  }
  return keyed;
}

export function highestNumber(keys: Iterable<string>): number {
  let highest = 0;
  for (const key of keys) if (/^\d{1,15}$/.test(key)) highest = Math.max(highest, Number(key));
  return highest;
}

const highestInitial = memoize((rows: ReadonlyMap<string, Row>) => highestNumber(rows.keys()));

/** A row that cannot be written out again would break every answer that lists its collection. */
export function refuseDeepRow(row: unknown): void {
  if (nestsDeeperThan(row, MAX_NESTING))
    throw new Problem(
      'UNPROCESSABLE_ENTITY',
      `A row may be nested ${MAX_NESTING} levels deep, and this one is deeper.`,
    );
}

export const isReplaced = ({ name }: Collection, state: State): boolean =>
  state.rows(BOOKKEEPING).get(name)?.isReplaced === true;

/** The rows of one collection in one sandbox. */
export class Rows extends Layered<Row> {
  readonly #collection: Collection;
  readonly #initial: ReadonlyMap<string, Row>;

  constructor(collection: Collection, state: State) {
    const initial = isReplaced(collection, state) ? NO_ROWS : collection.initial();
    super(initial, tableOf(collection), state);
    this.#collection = collection;
    this.#initial = initial;
  }

  /** The number for the next id. It counts as given out once a row is added with it. */
  nextNumber(state: State): number {
    return (
      Math.max(
        state.rows(BOOKKEEPING).get(this.#collection.name)?.lastNumber ?? 0,
        highestInitial(this.#initial),
      ) + 1
    );
  }

  override set(draft: Draft, key: string, row: Row): void {
    refuseDeepRow(row);
    super.set(draft, key, row);
  }

  add(draft: Draft, key: string, row: Row, number = 0): void {
    const { name } = this.#collection;
    if (draft.rows(tableOf(this.#collection)).size >= MAX_ROWS)
      throw new Problem('LIMIT_REACHED', `${name} has ${MAX_ROWS} rows, which is the most.`);
    this.set(draft, key, row);
    const kept = draft.rows(BOOKKEEPING).get(name);
    draft.set(BOOKKEEPING, name, {
      ...kept,
      lastNumber: Math.max(kept?.lastNumber ?? 0, number, highestNumber([key])),
    });
  }
}

export function replaceRows(
  collection: Collection,
  rows: ReadonlyMap<string, Row>,
  draft: Draft,
): void {
  draft.clear(tableOf(collection));
  draft.set(BOOKKEEPING, collection.name, {
    isReplaced: true,
    lastNumber: highestNumber(rows.keys()),
  });
  for (const [key, row] of rows) draft.set(tableOf(collection), key, row);
}

export function resetRows(collection: Collection, draft: Draft): void {
  draft.clear(tableOf(collection));
  draft.delete(BOOKKEEPING, collection.name);
}

export function isChanged(collection: Collection, state: State): boolean {
  return state.rows(BOOKKEEPING).has(collection.name) || state.rows(tableOf(collection)).size > 0;
}

/** A collection as it stands in a data file: a list, or for a singleton an object. */
export function collectionContent(collection: Collection, state: State): Row[] | Row | null {
  const rows = new Rows(collection, state);
  return collection.idKey === undefined ? (rows.get('') ?? null) : [...rows];
}
