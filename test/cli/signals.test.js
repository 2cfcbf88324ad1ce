import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { spawnCli } from '../support/cli.js';
import { BOOKSHOP, folderWith, ROOT } from '../support/files.js';
import { deadUrl, send } from '../support/http.js';
import { findProgram, need } from '../support/installed.js';

const BIN = join(ROOT, 'bin/apimock.js');

/** A test suite that counts its SIGINTs, and takes a moment to clean up. */
const SUITE = `
  let signals = 0;
  const cleanUp = () => process.exit(require('fs').writeFileSync('signals', String(signals)) ?? 9);
  process.on('SIGINT', () => signals++ || setTimeout(cleanUp, 700));
  console.log('ready ' + process.ppid);
  setTimeout(() => {}, 20000);`;

test.each([
  ['alone', []],
  ['with workers', ['--workers', '2']],
  ['with a command', ['--', 'sleep', '20']],
])('SIGTERM ends a server whose output nobody reads, %s', async (_, flags) => {
  const url = await deadUrl();
  const child = spawn(process.execPath, [BIN, 'mock', BOOKSHOP, '-p', new URL(url).port, ...flags]);
  onTestFinished(() => child.kill('SIGKILL'));
  await vi.waitFor(() => send(url, '/books'), { timeout: 15_000 });
  for (let i = 0; i < 150; i++) {
    expect((await send(url, `/books?q=${'x'.repeat(6000)}`)).status).toBe(200);
  }
  child.kill('SIGTERM');
  await once(child, 'exit');
  await expect(send(url, '/books')).rejects.toThrow('ECONNREFUSED');
});

test('one Ctrl-C that arrives twice reaches the command once, and lets it clean up', async () => {
  const cwd = folderWith({ 'suite.cjs': SUITE });
  const cli = spawnCli(['mock', BOOKSHOP, '-p', '0', '--', process.execPath, 'suite.cjs'], { cwd });
  await cli.waitFor(/ready/);
  cli.child.kill('SIGINT');
  await sleep(50);
  expect([(await cli.stop('SIGINT')).code, readFileSync(join(cwd, 'signals'), 'utf8')]).toEqual([
    9,
    '1',
  ]);
});

test('a later signal kills a command that will not stop', async () => {
  const stubborn =
    "process.on('SIGINT', () => console.log('no')); console.log('ready'); setTimeout(() => {}, 20000)";
  const cli = spawnCli(['mock', BOOKSHOP, '-p', '0', '--', process.execPath, '-e', stubborn]);
  await cli.waitFor(/ready/);
  cli.child.kill('SIGINT');
  await cli.waitFor(/^no$/m);
  await sleep(1200);
  expect((await cli.stop('SIGINT')).code).toBe(137);
});

/** Runs a command under apimock in a terminal, which util-linux's `script` provides. */
function inTerminal(context, command, files) {
  need(process.platform === 'linux' && findProgram('script'), "util-linux's script", context);
  const cwd = folderWith(files);
  const line = `exec "${process.execPath}" "${BIN}" mock "${BOOKSHOP}" -p 0 -- ${command}`;
  return Object.assign(spawnCli(['-qec', line, '/dev/null'], { cwd, launcher: ['script'] }), {
    cwd,
  });
}

test('the command can prompt on the terminal', async (context) => {
  const run = inTerminal(
    context,
    `sh -c 'echo asking >/dev/tty; read word </dev/tty; echo "got $word"'`,
  );
  await run.waitFor(/asking/);
  run.child.stdin.write('yes\n');
  expect((await run.exited).output).toContain('got yes');
});

test.for([
  ['Ctrl-C', (run) => run.child.stdin.write('\x03')],
  ['a signal to apimock alone', (_, pid) => process.kill(pid, 'SIGINT')],
])('on a terminal, %s reaches the command once', async ([, interrupt], context) => {
  const run = inTerminal(context, `"${process.execPath}" suite.cjs`, { 'suite.cjs': SUITE });
  const [, pid] = await run.waitFor(/ready (\d+)\s/);
  interrupt(run, Number(pid));
  await run.exited;
  expect(readFileSync(join(run.cwd, 'signals'), 'utf8')).toBe('1');
});

test('on a terminal too, what the command leaves running is ended', async (context) => {
  const files = {
    'stray.sh':
      "trap '' HUP; trap 'touch ended; exit' TERM; touch started; for i in $(seq 200); do sleep 0.1; done",
    'suite.sh': 'sh stray.sh & while [ ! -e started ]; do sleep 0.05; done',
  };
  const run = inTerminal(context, 'sh suite.sh', files);
  await run.exited;
  expect(existsSync(join(run.cwd, 'ended'))).toBe(true);
});
