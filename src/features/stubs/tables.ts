import type { JsonObject } from '../../base/json.ts';
import type { SpecPlace } from '../../base/source.ts';
import type { Table } from '../../core/store/store.ts';

/** A stub as its format writes it, with an `id` filled in. */
export type Mapping = JsonObject & { id: string };

/** A stub as it is stored. Rows are kept in Redis too, so their fields must stay compatible. */
export interface StubRow {
  /** The name of its format. A row without one is WireMock's. */
  format?: string;
  /** The journal and the admin API show this as it is, and use its `name` if it has one. */
  mapping: Mapping;
  /** `jsonBody` as it was written, because parsing loses `12.50` and the order of numeric keys. */
  jsonText?: string;
  /** Of two stubs with the same priority, the one with the higher order wins. */
  order: number;
  place?: SpecPlace;
  /** What the stub needs of its file or folder. Only a format's own loader sets it. */
  shared?: object;
}

/** Changes to the stubs of `mappings/`, by id. Null marks a deleted stub. */
export const STUBS: Table<StubRow | null> = { name: 'stubs', isBroadcast: true };
/** Changes to `__files/`, in base64. Null marks a deleted file. */
export const FILES: Table<string | null> = { name: 'files', isBroadcast: true };
/** WireMock's global settings, and the state of its recorder. */
export const SETTINGS: Table<JsonObject> = { name: 'settings', isBroadcast: true };
/** The current state of each scenario. */
export const SCENARIOS: Table<string> = { name: 'scenarios' };
/** How often each stub with `times` has answered. */
export const USES: Table<number> = { name: 'stub uses' };
/** What resolvers remember, such as Mockoon's data buckets. A key starts with its format's name. */
export const FORMAT_STATE: Table<unknown> = { name: 'stub format state', isBroadcast: true };

/** The state in which every scenario begins. */
export const STARTED = 'Started';
