import { InputError } from '../contract/input-error.ts';
import { messageOf } from '../http/problem.ts';
import { MemoryStore } from '../store/memory.ts';
import type { Store } from '../store/store.ts';
import { UnsharedStore } from '../store/unshared.ts';
import type { Options } from './options.ts';

export async function openStore(options: Options): Promise<Store> {
  const { store, workers } = options;
  if (store !== undefined) {
    const { RedisStore } = await import('../store/redis/store.ts');
    return RedisStore.connect(store, options).catch((error) => Promise.reject(new InputError(messageOf(error))));
  }
  return workers === 1 ? new MemoryStore(options) : new UnsharedStore(options);
}
