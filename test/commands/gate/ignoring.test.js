import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { fileWith, folderWith } from '../../support/files.js';
import { backend } from '../../support/http.js';
import { proxyOf } from '../../support/server.js';
import { api, integer, object, ok, string } from '../../support/specs.js';

const get = { get: { responses: ok(object({ id: integer, day: { ...string, format: 'date' } })) } };
const SPEC = api({ '/books': get, '/internal/jobs/{id}': get }, { servers: [{ url: '/v1' }] });
const drifting = () => backend(() => ({ id: 1, day: 'today' }));

test('an ignored path or rule is forwarded under --errors, and counted', async () => {
  const options = {
    errors: true,
    ignorePath: ['/health', '/internal/**', '/*.ico'],
    ignoreRule: 'format',
  };
  const proxy = await proxyOf(SPEC, (await drifting()).url, options);
  for (const path of [
    '/books',
    '/health',
    '/v1/health',
    '/internal',
    '/v1/internal/jobs/1',
    '/a.ico',
  ]) {
    expect(await proxy.send(path)).toMatchObject({ status: 200, violations: [] });
  }
  for (const path of ['/healthy', '/a/b.ico']) expect((await proxy.send(path)).status).toBe(404);
  const report = (await proxy.send('/__admin/drift')).json;
  expect(report.ignored).toEqual({
    requests: 5,
    violations: 1,
    operations: ['GET /internal/jobs/{id}'],
  });
  expect(report.coverage.operations).toMatchObject({ seen: 1, total: 1 });
  expect(report.findings.map(({ rule }) => rule)).toEqual(['operation', 'operation']);
});

test('the summary counts what was left out, and the baseline keeps it', async () => {
  const { url, seen } = await drifting();
  const cwd = folderWith({ 'spec.json': SPEC });
  const run = (...flags) =>
    runCli(['test', 'spec.json', url, '--update-baseline', ...flags], { cwd });
  const readBaseline = () => readFileSync(join(cwd, 'apimock-baseline.json'), 'utf8');
  await run();
  const before = readBaseline();
  seen.length = 0;
  const { code, output } = await run('--ignore-rule', 'format', '--ignore-path', '/v1/internal/**');
  expect([code, seen.length]).toEqual([0, 1]);
  expect(output).toContain('Ignored 0 requests and 1 operation by path, and 1 violation by rule.');
  expect(readBaseline()).toBe(before);
});

test.each([
  ['--ignore-rule', 'fromat', 'needs the name of a rule'],
  ['--ignore-path', 'health', 'needs a path that starts with /'],
])('%s %s is refused', async (flag, value, message) => {
  const { code, stderr } = await runCli(['check', fileWith(SPEC), flag, value]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
