import { Problem } from '../http/problem.ts';
import { DEFAULT_SANDBOX, type Store } from '../store/store.ts';

export const SANDBOX_HEADER = 'x-apimock-sandbox';

const LONGEST_NAME = 300;

/** Opens the sandbox that a header names. Throws a Problem if the name will not do, or if there is no room. */
export function openSandbox(store: Store, name: string = DEFAULT_SANDBOX): void | Promise<void> {
  if (name.length > LONGEST_NAME)
    throw new Problem(
      'UNPROCESSABLE_ENTITY',
      `The name of a sandbox may have ${LONGEST_NAME} characters.`,
    );
  return store.open(name);
}
