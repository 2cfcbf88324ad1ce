import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { ROOT } from '../support/files.js';
import { findProgram, need } from '../support/installed.js';

const BASH = { SHELL: '/bin/bash', ZSH_NAME: '' };
const ZSH = { SHELL: '/bin/zsh' };

async function complete(line, env = BASH) {
  const args = ['--get-yargs-completions', 'apimock', ...line.split(' ')];
  const { code, stdout, stderr } = await runCli(args, { env });
  expect([code, stderr]).toEqual([0, '']);
  return stdout.split('\n').filter(Boolean);
}

test('the script is for the shell that $SHELL names', async () => {
  expect((await runCli(['completion'], { env: BASH })).stdout).toMatch(/^complete .* apimock$/m);
  expect((await runCli(['completion'], { env: ZSH })).stdout).toMatch(/^#compdef apimock$/m);
  expect(await runCli(['completion', 'zsh'])).toMatchObject({ code: 2, stdout: '' });
});

test.each([
  ['', ['mock', 'proxy', 'test', 'check', 'routes', 'diff', 'overlay', 'learn', 'completion']],
  ['check --fail-on ', ['error', 'warning', 'never']],
  ['mock a.yaml --log-format j', ['json']],
  ['routes --v', ['--verboseLevel']],
  ['mock -v s', ['silent']],
  // With no candidates, the shell completes file names.
  ['mock ', []],
  ['mock --data ', []],
  ['mock a.yaml -- npm --', []],
])('"apimock %s" completes to %j', async (line, candidates) => {
  expect(await complete(line)).toEqual(candidates);
});

test('only the flags of the chosen command are offered', async () => {
  expect((await complete('routes --')).sort().join(' ')).toBe(
    '--config --data --help --json --log-format --overlay --seed --slashes-in-params --spec-header --stateful --verboseLevel',
  );
  expect(await complete('routes --', ZSH)).toContain('--json:Print JSON');
});

test('bash completes with the script', async (context) => {
  need(process.platform === 'linux' && findProgram('bash'), 'bash', context);
  const program = `
    apimock() { "${process.execPath}" "${join(ROOT, 'bin/apimock.js')}" "$@"; }
    eval "$(apimock completion)"
    COMP_WORDS=(apimock proxy --fa) COMP_CWORD=2
    _apimock_yargs_completions
    echo "\${COMPREPLY[@]}"`;
  const env = { ...process.env, ...BASH };
  const { stdout } = await promisify(execFile)('bash', ['-c', program], { env });
  expect(stdout).toBe('--fallback --fail-on\n');
});
