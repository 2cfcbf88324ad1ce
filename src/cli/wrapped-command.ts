import { type ChildProcess, spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { InputError } from '../base/input-error.ts';
import { findMarkedProcesses, RUN_MARK } from './marked-processes.ts';

const IS_WINDOWS = process.platform === 'win32';
const KILL_GRACE_MS = 3000;
/** Signals this close together count as one, because npm repeats the terminal's Ctrl-C. */
const REPEAT_WINDOW_MS = 1000;
/** How long a signal to the whole process group may take to end the sentinel. */
const SENTINEL_WAIT_MS = 200;

function hasTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

function trySignal(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/**
 * Runs the command after `--`. Without a terminal it gets its own process group, so that a signal
 * reaches its descendants too. On a terminal it stays in apimock's group, because Node can create
 * a group only in a new session, where the command could not prompt.
 */
export class WrappedCommand {
  /** The exit code. As in a shell, it is 128 plus the signal's number if a signal ended it. */
  readonly exited: Promise<number>;
  readonly #child: ChildProcess;
  readonly #runId = crypto.randomUUID();
  readonly #hasOwnGroup = !IS_WINDOWS && !hasTerminal();
  /**
   * An idle process in apimock's group. If a signal ends it, the signal went to the whole group,
   * so the command has it already and must not get it twice.
   */
  readonly #sentinel: ChildProcess | undefined;
  #firstSignalAt: number | undefined;

  constructor([program = '', ...args]: string[], url: string) {
    if (!IS_WINDOWS && !this.#hasOwnGroup) {
      this.#sentinel = spawn('cat', [], { stdio: ['pipe', 'ignore', 'ignore'] });
      this.#sentinel.on('error', () => {});
    }
    // On Windows npm is a batch file, which cross-spawn runs in a shell with quoted arguments.
    this.#child = spawn(program, args, {
      stdio: 'inherit',
      detached: this.#hasOwnGroup,
      env: { ...process.env, APIMOCK_URL: url, [RUN_MARK]: this.#runId },
    });
    this.exited = new Promise((resolve, reject) => {
      this.#child.on('exit', (code, signal) =>
        resolve(code ?? 128 + constants.signals[signal as NodeJS.Signals]),
      );
      this.#child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
        const reason = code === 'ENOENT' ? 'there is no such command' : message;
        reject(new InputError(`Cannot run "${program}": ${reason}.`));
      });
    });
  }

  /** The first signal asks the command to stop. One that comes later kills it. */
  async forward(signal: NodeJS.Signals): Promise<void> {
    if (this.#firstSignalAt !== undefined) {
      if (performance.now() - this.#firstSignalAt > REPEAT_WINDOW_MS) this.#signal('SIGKILL');
      return;
    }
    this.#firstSignalAt = performance.now();
    // The Windows console sends Ctrl-C to all its processes, and a forwarded signal would kill.
    if (IS_WINDOWS && signal !== 'SIGTERM') return;
    if (this.#sentinel) await sleep(SENTINEL_WAIT_MS);
    if (!this.#sentinel?.signalCode) this.#signal(signal);
  }

  /** Ends whatever the command has left running. */
  async killRemaining(): Promise<void> {
    this.#sentinel?.kill();
    if (!this.#signal('SIGTERM')) return;
    const deadline = performance.now() + KILL_GRACE_MS;
    while (performance.now() < deadline && this.#signal(0)) await sleep(20);
    this.#signal('SIGKILL');
  }

  /** Returns whether any process received the signal. Signal 0 only tests for that. */
  #signal(signal: NodeJS.Signals | 0): boolean {
    const { pid, exitCode, signalCode } = this.#child;
    if (pid === undefined) return false;
    if (this.#hasOwnGroup) return trySignal(-pid, signal);
    const isRunning = exitCode === null && signalCode === null;
    if (IS_WINDOWS) {
      // Ending the shell alone would leave its children running.
      if (isRunning && signal !== 0) {
        spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
      }
      return isRunning;
    }
    const pids = new Set(isRunning ? [pid] : []);
    for (const marked of findMarkedProcesses(this.#runId)) pids.add(marked);
    const signalled = [...pids].filter((target) => trySignal(target, signal));
    return signalled.length > 0;
  }
}
