import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { fileWith } from '../support/files.js';
import { backend } from '../support/http.js';

/** Whatever is not refused early runs out of this heap, or out of the test's time. */
const CAPPED = { env: { NODE_OPTIONS: '--max-old-space-size=192' } };
const JSON_TYPE = { 'content-type': 'application/json' };
const HEAD = 'openapi: 3.1.0\ninfo: {title: T, version: "1"}\npaths: {}\n';
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const answering = (schema) => ({
  responses: { 200: { description: '', content: { 'application/json': { schema } } } },
});
const SPEC = {
  openapi: '3.1.0',
  info: { title: 'Limits', version: '1' },
  paths: {
    '/any': {
      post: {
        requestBody: {
          content: {
            'application/json': { schema: { $ref: '#/components/schemas/Tree' } },
            'multipart/form-data': { schema: { type: 'object' } },
          },
        },
        ...answering({}),
      },
    },
    '/word': {
      get: {
        parameters: [{ name: 'w', in: 'query', schema: { type: 'string', pattern: '^(a+)+$' } }],
        ...answering({}),
      },
    },
    '/huge': {
      get: answering({ type: 'array', minItems: 1e9, items: { type: 'string', minLength: 1e9 } }),
    },
    '/object': {
      post: {
        requestBody: {
          content: { 'application/json': { schema: { type: 'object', required: ['__proto__'] } } },
        },
        ...answering({ type: 'object', properties: { ['__proto__']: { type: 'object' } } }),
      },
    },
  },
  components: {
    schemas: { Tree: { type: 'array', items: { $ref: '#/components/schemas/Tree' } } },
  },
};
const capped = (...flags) => startCli(['mock', fileWith(SPEC), ...flags], CAPPED);

describe('a spec is refused with its cause', () => {
  const aliases = Array.from(
    { length: 12 },
    (_, i) => `x-${i + 1}: &a${i + 1} [${`*a${i},`.repeat(10)}]`,
  ).join('\n');
  test.each([
    ['aliases that multiply', () => fileWith(`${HEAD}x-0: &a0 [1]\n${aliases}`), /alias/],
    [
      'aliases with dots in their names',
      () => fileWith(`${HEAD}x-0: &a.0 [1]\n${aliases.replace(/([&*]a)/g, '$1.')}`),
      /alias/,
    ],
    [
      'aliases of a long text',
      () => fileWith(`${HEAD}x-0: &a ${'x'.repeat(1e6)}\nx-1: [${'*a,'.repeat(1000)}]`),
      /alias/,
    ],
    ['deep YAML', () => fileWith(`${HEAD}x-deep: ${nested(100_000)}`), /nest|deep/],
    [
      'deep JSON',
      () => fileWith(`{"openapi":"3.1.0","paths":{},"x-deep":${nested(100_000)}}`),
      /nest|deep/,
    ],
    [
      'its size',
      () => {
        const path = fileWith(HEAD);
        truncateSync(path, 2 ** 29);
        return path;
      },
      /256 MB/,
    ],
  ])('for %s', async (_, make, cause) => {
    const { code, stderr } = await runCli(['check', make()], CAPPED);
    expect([code, stderr]).toEqual([2, expect.stringMatching(cause)]);
    expect(stderr).not.toContain('bug in apimock');
  });
});

describe('a body is refused with its cause', () => {
  const parts = `${'--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n'.repeat(100_000)}--b--\r\n`;
  test.each([
    ['its size', JSON_TYPE, Buffer.alloc(2 ** 24, ' '), /--max-body/],
    [
      'its size when decompressed',
      { ...JSON_TYPE, 'content-encoding': 'gzip' },
      gzipSync(Buffer.alloc(2 ** 27, ' ')),
      /--max-body/,
    ],
    ['its depth', JSON_TYPE, nested(1_000_000), /nest|deep/],
    ['its parts', { 'content-type': 'multipart/form-data; boundary=b' }, parts, /parts/],
  ])('for %s', async (_, headers, body, cause) => {
    const cli = await capped('--max-body', '10mb');
    const { status, text } = await cli.send('/any', { method: 'POST', headers, body });
    expect([Math.floor(status / 100), text]).toEqual([4, expect.stringMatching(cause)]);
  });
});

test('a pattern that backtracks, in a spec or a stub, does not freeze the server', async () => {
  const cli = await capped();
  const word = `${'a'.repeat(60)}!`;
  await cli.send('/__admin/mappings', {
    method: 'POST',
    body: JSON.stringify({ request: { urlPattern: '/(a+)+' }, response: { status: 202 } }),
  });
  expect([(await cli.send('/aaa')).status, (await cli.send(`/${word}`)).status]).toEqual([
    202, 404,
  ]);
  expect((await cli.send(`/word?w=${word}`)).status).toBeLessThan(500);
});

test('generated data is bounded, whatever the schema asks for', async () => {
  const cli = await capped();
  expect((await cli.send('/huge')).text.length).toBeLessThan(10_000_000);
  await cli.waitFor(/nearest|satisf/);
});

test('delays, ranges and XML depth are bounded', async () => {
  const cli = await capped();
  const add = (request, response) =>
    cli.send('/__admin/mappings', { method: 'POST', body: JSON.stringify({ request, response }) });
  expect((await add({}, { fixedDelayMilliseconds: 1e9 })).text).toContain('600000');
  await add(
    { url: '/range' },
    { body: '{{#each (range 1 1000000000)}}x{{/each}}', transformers: ['response-template'] },
  );
  expect((await cli.send('/range')).text).toContain('100000');
  await add({ url: '/xml', bodyPatterns: [{ matchesXPath: '//a' }] }, { status: 202 });
  const xml = async (depth) =>
    (await cli.send('/xml', { method: 'POST', body: '<a>'.repeat(depth) + '</a>'.repeat(depth) }))
      .status;
  expect([await xml(100), await xml(1_000_000)]).toEqual([202, 404]);
});

test('__proto__ is a key like any other', async () => {
  const cli = await capped();
  const post = (body) => cli.send('/object', { method: 'POST', headers: JSON_TYPE, body });
  expect((await post('{"__proto__":{"admin":true}}')).text).toBe('{"__proto__":{"admin":true}}');
  expect((await post('{}')).status).toBe(422);
});

test('stubs and rows are bounded, and a refusal changes nothing', async () => {
  const cli = await startCli(
    ['mock', '--data', fileWith({ posts: [{ id: 1 }] }, 'db.json')],
    CAPPED,
  );
  const stubs = await cli.send('/__admin/mappings/import', {
    method: 'POST',
    body: JSON.stringify({ mappings: new Array(100_001).fill({ request: {}, response: {} }) }),
  });
  const rows = await cli.send('/__admin/state/posts', {
    method: 'PUT',
    body: JSON.stringify(new Array(1_000_001).fill({})),
  });
  expect([stubs.text, rows.text]).toEqual([
    expect.stringContaining('100000'),
    expect.stringContaining('1000000'),
  ]);
  expect((await cli.send('/posts')).json).toEqual([{ id: 1 }]);
});

test('reading one entry of the journal, or counting them, does not unpack every answer', async () => {
  const page = gzipSync('lorem ipsum '.repeat(400_000));
  const upstream = await backend((_, response) =>
    response.setHeader('content-encoding', 'gzip').end(page),
  );
  const cli = await startCli(['proxy', fileWith(SPEC), upstream.url], CAPPED);
  for (let i = 0; i < 60; i++) await cli.send('/page');
  const { requests, meta } = (await cli.send('/__admin/requests?limit=1')).json;
  expect([requests.length, meta.total]).toEqual([1, 60]);
  expect((await cli.send(`/__admin/requests/${requests[0].id}`)).status).toBe(200);
  expect((await cli.send('/__admin/requests/count', { json: { url: '/page' } })).json.count).toBe(
    60,
  );
});
