// Throughput, latency, memory and start time, next to bare node:http. docs/performance.md has the method.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { APIMOCK, FLOOR, inTurns, median, runScenarios, scratch, start } from './harness.js';
import { GET, PARCEL, POST, parcelSpec } from './specs.js';

const { PRISM, GITHUB_SPEC } = process.env;
const spec = scratch('parcels.json', parcelSpec());

function contenders(args, floorArgs) {
  return [
    ['floor', [FLOOR, ...floorArgs]],
    ['apimock', [APIMOCK, ...args]],
    ...(PRISM ? [['Prism', [PRISM, ...args]]] : []),
  ];
}

function show(name, { ratio, perSecond, p99Ms, memoryMb }) {
  console.log(
    `  ${name.padEnd(8)} ${ratio.toFixed(2)}  ${perSecond.toFixed(0).padStart(6)}/s  p99 ${p99Ms.toFixed(1).padStart(6)} ms  ${memoryMb.toFixed(0).padStart(4)} MB`,
  );
}

async function throughput(traffic, args, floorArgs = [spec]) {
  const entrants = contenders([...args, '-v', 'silent'], floorArgs);
  const servers = [];
  for (const [, command] of entrants) servers.push(await start(command, traffic));
  for (const [i, result] of (await inTurns(servers, traffic)).entries())
    show(entrants[i][0], result);
  await Promise.all(servers.map((server) => server.stop()));
}

/** With the journal on, as it is by default. The stub that matches is the oldest, and so the last in rank. */
async function stubbed(count) {
  const mappings = Array.from({ length: count }, (_, i) => ({
    request: { method: 'GET', urlPath: `/parcels/PX${20931 + i}` },
    response: { jsonBody: PARCEL, headers: { 'Content-Type': 'application/json' } },
  }));
  const root = dirname(dirname(scratch(`${count}/mappings/all.json`, { mappings })));
  const servers = [
    await start([FLOOR, spec], GET),
    await start([APIMOCK, 'mock', '--root-dir', root, '-v', 'silent'], GET),
  ];
  for (const [i, result] of (await inTurns(servers, GET)).entries())
    show(['floor', 'apimock'][i], result);
  await Promise.all(servers.map((server) => server.stop()));
}

async function startTime(file, first) {
  const entrants = contenders(['mock', file], [file]);
  const times = entrants.map(() => []);
  for (let round = 0; round < 7; round++) {
    for (const [i, [, command]] of entrants.entries()) {
      const server = await start(command, first);
      times[i].push(server.startMs);
      await server.stop();
    }
  }
  for (const [i, [name]] of entrants.entries()) {
    console.log(
      `  ${name.padEnd(8)} ${(median(times[i]) / median(times[0])).toFixed(2)}  ${median(times[i]).toFixed(0).padStart(6)} ms`,
    );
  }
}

await runScenarios({
  static: () => throughput(GET, ['mock', spec]),
  post: () => throughput(POST, ['mock', spec]),
  dynamic: () => throughput(GET, ['mock', spec, '--dynamic']),
  async proxy() {
    const backend = await start([FLOOR, spec], GET);
    await throughput(GET, ['proxy', spec, backend.url], [spec, backend.url]);
    await backend.stop();
  },
  stub: () => stubbed(1),
  'stubs-1000': () => stubbed(1000),
  async log() {
    const log = scratch('apimock.log');
    const servers = [
      await start([APIMOCK, 'mock', spec, '-v', 'silent'], GET),
      await start([APIMOCK, 'mock', spec], GET, log),
    ];
    const [silent, logging] = await inTurns(servers, GET, 15);
    await Promise.all(servers.map((server) => server.stop('SIGTERM')));
    const text = readFileSync(log, 'utf8');
    show('silent', silent);
    show('logging', logging);
    console.log(
      `  ${text.match(/ 200 GET /g).length} lines for ${/(\d+) requests covered/.exec(text)[1]} requests`,
    );
  },
  'start-small': () => startTime(spec, GET),
  'start-large': () =>
    GITHUB_SPEC
      ? startTime(GITHUB_SPEC, { path: '/repos/a/b/pulls/1' })
      : startTime(scratch('large.json', parcelSpec(3000)), GET),
});
