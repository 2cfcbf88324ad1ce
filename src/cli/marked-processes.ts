import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

/** The variable by which a wrapped command and its descendants are known, even after their parents have gone. */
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
    return '';
  }
}

function listFromProc(): ProcessInfo[] {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => {
      // The name, in brackets, is followed by the state, the parent and the group.
      const [, , group] = readProcFile(pid, 'stat')
        .replace(/^.*\) /s, '')
        .split(' ');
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

/** The processes of one run that are in our own process group. A daemon has left the group, and is meant to stay. */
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
