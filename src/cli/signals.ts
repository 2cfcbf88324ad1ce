/** SIGBREAK is Ctrl-Break on Windows. Other systems accept a listener for it, and never send it. */
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

let markStopped: (signal: NodeJS.Signals) => void;

/** Settles at the first signal that `onStopSignal` has caught. */
export const stopSignalled = new Promise<NodeJS.Signals>((resolve) => {
  markStopped = resolve;
});

/** Catches the signals that would end the process. */
export function onStopSignal(listener: (signal: NodeJS.Signals) => void): void {
  for (const signal of STOP_SIGNALS) {
    process.on(signal, listener);
    process.on(signal, () => markStopped(signal));
  }
}

/** Ends the process at once. `process.exit` would wait for a thread that is stuck in a write. */
export function killSelf(): void {
  process.removeAllListeners('SIGTERM');
  process.kill(process.pid, 'SIGTERM');
}
