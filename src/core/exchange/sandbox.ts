import { Problem } from '../http/problem.ts';
import { DEFAULT_SANDBOX, type Store } from '../store/store.ts';

export const SANDBOX_HEADER = 'x-apimock-sandbox';

const MAX_NAME_LENGTH = 300;

/**
 * Opens the sandbox that a header names. Throws a Problem if the name is too long, or if there are
 * too many sandboxes.
 */
export function openSandbox(store: Store, name: string = DEFAULT_SANDBOX): void | Promise<void> {
  if (name.length > MAX_NAME_LENGTH) {
    throw new Problem(
      'UNPROCESSABLE_ENTITY',
      `The name of a sandbox may have ${MAX_NAME_LENGTH} characters.`,
    );
  }
  return store.open(name);
}
