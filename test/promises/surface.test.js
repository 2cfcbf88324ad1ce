import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { BOOKSHOP, fileWith } from '../support/files.js';
import { currentSurface } from './surface.js';
import released from './surface.json' with { type: 'json' };

// The types are held by test/types/released.ts.

test('nothing that has been released is gone', async () => {
  const current = await currentSurface();
  const gone = Object.entries(released).flatMap(([part, facts]) =>
    facts.filter((fact) => !current[part]?.includes(fact)).map((fact) => `${part}: ${fact}`),
  );
  expect(gone).toEqual([]);
});

const exiting = (code) => ['--', process.execPath, '-e', `process.exit(${code})`];

test.each([
  [0, 'a sound spec', () => ['check', BOOKSHOP]],
  [0, 'help', () => ['mock', '--help']],
  [1, 'a broken contract', () => ['check', fileWith({ openapi: '3.0.0', paths: {} })]],
  [1, 'a gate that fails', () => ['mock', BOOKSHOP, '-p', '0', ...exiting(0)]],
  [2, 'wrong usage', () => ['mock', BOOKSHOP, '--nonsense']],
  [2, 'an unreadable spec', () => ['routes', fileWith('{')]],
  [7, "a wrapped command's own code", () => ['mock', BOOKSHOP, '-p', '0', ...exiting(7)]],
])('the exit code is %i for %s', async (code, _, args) => {
  expect((await runCli(args())).code).toBe(code);
});
