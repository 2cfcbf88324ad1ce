import type { Warn } from '../../base/source.ts';
import { readMappings } from './root-dir.ts';
import type { StubRow } from './tables.ts';

/** Reads the stubs of `--root-dir`. */
export async function readRootRows(rootDir: string, warn: Warn): Promise<StubRow[]> {
  return readMappings(rootDir, warn);
}
