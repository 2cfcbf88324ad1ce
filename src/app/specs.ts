import { plural } from '../base/wording.ts';
import { type Contract, loadContract, type SpecOptions } from '../core/contract/load.ts';
import type { FeatureContext } from '../core/pipeline/feature.ts';
import type { Log } from '../core/pipeline/log.ts';

/**
 * Above this many, operations are left to their first use after a reload, as they are at the start.
 */
const MAX_READ_AT_RELOAD = 500;

interface SpecSettings {
  locations: readonly (string | object)[];
  options: SpecOptions;
  log: Log;
  watch: FeatureContext['watch'];
  /** Is given each edited contract before it is served. If it throws, the old one stays. */
  beforeReload(contract: Contract): Promise<void>;
}

/**
 * Reads the specs, and under `--watch` reads them again after each edit. Gives a getter for the
 * current contract.
 */
export async function loadSpecs({
  locations,
  options,
  log,
  watch,
  beforeReload,
}: SpecSettings): Promise<() => Contract> {
  const read = (): Promise<Contract> =>
    loadContract(locations, {
      ...options,
      warn: (source, message) => log.warn(message, source),
      onFile: (path) => watch(path, reload),
    });

  async function reload(): Promise<void> {
    const edited = await read();
    const { operations, unreadable } = edited;
    const newlyBroken = unreadable.find((reason) => !contract.unreadable.includes(reason));
    if (newlyBroken) throw new Error(newlyBroken);
    await beforeReload(edited);
    contract = edited;
    // Read operations eagerly on reload, so that spec errors show at once.
    for (const { name, source, details } of operations.length > MAX_READ_AT_RELOAD
      ? []
      : operations) {
      if (details().responses.length === 0) log.warn(`${name} has no "responses".`, source);
    }
    log.info(`Reloaded the spec: ${plural(operations.length, 'operation')}.`);
  }

  let contract = await read();
  return () => contract;
}
