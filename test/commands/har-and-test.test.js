import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { BOOKSHOP, folderWith, HELPDESK } from '../support/files.js';
import { backend } from '../support/http.js';
import { mockOf } from '../support/server.js';
import { DRIFTS, SHOP, shop, visit, visitor } from '../support/shop.js';

const pairs = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }));

function entry(
  url,
  { method = 'GET', headers = {}, json } = {},
  { status = 200, headers: answered = {}, text } = {},
) {
  const postData = json && { mimeType: 'application/json', text: JSON.stringify(json) };
  const content = {
    mimeType: answered['content-type'] ?? 'x-unknown',
    size: text?.length ?? 100,
    text: text && btoa(text),
    encoding: 'base64',
  };
  return {
    request: {
      method: json ? 'POST' : method,
      url,
      headers: pairs({ ':authority': 'shop.example', ...headers }),
      postData,
    },
    response: { status, headers: pairs({ ...answered, 'content-encoding': 'br' }), content },
  };
}

test('a HAR file gives the findings that the proxy gives, without other hosts and assets', async () => {
  const { url } = await shop();
  const names = Object.keys(DRIFTS);
  const entries = [
    entry('https://shop.example/', {}, { headers: { 'content-type': 'text/html' } }),
    entry('https://shop.example/app.js'),
    entry('https://shop.example/items', {}, { status: 0 }),
    entry(
      'https://shop.example/items',
      {},
      { headers: { 'content-type': 'application/json', 'x-total': '1' } },
    ),
    entry('https://tracker.example/items', {}, { status: 500 }),
    entry('data:image/png;base64,AA=='),
  ];
  for (const name of names)
    entries.push(
      entry(
        `https://shop.example${DRIFTS[name].target ?? '/items'}`,
        DRIFTS[name].request,
        await visit(url, name),
      ),
    );
  const cwd = folderWith({
    'shop.yaml': SHOP,
    'traffic.har': `\ufeff${JSON.stringify({ log: { entries } })}`,
  });
  await runCli(['proxy', 'shop.yaml', url, '-p', '0', '--report', 'live.json', ...visitor(names)], {
    cwd,
  });
  const { code, stdout } = await runCli(
    ['check', 'shop.yaml', 'traffic.har', '--report', 'har.json'],
    { cwd },
  );
  const findingsIn = (name) =>
    JSON.parse(readFileSync(join(cwd, name))).findings.map(
      ({ sample, found, ...finding }) => finding,
    );
  const dropped = expect.objectContaining({
    rule: 'unchecked',
    message: expect.stringContaining('the HAR file'),
  });
  expect(findingsIn('har.json')).toEqual([...findingsIn('live.json'), dropped]);
  expect([code, stdout]).toEqual([
    1,
    expect.stringContaining('22 calls to the API, and 3 skipped'),
  ]);
});

test.each([
  [[entry('https://shop.example/items', { json: { name: 'Pot' } }, { status: 201 })], 0, 'Passed'],
  [[entry('https://other.example/x')], 1, 'No entry of the HAR file is a call to this API'],
  [undefined, 2, 'a.har is not a HAR file'],
])(
  'a HAR file with no credentials, no calls or no entries (%#)',
  async (entries, code, message) => {
    const cwd = folderWith({ 'shop.yaml': SHOP, 'a.har': { log: { entries } } });
    expect(await runCli(['check', 'shop.yaml', 'a.har'], { cwd })).toMatchObject({
      code,
      output: expect.stringContaining(message),
    });
  },
);

function bookshop() {
  return backend(({ method, url }, response) => {
    if (method === 'DELETE') return response.writeHead(204).end();
    if (method === 'POST') response.statusCode = 201;
    if (method === 'GET' && url === '/books')
      return { data: [{ bookId: 41, title: 'Old' }], total: 1 };
    return { bookId: 42, title: method === 'POST' ? 'New' : 7 };
  });
}

test('"test" calls only safe methods, with ids from earlier answers and the given headers', async () => {
  const { url, seen } = await bookshop();
  const { code, stdout } = await runCli([
    'test',
    BOOKSHOP,
    url,
    '--header',
    'Authorization: Bearer s3cret',
  ]);
  expect(
    seen.map(({ method, url, headers }) => `${method} ${url} ${headers.authorization}`),
  ).toEqual(['GET /books Bearer s3cret', 'GET /books/41 Bearer s3cret']);
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /\[2\/2\] 200 GET \/books\/41[\s\S]*Left out 4 operations[\s\S]*body.title: expected a string, found 7/,
  );
  expect(stdout).not.toContain('s3cret');
});

test('with --allow-writes it changes and deletes the item that it made', async () => {
  const { url, seen } = await bookshop();
  await runCli(['test', BOOKSHOP, url, '--allow-writes']);
  expect(seen.map(({ method, url }) => `${method} ${url}`)).toEqual([
    'POST /books',
    'POST /orders',
    'GET /books',
    'GET /books/42',
    'PATCH /books/42',
    'DELETE /books/42',
  ]);
});

test.each([BOOKSHOP, HELPDESK])('it finds no drift in a dynamic mock (%#)', async (spec) => {
  const { url } = await mockOf(spec, { dynamic: true, seed: 1 });
  expect(
    await runCli([
      'test',
      spec,
      url,
      '--allow-writes',
      '--fail-on',
      'warning',
      '--min-coverage',
      '100',
    ]),
  ).toMatchObject({ code: 0 });
});

test('it fails if every request is refused for its credentials', async () => {
  const { url } = await backend((_, response) =>
    response.writeHead(401, { 'content-type': 'application/json' }).end('{"message":"no"}'),
  );
  expect(await runCli(['test', HELPDESK, url])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Give credentials with --header'),
  });
});

test('what a browser did not keep of an exchange is not held against it', async () => {
  const created = { status: 201, headers: { 'content-type': 'application/json' } };
  const adding = (headers) =>
    entry('https://shop.example/orders', { method: 'POST', headers }, created);
  const typed = { 'content-type': 'application/json', 'content-length': '50' };
  const cut = `{"data":[${' '.repeat(2 ** 20)}`.slice(0, 2 ** 20);
  const list = entry(
    'https://shop.example/books',
    {},
    { headers: { 'content-type': 'application/json' } },
  );
  const entries = [
    adding({ ...typed, authorization: 'Bearer a' }),
    { ...adding(typed), _fromCache: 'disk' },
    adding({ ...typed, 'sec-ch-ua': 'Chromium' }),
    { ...list, response: { ...list.response, content: { text: cut, size: cut.length } } },
  ];
  const codeFor = async (all) =>
    (
      await runCli(['check', BOOKSHOP, 'a.har'], {
        cwd: folderWith({ 'a.har': { log: { entries: all } } }),
      })
    ).code;
  expect([await codeFor(entries), await codeFor([...entries, adding(typed)])]).toEqual([0, 1]);
});
