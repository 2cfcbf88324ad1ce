import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { runCli, startCli } from '../../support/cli.js';
import { BOOKSHOP, folderWith, HELPDESK } from '../../support/files.js';
import { bookshop, jsonOf, posting, statusOf } from '../../support/library.js';

test('a handler gets the parsed request and the generator, and may pass', async () => {
  const getBook = ({ request: { params }, generate }) =>
    params.bookId === 7 ? { body: generate({ title: `Book ${params.bookId + 1}` }) } : undefined;
  const api = await bookshop({
    handlers: {
      getBook,
      'POST /echo/{word}': ({ request }) => ({
        status: 202,
        body: [request.params, request.query, request.body],
      }),
    },
  });
  expect(await jsonOf(api.fetch('/books/7'))).toMatchObject({
    title: 'Book 8',
    bookId: expect.any(Number),
  });
  expect((await jsonOf(api.fetch('/books/1'))).title).toBe('The Time Machine');
  expect(await jsonOf(api.fetch('/echo/a%20b?x=1', posting({ y: 2 })))).toEqual([
    { word: 'a b' },
    { x: '1' },
    { y: 2 },
  ]);
});

test("state is the sandbox's own, and a collection's name gives its rows", async () => {
  const handlers = {
    'POST /count': async ({ state }) => ({
      body: await state.update('count', (count = 0) => count + 1),
    }),
    'POST /burn': async ({ state }) => state.set('books', []).then(() => ({ status: 204 })),
  };
  const api = await bookshop({ stateful: true, handlers });
  const counts = await Promise.all(
    [api, api, api.sandbox()].map((one) => jsonOf(one.fetch('/count', posting({})))),
  );
  expect(counts.sort()).toEqual([1, 1, 2]);
  await api.fetch('/burn', posting({}));
  expect(await jsonOf(api.fetch('/books'))).toEqual({ data: [], total: 0 });
});

test('an answer is checked against the contract', async () => {
  const api = await bookshop({ handlers: { getBook: () => ({ body: { bookId: 1 } }) } });
  await api.fetch('/books/1');
  expect(await api.findings()).toMatchObject([{ side: 'response', rule: 'required' }]);
});

test.each([
  [() => Promise.reject(new Error('no shelf')), /"getBook" failed: no shelf/],
  [() => ({ title: 'a bare body' }), /must return \{ status, headers, body \}/],
  [() => ({ status: 42 }), /42 is not a status/],
])('a handler that fails gives a 500 that names it (%#)', async (getBook, detail) => {
  const api = await bookshop({ handlers: { getBook } });
  expect(await jsonOf(api.fetch('/books/1'))).toMatchObject({
    status: 500,
    detail: expect.stringMatching(detail),
  });
  expect(await statusOf(api.fetch('/books'))).toBe(200);
});

test('a handler serves a WebSocket, and an error closes only that socket', async () => {
  const webSocket = (socket) =>
    socket.on('message', (data) => socket.send(JSON.parse(data).toUpperCase()));
  const api = await bookshop({ port: 0, handlers: { 'GET /live': () => ({ webSocket }) } });
  const client = new WebSocket(`${api.url.replace('http', 'ws')}/live`);
  await once(client, 'open');
  client.send('"hello"');
  expect(String((await once(client, 'message'))[0])).toBe('HELLO');
  client.send('not JSON');
  expect((await once(client, 'close'))[0]).toBe(1011);
  expect(await statusOf(fetch(`${api.url}/books`))).toBe(200);
});

test('--watch reloads a TypeScript file, and keeps the last good one', async () => {
  const source = (word) =>
    `const word: string = '${word}';\nexport default { 'GET /word': () => ({ body: word }) };`;
  const cwd = folderWith({ 'handlers.ts': source('one') });
  const cli = await startCli(['mock', BOOKSHOP, '--handlers', 'handlers.ts', '--watch'], { cwd });
  const word = () => fetch(`${cli.url}/word`).then((response) => response.text());
  expect(await word()).toBe('one');
  writeFileSync(join(cwd, 'handlers.ts'), source('two'));
  await expect.poll(word, { timeout: 10_000 }).toBe('two');
  writeFileSync(join(cwd, 'handlers.ts'), 'export default {');
  await cli.waitFor(/Cannot load handlers\.ts/);
  expect(await word()).toBe('two');
});

const WORD_HANDLER = "export default {\r\n  'GET /word': (): object => ({ body: 'Größe' }),\r\n};";

test.each([
  ['as UTF-16', 'handlers.ts', Buffer.from(`\ufeff${WORD_HANDLER}`, 'utf16le')],
  ['as Windows-1252', 'handlers.ts', Buffer.from(WORD_HANDLER, 'latin1')],
  ['under a name in capitals', 'HANDLERS.TS', WORD_HANDLER],
])('a file saved %s gives the same answer', async (_, name, content) => {
  const api = await bookshop({ handlers: join(folderWith({ [name]: content }), name) });
  expect(await (await api.fetch('/word')).text()).toBe('Größe');
});

test('a file in another code page is refused', async () => {
  const cyrillic = Buffer.from(WORD_HANDLER.replace('Größe', '\xc7\xe8\xe3\xe8'), 'latin1');
  const handlers = join(folderWith({ 'handlers.ts': cyrillic }), 'handlers.ts');
  await expect(bookshop({ handlers })).rejects.toThrow(
    'handlers.ts:2: this is neither UTF-8 nor Windows-1252',
  );
});

test('a name that matches no operation fails at startup, with a suggestion', async () => {
  const cwd = folderWith({ 'handlers.cjs': 'module.exports = { getBok() {} };' });
  const { code, stderr } = await runCli(['mock', BOOKSHOP, '--handlers', 'handlers.cjs'], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/getBok.*getBook/)]);
});

test("a handler may return a Response, and its own path answers under the spec's base path", async () => {
  const api = await bookshop({
    spec: HELPDESK,
    handlers: { 'GET /tea': () => Response.json({ message: 'No' }, { status: 418 }) },
  });
  const response = await api.fetch('/v1/tea');
  expect([response.status, response.headers.get('content-type'), await response.json()]).toEqual([
    418,
    'application/json',
    { message: 'No' },
  ]);
});

test("each cookie of a handler's Response gets its own header", async () => {
  const cookies = ['a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT', 'b=2'];
  const headers = cookies.map((cookie) => ['set-cookie', cookie]);
  const api = await bookshop({ handlers: { 'GET /login': () => new Response('ok', { headers }) } });
  expect((await api.fetch('/login')).headers.getSetCookie()).toEqual(cookies);
});
