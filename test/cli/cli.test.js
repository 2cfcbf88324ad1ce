import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { selfSigned } from '../../src/adapters/node/self-signed.ts';
import { runCli, startCli } from '../support/cli.js';
import { BOOKSHOP, fileWith, folderWith, HELPDESK, ROOT } from '../support/files.js';
import { backend } from '../support/http.js';
import { mockOf } from '../support/server.js';
import { giving, string } from '../support/specs.js';

test.each(['SIGINT', 'SIGTERM'])(
  'it shows what it serves, logs each request with its violations, and ends on %s',
  async (signal) => {
    const cli = await startCli(['mock', 'specs/bookshop.yaml']);
    await cli.send('/books?limit=0&api_key=s3cret');
    const { code, stdout } = await cli.stop(signal);
    expect(code).toBe(0);
    expect(stdout).toMatch(/GET +\/books\/{bookId} +Get a book/);
    expect(stdout).toContain(`Try: curl ${cli.url}/books\n`);
    expect(stdout).toMatch(
      /422 GET \/books\?limit=0&api_key=\[redacted\].*\n +error +request query.limit: expected at least 1, found 0 +specs\/bookshop.yaml:17/,
    );
    expect(stdout).not.toMatch(/s3cret|\p{Cc}\[/u);
  },
);

test('colour follows FORCE_COLOR and NO_COLOR, and text from a spec cannot bring its own', async () => {
  const spec = fileWith({ ...giving(string), info: { title: '\x1b[2J' } });
  const forced = await startCli(['mock', spec], { env: { FORCE_COLOR: '1' } });
  expect(forced.stdout).toContain('\x1b[36m');
  expect(forced.stdout).toContain('\\u001b[2J');
  expect(
    (await startCli(['mock', spec], { env: { FORCE_COLOR: '1', NO_COLOR: '1' } })).stdout,
  ).not.toContain('\x1b');
});

test('--log-format json writes one object a line', async () => {
  const cli = await startCli(['mock', BOOKSHOP, '--log-format', 'json']);
  await cli.send('/books/x');
  const [start, request] = (await cli.stop()).stdout.trim().split('\n').map(JSON.parse);
  expect(start).toMatchObject({ url: cli.url, operations: 6 });
  expect(request).toMatchObject({
    status: 422,
    operation: 'GET /books/{bookId}',
    violations: [{ rule: 'type', place: 'path.bookId' }],
  });
});

test.each([
  [['mock', BOOKSHOP, '--dynamc'], '--dynamc is not an option. Did you mean --dynamic?'],
  [['mock', BOOKSHOP, '--port', 'x'], '--port needs a whole number from 0 to 65535, not "x".'],
  [['mock', BOOKSHOP, '--cors=maybe'], '--cors needs true or false'],
  [['mock', BOOKSHOP, '--fallback'], 'not of mock'],
  [['mock', BOOKSHOP, '--tls-key', 'k'], '--tls-cert and --tls-key must be given together'],
  [['mock'], 'mock needs a spec'],
  [['mok'], 'Did you mean mock?'],
  [['proxy', BOOKSHOP], 'needs a spec and the URL of the upstream'],
  [['proxy', BOOKSHOP, 'localhost:8080'], 'Did you mean http://localhost:8080?'],
])('%j exits with 2', async (args, message) => {
  expect(await runCli(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test('a port that is taken exits with 2', async () => {
  const { port } = new URL((await backend(() => 1)).url);
  expect(await runCli(['mock', BOOKSHOP, '-p', port, '-v', 'silent'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('the port is taken'),
  });
});

test('--help and --version print and exit with 0', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
  expect(await runCli(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
  expect(await runCli(['-h'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('apimock proxy <spec> <upstream>'),
  });
  expect((await runCli(['mock', '--help'])).stdout).toMatch(/-p, --port PORT[\s\S]*Examples:/);
});

test('the spec and the upstream come in either order, and a switch before them takes neither', async () => {
  const { url } = await backend(() => 'real');
  for (const operands of [
    [BOOKSHOP, url],
    [url, BOOKSHOP],
  ]) {
    const cli = await startCli(['proxy', '--validate-response=false', '--errors', ...operands]);
    expect((await cli.send('/books')).json).toBe('real');
  }
});

test('flags win over variables, and those over the config file', async () => {
  const config = Buffer.from(
    '\ufeffspec: api/openapi.json\r\ndynamic: true\r\nseed: file\r\nupstream-timeout: 5s\r\n',
    'utf16le',
  );
  const cwd = folderWith({
    'apimock.config.yaml': config,
    'api/openapi.json': giving({ ...string, format: 'uuid' }),
  });
  const reference = await mockOf(join(cwd, 'api/openapi.json'));
  const env = { APIMOCK_SEED: 'variable', APIMOCK_SERVICE_HOST: 'set by Kubernetes' };
  for (const [seed, args, variables] of [
    ['file', []],
    ['variable', [], env],
    ['flag', ['--seed', 'flag'], env],
  ]) {
    const cli = await startCli(['mock', ...args], { cwd, env: variables });
    expect((await cli.send('/')).json).toBe((await reference.send(`/?__seed=${seed}`)).json);
  }
});

test('an unknown key or variable is an error with a suggestion', async () => {
  const cwd = folderWith({ 'apimock.config.yaml': 'port: 0\ndinamic: true' });
  expect(await runCli(['mock', BOOKSHOP], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(
      'apimock.config.yaml:2: dinamic is not an option. Did you mean dynamic?',
    ),
  });
  expect((await runCli(['mock', BOOKSHOP], { env: { APIMOCK_PROT: '1' } })).stderr).toContain(
    'Did you mean APIMOCK_PORT?',
  );
});

test('--tls-cert and --tls-key serve HTTPS', async () => {
  const { cert, key } = await selfSigned();
  const cli = await startCli(['mock', BOOKSHOP, '--tls-cert', 'c.pem', '--tls-key', 'k.pem'], {
    cwd: folderWith({ 'c.pem': cert, 'k.pem': key }),
  });
  expect([cli.url.slice(0, 6), (await cli.send('/books', { ca: cert })).status]).toEqual([
    'https:',
    200,
  ]);
});

test('every request that "routes" lists works', async () => {
  const mock = await mockOf([BOOKSHOP, HELPDESK]);
  const rows = JSON.parse((await runCli(['routes', BOOKSHOP, HELPDESK, '--json'])).stdout);
  expect(rows.length).toBe(mock.service.contract.operations.length);
  for (const { request } of rows) {
    const reply = await mock.send(request.url.replace('http://127.0.0.1:4010', ''), request);
    expect([request.url, reply.status < 300, reply.violations]).toEqual([request.url, true, []]);
  }
  // A shell stands in for curl, to show that the line splits into the right words.
  const { curl, request } = rows.find(({ operationId }) => operationId === 'createBook');
  const { stdout } = await promisify(exec)(curl.replace('curl', "printf '%s\\n'"));
  expect(stdout.trim().split('\n')).toEqual([
    '-X',
    'POST',
    request.url,
    '-H',
    'Content-Type: application/json',
    '--data-raw',
    request.body,
  ]);
});

const INVALID_SPEC = `openapi: 3.0.3
info: { title: Faulty, version: 1.0 }
paths:
  /pets/{id}:
    get:
      summry: A pet
      responses:
        200:
          description: OK
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Pet' }
              example:
                name: Rex
                age: old
components:
  schemas:
    Pet:
      properties:
        age: { type: integer }
        name: { type: string, pattern: '(' }
        owner: { $ref: '#/components/schemas/Owner' }
        legs:
          type: integer
          example: four
`;

test('"check" reports each error in a spec with its line, and exits with 1', async () => {
  expect(await runCli(['check', BOOKSHOP, HELPDESK])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('0 errors, 0 warnings'),
  });
  const { code, stdout } = await runCli(['check', 'a.yaml'], {
    cwd: folderWith({ 'a.yaml': INVALID_SPEC }),
  });
  expect(code).toBe(1);
  expect(stdout.split('\n').filter((line) => line.startsWith('error'))).toEqual(
    [
      'a.yaml:5: GET /pets/{id} does not declare its path parameter {id}',
      'a.yaml:6: "summry" is not a field',
      'a.yaml:15: The example breaks its schema at age: expected an integer, found the string "old" (a.yaml:20)',
      'a.yaml:21: pattern must be a valid regular expression',
      'a.yaml:22: The target of $ref "#/components/schemas/Owner" is missing',
      'a.yaml:25: The example breaks its schema: expected an integer',
    ].map((text) => expect.stringContaining(text)),
  );
});
