import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';
import { folderWith } from './files.js';
import { deadUrl } from './http.js';
import { findProgram, need } from './installed.js';

/** A real Redis for one test, which can be killed and started again with its data. */
export async function startRedis(context) {
  const program = findProgram('redis-server');
  need(program, 'redis-server', context);
  const { port } = new URL(await deadUrl());
  const args = [
    '--port',
    port,
    '--bind',
    '127.0.0.1',
    '--dir',
    folderWith(),
    '--appendonly',
    'yes',
    '--save',
    '',
  ];
  let child;
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    start: () =>
      new Promise((resolve, reject) => {
        child = spawn(program, args).once('exit', () => reject(new Error('Redis did not start.')));
        child.stdout.on('data', (text) => /Ready to accept/.test(text) && resolve());
      }),
    kill: () => child.kill('SIGKILL') && once(child, 'exit'),
    async call(...command) {
      const client = new Redis(redis.url);
      return client.call(...command).finally(() => client.disconnect());
    },
  };
  onTestFinished(() => child.kill('SIGKILL'));
  await redis.start();
  return redis;
}
