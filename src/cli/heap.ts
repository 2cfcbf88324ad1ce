import { executionAsyncResource } from 'node:async_hooks';

const LARGEST_YOUNG_HEAP = 16 * 2 ** 20;
const CHECK_EVERY_MS = 100;
const COLLECT_AFTER_MS = 2000;

/** Garbage may fill the old heap to four times what lives there. The next collection applies a smaller factor. */
async function restrainOldHeap(): Promise<void> {
  const [v8, vm] = await Promise.all([import('node:v8'), import('node:vm')]);
  v8.setFlagsFromString('--heap-growing-percent=30');
  v8.setFlagsFromString('--expose-gc');
  vm.runInNewContext('gc()');
}

/**
 * Under steady load V8 doubles its young heap again and again, on Node 24 up to 64 MB. Its limit can only be set before
 * Node starts, so this holds back the growth instead, unless the user gave one.
 * Call it once the server listens: a changed flag voids Node's compiled code, and would slow the start.
 */
export function restrainHeap(): void {
  if (/semi.space|heap.growing/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`)) return;
  let isHeldBack = false;
  setTimeout(restrainOldHeap, COLLECT_AFTER_MS).unref();
  setInterval(async () => {
    const v8 = await import('node:v8');
    const young = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
    // V8 shrinks the young heap when the load is gone, and then it may grow again.
    const isFull = (young?.space_size ?? 0) >= LARGEST_YOUNG_HEAP;
    if (isFull !== isHeldBack)
      v8.setFlagsFromString(`--semi-space-growth-factor=${isFull ? 1 : 2}`);
    isHeldBack = isFull;
  }, CHECK_EVERY_MS).unref();
}

const keptTicks: object[] = [];

/**
 * A full collection that finds none of the objects behind `process.nextTick` drops their shape, and from then on V8
 * builds each one the slow way. On Node 24 that costs a server that was once idle a fifth of its speed.
 */
export function keepTickShape(): void {
  process.nextTick(() => keptTicks.push(executionAsyncResource()));
}
