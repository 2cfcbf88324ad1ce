import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const APIMOCK = fileURLToPath(new URL('../bin/apimock.js', import.meta.url));
export const FLOOR = fileURLToPath(new URL('floor.js', import.meta.url));

const folder = mkdtempSync(join(tmpdir(), 'apimock-bench-'));
const children = new Set();
process
  .on('SIGINT', () => process.exit(130))
  .on('exit', () => {
    for (const child of children) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  });

export const median = (numbers) =>
  numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

export function scratch(name, content = '') {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(
    join(folder, name),
    typeof content === 'string' ? content : JSON.stringify(content),
  );
  return join(folder, name);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export function ask(url, { method = 'GET', path, body, headers }) {
  return new Promise((resolve, reject) => {
    const all = { ...(body && { 'content-type': 'application/json' }), ...headers };
    const call = request(
      url + path,
      { method, headers: all, agent: false, signal: AbortSignal.timeout(60_000) },
      (response) =>
        response
          .toArray()
          .then(
            (chunks) =>
              resolve({ status: response.statusCode, text: Buffer.concat(chunks).toString() }),
            reject,
          ),
    );
    call.on('error', reject).end(body);
  });
}

/** Starts a program that lives no longer than the benchmark. */
export function launch(program, args, log) {
  const output = log ? openSync(log, 'w') : 'ignore';
  const child = spawn(program, args, { stdio: ['ignore', output, 'ignore'] });
  if (log) closeSync(output);
  children.add(child);
  const exited = once(child, 'exit').then(() => children.delete(child));
  return {
    pid: child.pid,
    isRunning: () => children.has(child),
    stop: (signal = 'SIGKILL') => child.kill(signal) && exited,
    memoryMb: () => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) / 1024,
  };
}

/** Starts a Node server and asks `first` until it answers. `startMs` is the time that took. */
export async function start(args, first, log) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const began = performance.now();
  const server = launch(process.execPath, [...args, '--port', String(port)], log);
  for (;;) {
    const reply = await ask(url, first).catch(() => undefined);
    if (reply?.status === 200) return { ...server, url, startMs: performance.now() - began };
    if (reply || !server.isRunning() || performance.now() - began > 120_000)
      throw new Error(`${args.join(' ')} did not answer: ${reply?.text}`);
    await sleep(4);
  }
}

/** Keeps 32 connections busy with wrk. */
export async function load(url, { method = 'GET', path, body }, seconds) {
  const script = scratch(
    'load.lua',
    `wrk.method = "${method}"
    ${body ? `wrk.body = [[${body}]]; wrk.headers["Content-Type"] = "application/json"` : ''}
    function done(summary, latency)
      print(string.format("RESULT %d %d %d %d", summary.requests, summary.duration, latency:percentile(99), summary.errors.status))
    end`,
  );
  const { stdout } = await promisify(execFile)('wrk', [
    '-t1',
    '-c32',
    `-d${seconds}s`,
    '--timeout',
    '10s',
    '-s',
    script,
    url + path,
  ]).catch((error) => {
    throw error.code === 'ENOENT' ? new Error('The benchmark needs wrk on the PATH.') : error;
  });
  const [requests, microseconds, p99, failures] = stdout.split('RESULT ')[1].split(' ').map(Number);
  if (failures > 0) throw new Error(`${failures} answers from ${url} were errors.`);
  return { requests, perSecond: (requests / microseconds) * 1e6, p99Ms: p99 / 1000 };
}

/** Loads the servers in turns: one round to warm up, then those that count. */
export async function inTurns(servers, traffic, count = 3) {
  const rounds = [];
  while (rounds.length <= count) {
    const round = [];
    for (const { url } of servers) round.push(await load(url, traffic, 2));
    rounds.push(round);
  }
  const counted = rounds.slice(1);
  return servers.map((server, i) => ({
    ratio: median(counted.map((round) => round[i].perSecond / round[0].perSecond)),
    perSecond: median(counted.map((round) => round[i].perSecond)),
    p99Ms: median(counted.map((round) => round[i].p99Ms)),
    requests: rounds.reduce((sum, round) => sum + round[i].requests, 0),
    memoryMb: server.memoryMb(),
  }));
}

/** Runs the scenarios named on the command line, or all. */
export async function runScenarios(scenarios) {
  const asked = process.argv.slice(2);
  const unknown = asked.find((name) => !Object.hasOwn(scenarios, name));
  if (unknown)
    throw new Error(
      `There is no scenario "${unknown}". There are: ${Object.keys(scenarios).join(', ')}.`,
    );
  for (const name of asked.length > 0 ? asked : Object.keys(scenarios)) {
    console.log(`\n${name}`);
    await scenarios[name]();
  }
}
