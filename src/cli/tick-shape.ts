import { executionAsyncResource } from 'node:async_hooks';

const keptTicks: object[] = [];

/**
 * Keeps one of the objects behind `process.nextTick` alive. If a full collection finds none, V8
 * forgets their shape and builds each later one the slow way. On Node 24, that costs a server that
 * was once idle a fifth of its speed.
 */
export function keepTickShape(): void {
  process.nextTick(() => keptTicks.push(executionAsyncResource()));
}
