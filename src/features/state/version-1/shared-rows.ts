import type { Contract } from '../../../core/contract/load.ts';
import { DEFAULT_SANDBOX, type Store } from '../../../core/store/store.ts';
import { listStoredRows, type Row } from '../collection.ts';
import { getSavedLayout } from './layout.ts';
import type { StoredRows } from './saved-resources.ts';

/** A few rows of each sandbox show the layout of a collection. */
const SAMPLE_SIZE = 20;

/** Samples the rows that a shared store already has under the names of version 1. */
export async function sampleSharedRows(contract: Contract, store: Store): Promise<StoredRows> {
  const samples = new Map<string, Row[]>();
  const sandboxes = [DEFAULT_SANDBOX, ...(await store.sandboxes()).keys()];
  for (const sandbox of sandboxes) {
    await store.open(sandbox);
    await store.read(sandbox, (state) => {
      for (const { name } of getSavedLayout(contract)) {
        const rows = listStoredRows(name, state)?.slice(0, SAMPLE_SIZE);
        if (rows) samples.set(name, [...(samples.get(name) ?? []), ...rows]);
      }
    });
  }
  return samples;
}
