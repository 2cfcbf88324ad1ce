import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { ROOT } from './files.js';
import { send } from './http.js';

const LAUNCHER = [process.execPath, join(ROOT, 'bin/apimock.js')];

/** What the CLI would otherwise pick up from the machine that runs the tests. */
const inherited = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(APIMOCK_|GITHUB_|NO_COLOR|FORCE_COLOR)/.test(name),
    ),
  );

export function spawnCli(args, { cwd = ROOT, env, launcher = LAUNCHER } = {}) {
  const child = spawn(launcher[0], [...launcher.slice(1), ...args], {
    cwd,
    env: { ...inherited(), ...env },
  });
  const run = { child, stdout: '', stderr: '', output: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      run[name] += text;
      run.output += text;
    });
  }
  run.exited = new Promise((resolve) =>
    child.on('close', (code) => resolve(Object.assign(run, { code }))),
  );
  run.waitFor = (pattern) =>
    vi.waitFor(
      () =>
        run.output.match(pattern) ?? Promise.reject(new Error(`no ${pattern} in:\n${run.output}`)),
      {
        timeout: 15_000,
        interval: 10,
      },
    );
  run.stop = (signal = 'SIGTERM') => child.kill(signal) && run.exited;
  onTestFinished(() => child.kill('SIGKILL'));
  return run;
}

/** Runs the built CLI to its end. */
export const runCli = (args, options) => spawnCli(args, options).exited;

/** Starts the built CLI on a free port. */
export async function startCli([command, ...args], options) {
  const run = spawnCli([command, '--port', '0', ...args], options);
  [, run.url] = await run.waitFor(/ at \S*?(https?:\/\/[\d.]+:\d+)/);
  run.send = (target, request) => send(run.url, target, request);
  return run;
}
