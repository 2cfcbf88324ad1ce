import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { WireMock } from 'wiremock-captain';
import { WebSocket } from 'ws';
import { runCli, startCli } from '../../support/cli.js';
import { BOOKSHOP, fileWith, folderWith } from '../../support/files.js';
import { backend } from '../../support/http.js';
import { mockOf, proxyOf } from '../../support/server.js';
import { answering, rootWith, stubbed } from '../../support/stubs.js';

const JSON_TYPE = { 'Content-Type': 'application/json' };
const templated = (response, request = {}) => ({
  request,
  response: { ...response, transformers: ['response-template'] },
});

test.each([
  ['{{request.path.1}} {{request.query.k.last}} {{request.headers.X-Who}}', 'b 2 <me>'],
  ['{"n":{{jsonPath request.body \'$.n\'}}}', '{"n":7}'],
  [
    "{{#each (jsonPath request.body '$.list') as |item|}}\n{{@index}}{{item}}{{request.method}}\n{{/each}}",
    '\n0xPOST\n\n1yPOST\n',
  ],
  [
    "{{#eq request.query.k '1'}}yes{{else}}no{{/eq}} {{math 7 '/' 2}} {{math '10.00' '/' 3}}",
    'yes 4 3.33',
  ],
  [
    "{{date (parseDate '2030-01-31T10:00:00Z') offset='1 months' format='EEE d MMM HH:mm' timezone='Asia/Tokyo'}}",
    'Thu 28 Feb 19:00',
  ],
  [
    "{{parseJson request.body 'b'}}{{b}} {{regexExtract request.body '\\d+'}} {{upper (trim ' a ')}}",
    '{n=7, list=[x, y]} 7 A',
  ],
  ["<{{request.constructor}}{{lookup request.query '__proto__'}}{{request.method.length}}>", '<>'],
  ["{{systemValue key='PATH'}}", expect.stringContaining('--permitted-system-keys')],
  [
    '{{#each (range 1 9999)}}{{#each (range 1 9999)}}x{{/each}}{{/each}}',
    expect.stringContaining('TEMPLATE_ERROR'),
  ],
  ["{{jsnPath request.body '$'}}", expect.stringContaining('Did you mean jsonPath?')],
])('the template %s', async (body, text) => {
  const mock = await stubbed([templated({ body })]);
  const reply = await mock.send('/a/b?k=1&k=2', {
    json: { n: 7, list: ['x', 'y'] },
    headers: { 'x-who': '<me>' },
  });
  expect(reply.text).toEqual(text);
});

test("users' text stays text in a JSON body and in a header", async () => {
  const mock = await stubbed([
    templated({
      jsonBody: { said: '{{request.query.q}}' },
      headers: { 'X-Said': '{{request.query.q}}' },
    }),
  ]);
  expect(await mock.send('/?q=%22%0D%0Aa')).toMatchObject({
    json: { said: '"\r\na' },
    headers: { 'x-said': '"%0D%0Aa' },
  });
});

test('a body file stays inside __files, and a missing templated name falls through', async () => {
  const rootDir = rootWith(
    [
      { priority: 9, response: { status: 410 } },
      templated({ bodyFileName: '{{request.query.f}}' }),
    ],
    { '__files/a.txt': 'in', 'out.txt': 'out' },
  );
  symlinkSync(join(rootDir, 'out.txt'), join(rootDir, '__files/link.txt'));
  const mock = await mockOf(undefined, { rootDir });
  const statuses = await Promise.all(
    ['a.txt', 'b.txt', '../out.txt', 'link.txt'].map(
      async (name) => (await mock.send(`/?f=${name}`)).status,
    ),
  );
  expect(statuses).toEqual([200, 410, 500, 500]);
});

test.each([
  ['clean', '{"request":{"url":"/"},"response":{"jsonBody":{"2":12.50,"1":"é"}}}'],
  [
    'as UTF-16 with CRLF and comments',
    Buffer.from(
      "\ufeff// it's mine\r\n{'request':{'url':'/'},\r\n\"response\":{\"jsonBody\":{ \"2\": 12.50, /* a */ '1': 'é', }}}",
      'utf16le',
    ),
  ],
])('a mapping file saved %s keeps its numbers and the order of its keys', async (_, content) => {
  const mock = await mockOf(undefined, { rootDir: folderWith({ 'mappings/a.json': content }) });
  expect((await mock.send('/')).text).toBe('{"2":12.50,"1":"é"}');
});

test.each([
  [
    ['--root-dir', '.'],
    '{"request": {\n"urlPth": "/"}}',
    'a.json:2: "urlPth" is not a known field here. Did you mean urlPath?',
  ],
  [
    ['--root-dir', '.'],
    '{"mappings": [{},\n{"request":\n{"urlPattern": "("}}]}',
    'a.json:3: "(" is not a valid regular expression',
  ],
  [
    ['--root-dir', '.'],
    Buffer.from('{"response":\n{"body": "\xc7\xe8\xe3\xe8"}}', 'latin1'),
    'a.json:2: this is neither UTF-8 nor Windows-1252',
  ],
  [['--root-dir', '.', '--extensions', 'a.B'], '{}', '--handlers'],
])('%j with %j stops the start', async (args, content, message) => {
  expect(
    await runCli(['mock', ...args], { cwd: folderWith({ 'mappings/a.json': content }) }),
  ).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test("WireMock's flags are accepted, and a miss is explained in the log", async () => {
  const flags = [
    '--bind-address',
    '127.0.0.1',
    '--https-port',
    '0',
    '--container-threads',
    '50',
    '--disable-banner',
    '--global-response-templating',
  ];
  const cli = await startCli([
    'mock',
    '--root-dir',
    rootWith([answering('/hello', '{{request.method}}')]),
    ...flags,
  ]);
  expect((await cli.send('/hello')).text).toBe('GET');
  await cli.send('/helo');
  await cli.send('/__admin/shutdown', { method: 'POST' });
  expect((await cli.exited).output).toMatch(
    /Also at https:[\s\S]*It differs in the URL: expected \/hello, found \/helo/,
  );
  expect(cli.stderr).toContain('--container-threads tunes');
});

test('a scenario step happens once, in its own sandbox, and --watch picks up new stubs', async () => {
  const rootDir = rootWith([
    answering('/', 'later'),
    answering('/', 'first', {
      scenarioName: 's',
      requiredScenarioState: 'Started',
      newScenarioState: 'done',
    }),
  ]);
  const mock = await mockOf(undefined, { rootDir, watch: true });
  const answers = await Promise.all(Array.from({ length: 10 }, () => mock.send('/')));
  expect(answers.filter(({ text }) => text === 'first')).toHaveLength(1);
  expect((await mock.send('/', { headers: { 'x-apimock-sandbox': 'other' } })).text).toBe('first');
  writeFileSync(join(rootDir, 'mappings/new.json'), JSON.stringify(answering('/new', 'new')));
  await vi.waitFor(async () => expect((await mock.send('/new')).text).toBe('new'), 5000);
});

test('wiremock-captain drives it unchanged', async () => {
  const mock = await mockOf(undefined);
  const captain = new WireMock(mock.url);
  const { id } = await captain.register(
    { method: 'POST', endpoint: '/hello', body: { a: 1 } },
    { status: 201, body: { ok: true } },
  );
  expect(await mock.send('/hello', { json: { a: 1 } })).toMatchObject({
    status: 201,
    json: { ok: true },
  });
  await mock.send('/nope');
  expect(await captain.getRequestsForAPI('POST', '/hello')).toHaveLength(1);
  expect(await captain.getUnmatchedRequests()).toMatchObject([{ url: '/nope' }]);
  await captain.deleteMapping(id);
  await captain.clearAll();
  expect([await captain.getAllMappings(), await captain.getAllRequests()]).toEqual([[], []]);
});

test('a proxy serves its stubs, forwards the rest, and keeps credentials out of the journal', async () => {
  const { url } = await backend(() => ({ data: [], total: 0, accessToken: 's3cret' }));
  const proxy = await proxyOf(BOOKSHOP, url, {
    rootDir: rootWith([{ request: { url: '/books/1' }, response: { fault: 'EMPTY_RESPONSE' } }]),
  });
  await expect(proxy.send('/books/1')).rejects.toThrow('socket hang up');
  expect(
    (await proxy.send('/books?api_key=s3cret', { headers: { authorization: 'Bearer s3cret' } }))
      .json.total,
  ).toBe(0);
  const { json, text } = await proxy.send('/__admin/requests');
  expect(json.meta.total).toBe(2);
  expect(text).not.toContain('s3cret');
  expect(atob(json.requests[0].response.bodyAsBase64)).not.toContain('s3cret');
});

test('a webhook or proxy URL whose host comes from the request needs --allow-target', async () => {
  const { url, seen } = await backend(() => 'far');
  const far = url.replace('127.0.0.1', '0.0.0.0');
  const hook = {
    serveEventListeners: [
      { name: 'webhook', parameters: { method: 'POST', url: '{{originalRequest.query.to}}/hook' } },
    ],
  };
  const mappings = [
    templated({ proxyBaseUrl: '{{request.query.to}}' }, { urlPath: '/via' }),
    answering('/job', '', hook),
  ];
  const closed = await stubbed(mappings);
  expect((await closed.send(`/via?to=${far}`)).status).toBe(403);
  expect((await closed.send(`/via?to=${url}`)).status).toBe(200);
  await closed.send(`/job?to=${far}`);
  await vi.waitFor(() =>
    expect(closed.messages).toEqual([expect.stringContaining('--allow-target')]),
  );
  await (await stubbed(mappings, { allowTarget: '0.0.0.0' })).send(`/job?to=${far}`);
  await vi.waitFor(() => expect(seen.at(-1).url).toBe('/hook'));
});

const STALE = [
  {
    request: { method: 'GET', urlPathPattern: '/books/[0-9]+' },
    response: { jsonBody: { bookId: '1', title: 'A' }, headers: JSON_TYPE },
  },
  { request: { method: 'GET', url: '/authors' }, response: {} },
  {
    request: { method: 'GET', url: '/books' },
    response: { status: 418 },
    metadata: { deliberate: true },
  },
  { request: { method: 'POST', url: '/books' }, response: { status: 503 } },
  { request: { urlPattern: '/.*' }, response: { status: 404 }, priority: 9 },
];

test('a stale stub is a warning with both places, and --errors refuses it', async () => {
  const mock = await stubbed(STALE, { spec: BOOKSHOP });
  expect(mock.messages).toEqual([
    expect.stringMatching(/all.json:3: .*body.bookId: expected an integer.*bookshop.yaml:137/),
    expect.stringContaining('"GET /authors" does not fit'),
  ]);
  expect((await mock.send('/books/1')).json.bookId).toBe('1');
  const strict = await stubbed(STALE.slice(0, 4), { spec: BOOKSHOP, errors: true });
  expect((await strict.send('/books/1')).json.bookId).toBe(1);
  expect((await strict.send('/books')).status).toBe(418);
  expect((await strict.send('/__admin/mappings', { json: STALE[0] })).status).toBe(422);
  await strict.send('/__admin/mappings', {
    json: templated(
      { jsonBody: { bookId: '{{request.path.1}}', title: 'A' }, headers: JSON_TYPE },
      { url: '/books/2' },
    ),
  });
  expect((await strict.send('/books/2')).json.type).toContain('VIOLATIONS');
});

test('"check" fails on stale stubs', async () => {
  const report = fileWith('', 'stale.json');
  expect(
    (await runCli(['check', BOOKSHOP, '--root-dir', rootWith(STALE), '--report', report])).code,
  ).toBe(1);
  expect(JSON.parse(readFileSync(report)).findings).toMatchObject([
    { side: 'stub', rule: 'operation' },
    { side: 'stub', rule: 'type', spec: { line: 3 } },
  ]);
  expect((await runCli(['check', BOOKSHOP, '--root-dir', rootWith(STALE.slice(2))])).code).toBe(0);
});

test('a recording has no credentials, and replays with no upstream', async () => {
  const image = Buffer.from([0x89, 0xff, 0]);
  let polls = 0;
  const { url } = await backend(({ url }, response) => {
    if (url === '/cover') {
      return response.writeHead(200, { 'content-type': 'image/png' }).end(image);
    }
    response.writeHead(200, {
      'content-type': 'application/json',
      'content-encoding': 'gzip',
      'set-cookie': 'id=s3cret',
    });
    return response.end(gzipSync(JSON.stringify({ poll: ++polls, token: 's3cret' })));
  });
  const record = folderWith();
  const login = (password) => ({
    json: { user: 'a', password },
    headers: { authorization: `Bearer ${password}` },
  });
  const proxy = await proxyOf(BOOKSHOP, url, { record });
  await proxy.send('/cover');
  await proxy.send('/login?api_key=s3cret', login('s3cret'));
  await proxy.send('/login?api_key=s3cret', login('s3cret'));
  const files = readdirSync(join(record, 'mappings'));
  expect(files).toHaveLength(3);
  for (const name of files) {
    expect(readFileSync(join(record, 'mappings', name), 'utf8')).not.toContain('s3cret');
  }
  const replay = await mockOf(undefined, { rootDir: record });
  expect((await replay.send('/cover')).bytes).toEqual(image);
  for (const poll of [1, 2, 2]) {
    expect((await replay.send('/login?api_key=other', login('other'))).json.poll).toBe(poll);
  }
});

test('a WebSocket stub greets, answers, echoes, broadcasts, ticks, takes a push and closes', async () => {
  const onMessage = [
    { match: { equalTo: 'bye' }, close: { code: 4000 } },
    { match: { matchesJsonPath: '$.all' }, broadcast: { heard: "{{jsonPath message '$.all'}}" } },
  ];
  const webSocket = {
    subprotocol: 'chat',
    echo: true,
    onOpen: [{ send: 'Hello {{request.query.name}}' }],
    onMessage,
    timers: [{ after: 10, send: 'tick' }],
  };
  const mock = await stubbed([{ request: { urlPath: '/chat' }, response: { webSocket } }]);
  const connect = (name) => {
    const socket = Object.assign(
      new WebSocket(`${mock.url}/chat?name=${name}`, ['other', 'chat']),
      { heard: [] },
    );
    return socket.on('message', (data) => socket.heard.push(String(data)));
  };
  const ann = connect('Ann');
  const bob = connect('Bob');
  await vi.waitFor(() =>
    expect([ann.heard, bob.heard]).toEqual([
      ['Hello Ann', 'tick'],
      ['Hello Bob', 'tick'],
    ]),
  );
  ann.send('just me');
  ann.send('{"all":"hi"}');
  await vi.waitFor(() => expect(ann.heard.slice(2)).toEqual(['just me', '{ "heard": "hi" }']));
  await mock.send('/__admin/websockets/messages', { json: { message: 'pushed', path: '/chat' } });
  bob.send('bye');
  const [closeCode] = await once(bob, 'close');
  expect(closeCode).toBe(4000);
  expect(bob.protocol).toBe('chat');
  expect(bob.heard.slice(2)).toEqual(['{ "heard": "hi" }', 'pushed']);
  expect(
    (await mock.send('/__admin/requests/count', { json: { method: 'WS_IN', url: '/chat' } })).json
      .count,
  ).toBe(3);
  expect((await once(new WebSocket(`${mock.url}/chat`), 'error'))[0].message).toContain('404');
});
