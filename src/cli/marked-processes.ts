import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

/** This variable marks a wrapped command and its descendants, even once they are orphans. */
export const RUN_MARK = '_APIMOCK_RUN';

interface ProcessInfo {
  pid: number;
  group: number;
  environment(): string;
}

function readProcFile(pid: string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    // The process has ended, or belongs to another user.
    return '';
  }
}

function listFromProc(): ProcessInfo[] {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => {
      // The name in parentheses is followed by the state, the parent and the group. See proc(5).
      const afterName = readProcFile(pid, 'stat').replace(/^.*\) /s, '');
      const [, , group] = afterName.split(' ');
      return {
        pid: Number(pid),
        group: Number(group),
        environment: () => readProcFile(pid, 'environ'),
      };
    });
}

/** On macOS, `-E` adds the environment to each command. */
function listFromPs(): ProcessInfo[] {
  const { stdout } = spawnSync('ps', ['-AEww', '-o', 'pid=,pgid=,command='], {
    encoding: 'latin1',
    maxBuffer: 2 ** 26,
  });
  return (stdout ?? '').split('\n').map((line) => {
    const [pid, group] = line.trim().split(/\s+/, 2);
    return { pid: Number(pid), group: Number(group), environment: () => line };
  });
}

/**
 * Finds the processes of one run that are in apimock's process group. A daemon has left the
 * group because it is meant to keep running, so it is not included.
 */
export function findMarkedProcesses(runId: string): number[] {
  const processes = existsSync('/proc/self/stat') ? listFromProc() : listFromPs();
  const ownGroup = processes.find(({ pid }) => pid === process.pid)?.group;
  return processes
    .filter(
      ({ group, environment }) =>
        group === ownGroup && environment().includes(`${RUN_MARK}=${runId}`),
    )
    .map(({ pid }) => pid);
}
