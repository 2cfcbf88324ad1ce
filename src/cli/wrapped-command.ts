import { type ChildProcess, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../contract/input-error.ts';

const HAS_GROUPS = process.platform !== 'win32';
const PATIENCE_MS = 3000;

/** The command after `--`. It has a process group of its own, so that a signal reaches all that it has started. */
export class WrappedCommand {
  /** Its exit code, or as in a shell 128 and the number of the signal that ended it. */
  readonly exited: Promise<number>;
  readonly #child: ChildProcess;
  #wasSignalled = false;

  constructor([program = '', ...args]: string[], url: string) {
    // On Windows, npm and its kin are batch files, which only a shell can run.
    const words = HAS_GROUPS
      ? args
      : args.map((word) => (/[\s"&|<>^]/.test(word) ? `"${word.replaceAll('"', '""')}"` : word));
    this.#child = spawn(program, words, {
      stdio: 'inherit',
      detached: HAS_GROUPS,
      shell: !HAS_GROUPS,
      env: { ...process.env, APIMOCK_URL: url },
    });
    this.exited = new Promise((resolve, reject) => {
      this.#child.on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal as NodeJS.Signals]));
      this.#child.on('error', ({ code, message }: NodeJS.ErrnoException) =>
        reject(new InputError(`Cannot run "${program}": ${code === 'ENOENT' ? 'there is no such command' : message}.`)),
      );
    });
  }

  /** A second signal is not a request any more. */
  forward(signal: NodeJS.Signals): void {
    this.#signal(this.#wasSignalled ? 'SIGKILL' : signal);
    this.#wasSignalled = true;
  }

  /** Ends whatever the command has left running. */
  async sweep(): Promise<void> {
    if (!this.#signal('SIGTERM')) return;
    for (let waited = 0; waited < PATIENCE_MS && this.#signal(0); waited += 20) await sleep(20);
    this.#signal('SIGKILL');
  }

  #signal(signal: NodeJS.Signals | 0): boolean {
    const { pid } = this.#child;
    try {
      return HAS_GROUPS && pid !== undefined ? process.kill(-pid, signal) : this.#child.kill(signal);
    } catch {
      return false;
    }
  }
}
