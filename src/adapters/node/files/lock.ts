import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../base/input-error.ts';
import { describeFileError } from './file-error.ts';
import { resolveLinks } from './paths.ts';

/** No save takes this long, so such a lock was left by a process that was killed. */
const STALE_AFTER_MS = 10_000;
const MAX_WAIT_MS = 15_000;

const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return !process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'ESRCH';
  }
}

function isAbandoned(lock: string): boolean {
  try {
    const [pid, host] = readFileSync(lock, 'utf8').split(' ');
    const age = Date.now() - statSync(lock).mtimeMs;
    return age > STALE_AFTER_MS || (host === hostname() && hasEnded(Number(pid)));
  } catch {
    return false;
  }
}

function tryLock(lock: string): boolean {
  try {
    writeFileSync(lock, `${process.pid} ${hostname()}`, { flag: 'wx' });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    rmSync(lock, { force: true });
    throw new InputError(`Cannot write ${lock}: ${describeFileError(error)}.`);
  }
}

/**
 * Runs `work` while no other apimock works on this file. The lock is a file beside it, for just
 * that time.
 */
export async function withFileLock<Result>(
  path: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const lock = `${resolveLinks(path)}.lock`;
  const deadline = Date.now() + MAX_WAIT_MS;
  while (!tryLock(lock)) {
    if (Date.now() > deadline) throw new InputError(`Another process keeps ${lock}.`);
    if (isAbandoned(lock)) rmSync(lock, { force: true });
    else await sleep(1 + Math.random() * 5);
  }
  try {
    return await work();
  } finally {
    rmSync(lock, { force: true });
  }
}
