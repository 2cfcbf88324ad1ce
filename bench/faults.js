// The proxy between upstreams and clients that misbehave. It counts sockets in /proc, and so needs Linux.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { APIMOCK, ask, scratch, start } from './harness.js';

const [ROUNDS, AT_ONCE] = [24, 50];
const head = (length, more = '') =>
  `HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: ${length}\r\n${more}\r\n`;
const UPSTREAM = {
  fine: (socket) => socket.end(`${head(2)}{}`),
  resets: (socket) => socket.resetAndDestroy(),
  stalls: () => {},
  'sends-less': (socket) => socket.end(`${head(100)}{}`),
  'sends-more': (socket) => socket.end(`${head(2)}{} and more`),
  'broken-gzip': (socket) => socket.end(`${head(2, 'Content-Encoding: gzip\r\n')}{}`),
};
const content = { 'application/json': { schema: { type: 'object' } } };
const responses = { 200: { description: '', content } };
const spec = scratch('faults.json', {
  openapi: '3.1.0',
  info: { title: 'Faults', version: '1' },
  paths: { '/{any}': { get: { responses }, post: { requestBody: { content }, responses } } },
});

const upstream = createServer((socket) =>
  socket.on('error', () => {}).once('data', (bytes) => UPSTREAM[/\/(\S+)/.exec(bytes)[1]](socket)),
).listen(0, '127.0.0.1');
await once(upstream, 'listening');
// Resident memory says little, since Node hands it back late. This reports what a collection leaves.
const heapFile = scratch('heap');
const reporter = scratch(
  'report-heap.cjs',
  `process.on('SIGUSR2', () => { gc(); require('fs').writeFileSync(${JSON.stringify(heapFile)}, String(process.memoryUsage().heapUsed)); });`,
);
const proxy = await start(
  [
    '--expose-gc',
    '--require',
    reporter,
    APIMOCK,
    'proxy',
    spec,
    `http://127.0.0.1:${upstream.address().port}`,
    '--upstream-timeout',
    '500ms',
    '-v',
    'silent',
  ],
  { path: '/fine' },
);

const through = (name) =>
  ask(proxy.url, { path: `/${name}` }).then(
    ({ status }) => status,
    (error) => error.code,
  );

/** Sends some text, waits, and leaves. Gives the status if an answer has come by then. */
async function rawClient(text, waitMs) {
  let outcome = 'no answer';
  const socket = connect(new URL(proxy.url).port, '127.0.0.1').on('error', () => {});
  socket
    .once('data', (bytes) => {
      outcome = String(bytes).split(' ')[1];
    })
    .write(text);
  await sleep(waitMs);
  socket.destroy();
  return outcome;
}

const CASES = {
  ...Object.fromEntries(
    Object.keys(UPSTREAM).map((name) => [`upstream ${name}`, () => through(name)]),
  ),
  'client leaves': () => rawClient('GET /stalls HTTP/1.1\r\nHost: localhost\r\n\r\n', 100),
  'client stalls in its body': () =>
    rawClient(
      'POST /stalls HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 99\r\n\r\n{',
      1500,
    ),
};

async function show(when) {
  await sleep(2000);
  process.kill(proxy.pid, 'SIGUSR2');
  await sleep(500);
  const heapMb = (readFileSync(heapFile, 'utf8') / 2 ** 20).toFixed(1);
  console.log(
    `${when}: ${readdirSync(`/proc/${proxy.pid}/fd`).length} open files and sockets, ${heapMb} MB of live heap, ${proxy.memoryMb().toFixed(0)} MB resident`,
  );
}

const outcomes = Object.fromEntries(Object.keys(CASES).map((name) => [name, {}]));
await show('at the start');
for (let round = 1; round <= ROUNDS; round++) {
  await Promise.all(
    Object.entries(CASES).flatMap(([name, run]) =>
      Array.from({ length: AT_ONCE }, async () => {
        const outcome = await run();
        outcomes[name][outcome] = (outcomes[name][outcome] ?? 0) + 1;
      }),
    ),
  );
  if (round % 8 === 0) await show(`after round ${round}`);
}
console.log(outcomes);
process.exit();
