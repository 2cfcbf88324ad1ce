// Three replicas behind nginx, at a steady rate. Needs nginx and redis-server on the PATH.
import { Agent, get } from 'node:http';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { APIMOCK, ask, freePort, launch, runScenarios, scratch, start } from './harness.js';

const PER_SECOND = 1000;
const SECONDS = Number(process.env.SECONDS_EACH ?? 180);
const HELLO = { request: { url: '/hello' }, response: { jsonBody: { hello: 'world' } } };

async function startAll(name) {
  const [redisPort, port] = [await freePort(), await freePort()];
  const folder = dirname(scratch(`${name}/empty`));
  const startRedis = () =>
    launch('redis-server', [
      '--port',
      redisPort,
      '--bind',
      '127.0.0.1',
      '--dir',
      folder,
      '--appendonly',
      'yes',
      '--save',
      '',
    ]);
  const redis = startRedis();
  await sleep(500);
  const args = [
    APIMOCK,
    'mock',
    '--root-dir',
    folder,
    '--store',
    `redis://127.0.0.1:${redisPort}`,
    '--max-request-journal-entries',
    '1000000',
    '-v',
    'silent',
  ];
  const replicas = await Promise.all([1, 2, 3].map(() => start(args, { path: '/__admin/health' })));
  const config = `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off;
      ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
      upstream replicas { ${replicas.map(({ url }) => `server ${new URL(url).host};`).join(' ')} keepalive 64; }
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass http://replicas; proxy_http_version 1.1; proxy_set_header Connection ""; proxy_set_header Host localhost; }
      }
    }`;
  const nginx = launch('nginx', [
    '-p',
    folder,
    '-e',
    'stderr',
    '-c',
    scratch(`${name}/nginx.conf`, config),
  ]);
  await sleep(500);
  return { url: `http://127.0.0.1:${port}`, redis, startRedis, replicas, nginx };
}

/** A request's time runs from when it was due, so that a stall cannot hide by slowing the sender. */
async function sendSteadily(url) {
  const agent = new Agent({ keepAlive: true, maxSockets: 200 });
  const [times, began, total] = [[], performance.now(), SECONDS * PER_SECOND];
  let failures = 0;
  for (let sent = 0; times.length < total; await sleep(1)) {
    while (sent < total && began + (sent * 1000) / PER_SECOND <= performance.now()) {
      const due = began + (sent++ * 1000) / PER_SECOND;
      const finish = (isGood) => {
        times.push(performance.now() - due);
        if (!isGood) failures++;
      };
      const call = get(url, { agent, timeout: 5000 }, (response) =>
        response.resume().on('end', () => finish(response.statusCode === 200)),
      );
      call.on('timeout', () => call.destroy()).on('error', () => finish(false));
    }
  }
  agent.destroy();
  return { total, failures, p99: times.sort((a, b) => a - b)[Math.floor(total * 0.99)] };
}

async function run(name, disturb) {
  const all = await startAll(name);
  await ask(all.url, { method: 'POST', path: '/__admin/mappings', body: JSON.stringify(HELLO) });
  const [{ total, failures, p99 }] = await Promise.all([
    sendSteadily(`${all.url}/hello`),
    sleep(SECONDS * 500).then(() => disturb(all)),
  ]);
  const { text } = await ask(all.url, {
    method: 'POST',
    path: '/__admin/requests/count',
    body: JSON.stringify(HELLO.request),
  });
  console.log(
    `  ${total} sent, ${failures} failed, p99 ${p99.toFixed(1)} ms, ${JSON.parse(text).count ?? text} counted`,
  );
  await Promise.all([all.nginx, all.redis, ...all.replicas].map((program) => program.stop()));
}

await runScenarios({
  steady: () => run('steady', () => {}),
  'replica-killed': () => run('killed', ({ replicas }) => replicas[0].stop()),
  'redis-restarted': () =>
    run('restarted', async (all) => {
      await all.redis.stop('SIGTERM');
      await sleep(3000);
      all.redis = all.startRedis();
    }),
});
