import { InputError } from '../contract/input-error.ts';
import { messageOf } from '../http/problem.ts';
import { MemoryStore } from '../store/memory.ts';
import type { Store } from '../store/store.ts';
import { NEEDS_STORE, UnsharedStore } from '../store/unshared.ts';
import type { Options } from './options.ts';

export async function openStore(options: Options): Promise<Store> {
  const { store, workers, save, stateful, data, record, recordMappings } = options;
  if (save && (store !== undefined || workers > 1))
    throw new InputError('--save is for one process alone. Drop it, or drop --store and --workers.');
  if (workers > 1 && (record !== undefined || recordMappings))
    throw new InputError('Recording to files is for one process alone. Drop --workers.');
  if (store !== undefined) {
    const { RedisStore } = await import('../store/redis/store.ts');
    return RedisStore.connect(store, options).catch((error) => Promise.reject(new InputError(messageOf(error))));
  }
  if (workers === 1) return new MemoryStore(options);
  if (stateful || data !== undefined) throw new InputError(NEEDS_STORE);
  return new UnsharedStore(options);
}
