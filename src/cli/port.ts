import type { Contract } from '../core/contract/load.ts';
import type { Settings } from './settings.ts';

/**
 * The port that the user has chosen, or else that of a Mockoon environment, or else the default.
 */
export async function choosePort(
  contract: Contract,
  { options, isPortGiven }: Settings,
): Promise<number> {
  if (isPortGiven || contract.environments.length === 0) return options.port;
  const { findEnvironmentPort } = await import(
    '../features/stubs/formats/mockoon/environment-files.ts'
  );
  return findEnvironmentPort(contract) ?? options.port;
}
