import { Problem } from '../http/problem.ts';
import type { Connection } from './exchange.ts';

/** The longest that anything may be delayed. The chaos fault `hang` waits for ever. */
export const MAX_DELAY_MS = 600_000;

/** Waits, unless the client leaves first, so that no timer outlives its request. */
export function pause(ms: number, connection: Connection): Promise<undefined> {
  return new Promise((resolve, reject) => {
    const timer = ms === Infinity ? undefined : setTimeout(() => resolve(undefined), ms);
    connection.onLeave(() => {
      clearTimeout(timer);
      reject(new Problem('CLIENT_LEFT', 'The client left while its answer was being held back.'));
    });
  });
}
