import { type ChildProcess, spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { InputError } from '../base/input-error.ts';
import { findMarkedProcesses, RUN_MARK } from './marked-processes.ts';

const IS_WINDOWS = process.platform === 'win32';
const SWEEP_GRACE_MS = 3000;
/** npm passes on a Ctrl-C that the terminal has delivered already. Signals this close together are one. */
const REPEAT_WINDOW_MS = 1000;
/** How long a signal to our whole process group may take to end the witness. */
const WITNESS_WAIT_MS = 200;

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
 * The command after `--`. With no terminal it gets a process group of its own, so that a signal reaches all that it
 * has started. Node can make a group only with a new session, which has no terminal, so on a terminal it stays in ours.
 */
export class WrappedCommand {
  /** Its exit code, or as in a shell 128 and the number of the signal that ended it. */
  readonly exited: Promise<number>;
  readonly #child: ChildProcess;
  readonly #runId = crypto.randomUUID();
  readonly #hasOwnGroup = !IS_WINDOWS && !hasTerminal();
  /** An idle process in our group. If a signal ends it too, that signal has reached the command without our help. */
  readonly #witness: ChildProcess | undefined;
  #firstSignalAt: number | undefined;

  constructor([program = '', ...args]: string[], url: string) {
    if (!IS_WINDOWS && !this.#hasOwnGroup)
      this.#witness = spawn('cat', [], { stdio: ['pipe', 'ignore', 'ignore'] }).on(
        'error',
        () => {},
      );
    // On Windows npm is a batch file. cross-spawn runs those through the shell, with their arguments quoted.
    this.#child = spawn(program, args, {
      stdio: 'inherit',
      detached: this.#hasOwnGroup,
      env: { ...process.env, APIMOCK_URL: url, [RUN_MARK]: this.#runId },
    });
    this.exited = new Promise((resolve, reject) => {
      this.#child.on('exit', (code, signal) =>
        resolve(code ?? 128 + constants.signals[signal as NodeJS.Signals]),
      );
      this.#child.on('error', ({ code, message }: NodeJS.ErrnoException) =>
        reject(
          new InputError(
            `Cannot run "${program}": ${code === 'ENOENT' ? 'there is no such command' : message}.`,
          ),
        ),
      );
    });
  }

  /** The first signal asks the command to stop. One that comes later kills it. */
  async forward(signal: NodeJS.Signals): Promise<void> {
    if (this.#firstSignalAt !== undefined) {
      if (performance.now() - this.#firstSignalAt > REPEAT_WINDOW_MS) this.#signal('SIGKILL');
      return;
    }
    this.#firstSignalAt = performance.now();
    // The Windows console tells each of its processes of a Ctrl-C, and any signal of ours would be a kill.
    if (IS_WINDOWS && signal !== 'SIGTERM') return;
    if (this.#witness) await sleep(WITNESS_WAIT_MS);
    if (!this.#witness?.signalCode) this.#signal(signal);
  }

  /** Ends whatever the command has left running. */
  async sweep(): Promise<void> {
    this.#witness?.kill();
    if (!this.#signal('SIGTERM')) return;
    const deadline = performance.now() + SWEEP_GRACE_MS;
    while (performance.now() < deadline && this.#signal(0)) await sleep(20);
    this.#signal('SIGKILL');
  }

  /** Says whether any process was there to get it. */
  #signal(signal: NodeJS.Signals | 0): boolean {
    const { pid, exitCode, signalCode } = this.#child;
    if (pid === undefined) return false;
    if (this.#hasOwnGroup) return trySignal(-pid, signal);
    const isRunning = exitCode === null && signalCode === null;
    if (IS_WINDOWS) {
      // Ending the shell alone would leave its children running.
      if (isRunning && signal !== 0)
        spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
      return isRunning;
    }
    const pids = new Set([...(isRunning ? [pid] : []), ...findMarkedProcesses(this.#runId)]);
    return [...pids].filter((one) => trySignal(one, signal)).length > 0;
  }
}
