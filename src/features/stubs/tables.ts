import type { JsonObject } from '../../base/json.ts';
import type { Table } from '../../core/store/store.ts';
import type { StubRow } from './stub.ts';

/** Changes to the stubs of `mappings/`, by id. */
export const STUBS: Table<StubRow | null> = { name: 'stubs', isBroadcast: true };
/** Changes to `__files/`, in base64. */
export const FILES: Table<string | null> = { name: 'files', isBroadcast: true };
/** WireMock's global settings, and the state of its recorder. */
export const SETTINGS: Table<JsonObject> = { name: 'settings', isBroadcast: true };
export const SCENARIOS: Table<string> = { name: 'scenarios' };
/** How often each stub with `times` has answered. */
export const USES: Table<number> = { name: 'stub uses' };

export const STARTED = 'Started';
