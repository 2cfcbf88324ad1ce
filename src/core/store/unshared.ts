import { Problem } from '../http/problem.ts';
import { MemoryStore } from './memory.ts';

export const NEEDS_STORE =
  'With --workers, whatever changes at run time needs --store redis://…, because workers share no memory.';

const refuse = (): Promise<never> => Promise.reject(new Problem('UNAVAILABLE', NEEDS_STORE));

/**
 * The store of a worker that has no Redis. It refuses whatever would cover only this worker's share
 * of the traffic.
 */
export class UnsharedStore extends MemoryStore {
  override write = refuse;
  override entries = refuse;
  override entryCount = refuse;
  override tallies = refuse;
  override sandboxes = refuse;
  override publish = refuse;

  override append(): void {}
}
