import type { Contract } from '../../core/contract/load.ts';
import type { Log } from '../../core/pipeline/log.ts';

const MAX_SHOWN = 20;

/** Warns of the saved answers of a collection that break the spec beside it. */
export async function warnOfMismatches(contract: Contract, log: Log): Promise<void> {
  if (!contract.operations.some(({ saved }) => saved?.hasSpec)) return;
  const { checkSavedExamples } = await import('../../core/validation/saved-examples.ts');
  const mismatches = checkSavedExamples(contract);
  for (const { message, source } of mismatches.slice(0, MAX_SHOWN)) log.warn(message, source);
  if (mismatches.length > MAX_SHOWN) {
    log.warn(`Further mismatches: ${mismatches.length - MAX_SHOWN}. "apimock check" lists them.`);
  }
}
