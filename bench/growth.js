// How cost grows with the number of operations, the size of a spec or a body, and the number of requests.
import { APIMOCK, ask, inTurns, load, median, runScenarios, scratch, start } from './harness.js';
import { GET, PARCEL, POST, parcelSpec } from './specs.js';

const mock = (kinds, first = GET) =>
  start([APIMOCK, 'mock', scratch(`${kinds}.json`, parcelSpec(kinds)), '-v', 'silent'], first);

await runScenarios({
  async operations() {
    const sizes = [100, 1000];
    const servers = [await mock(sizes[0]), await mock(sizes[1])];
    // Three rounds would differ by more than the effect that is looked for.
    for (const [i, { ratio, perSecond }] of (await inTurns(servers, GET, 15)).entries()) {
      console.log(`  ${sizes[i] * 2} operations: ${perSecond.toFixed(0)}/s (${ratio.toFixed(2)})`);
      await servers[i].stop();
    }
  },
  async spec() {
    for (const kinds of [1000, 10_000]) {
      const runs = [];
      for (let i = 0; i < 3; i++) {
        const server = await mock(kinds);
        runs.push([server.startMs, server.memoryMb()]);
        await server.stop();
      }
      const [ms, mb] = [0, 1].map((i) => median(runs.map((run) => run[i])).toFixed(0));
      console.log(
        `  ${(JSON.stringify(parcelSpec(kinds)).length / 1e6).toFixed(1)} MB: ${ms} ms to the first answer, ${mb} MB`,
      );
    }
  },
  async body() {
    for (const scans of [10_000, 100_000]) {
      const post = {
        ...POST,
        body: JSON.stringify({ ...PARCEL, scans: new Array(scans).fill(PARCEL.scans[0]) }),
      };
      const server = await mock(1, post);
      const times = [];
      for (let i = 0; i < 9; i++) {
        const began = performance.now();
        await ask(server.url, post);
        times.push(performance.now() - began);
      }
      console.log(
        `  ${(post.body.length / 1e6).toFixed(1)} MB: ${median(times).toFixed(0)} ms a request, ${server.memoryMb().toFixed(0)} MB`,
      );
      await server.stop();
    }
  },
  async requests() {
    const server = await mock(1);
    for (let total = 0, round = 0; total < 1_100_000 && round < 30; round++) {
      total += (await load(server.url, GET, 6)).requests;
      console.log(`  after ${total} requests: ${server.memoryMb().toFixed(0)} MB`);
    }
    await server.stop();
  },
});
