import { listen } from '../adapters/node/server/listener.ts';
import type { Service } from '../app/service.ts';
import type { Settings } from './settings.ts';

/** Listens on the port that the user has chosen, or else on that of a Mockoon environment. */
export async function listenAsSet(
  service: Service,
  { options, isPortGiven }: Settings,
): ReturnType<typeof listen> {
  if (isPortGiven || service.contract.environments.length === 0) return listen(service, options);
  const { findEnvironmentPort } = await import(
    '../features/stubs/formats/mockoon/environment-files.ts'
  );
  const port = findEnvironmentPort(service.contract) ?? options.port;
  return listen(service, { ...options, port });
}
