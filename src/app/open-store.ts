import { errorMessage } from '../base/error-message.ts';
import { InputError } from '../base/input-error.ts';
import { requireCapability } from '../core/platform/platform.ts';
import { MemoryStore } from '../core/store/memory.ts';
import type { Store } from '../core/store/store.ts';
import { UnsharedStore } from '../core/store/unshared.ts';
import type { Options } from './options/options.ts';

export async function openStore(options: Options): Promise<Store> {
  const { store: url, workers } = options;
  if (url === undefined) {
    return workers === 1 ? new MemoryStore(options) : new UnsharedStore(options);
  }
  const openSharedStore = requireCapability('openSharedStore', 'Using Redis');
  return openSharedStore(url, options).catch((error) =>
    Promise.reject(new InputError(errorMessage(error))),
  );
}
