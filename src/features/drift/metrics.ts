import { getOrCreate } from '../../base/memo.ts';
import type { Answered } from '../../core/exchange/exchange.ts';

const BUCKETS_MS = [1, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];

interface OperationMetrics {
  byStatus: Map<number, number>;
  /** The keys are rendered labels: side, severity and rule. */
  violations: Map<string, number>;
  /** There is one count for each of BUCKETS_MS, and a last one for anything slower. */
  buckets: number[];
  totalMs: number;
}

const createMetrics = (): OperationMetrics => ({
  byStatus: new Map(),
  violations: new Map(),
  buckets: new Array(BUCKETS_MS.length + 1).fill(0),
  totalMs: 0,
});
const increment = <Key>(counts: Map<Key, number>, key: Key): unknown =>
  counts.set(key, (counts.get(key) ?? 0) + 1);
const label = (name: string, value: string): string =>
  `${name}="${value.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n')}"`;

/** Renders a histogram. In Prometheus, each bucket also counts all the buckets below it. */
function renderDurations(labels: string, { buckets, totalMs }: OperationMetrics): string[] {
  const samples: string[] = [];
  let total = 0;
  for (const [i, count] of buckets.entries()) {
    total += count;
    const boundMs = BUCKETS_MS[i];
    const bound = boundMs === undefined ? '+Inf' : boundMs / 1000;
    samples.push(`_bucket{${labels},le="${bound}"} ${total}`);
  }
  return [...samples, `_sum{${labels}} ${totalMs / 1000}`, `_count{${labels}} ${total}`];
}

/** Counts what this process has served. Prometheus adds up replicas, so the store is not used. */
export class Metrics {
  readonly #operations = new Map<string, OperationMetrics>();

  readonly observe = ({ route, sentStatus, violations, durationMs }: Answered): void => {
    const metrics = getOrCreate(
      this.#operations,
      route?.operation.name ?? 'undocumented',
      createMetrics,
    );
    increment(metrics.byStatus, sentStatus);
    for (const { side, severity, rule } of violations) {
      increment(metrics.violations, `side="${side}",severity="${severity}",rule="${rule}"`);
    }
    let bucket = 0;
    while (durationMs > (BUCKETS_MS[bucket] ?? Infinity)) bucket++;
    (metrics.buckets[bucket] as number)++;
    metrics.totalMs += durationMs;
  };

  /** Renders Prometheus's text format, version 0.0.4. */
  render(): string {
    const family = (
      name: string,
      type: string,
      help: string,
      samples: (labels: string, metrics: OperationMetrics) => string[],
    ): string[] => [
      `# HELP ${name} ${help}`,
      `# TYPE ${name} ${type}`,
      ...[...this.#operations].flatMap(([operation, metrics]) =>
        samples(label('operation', operation), metrics).map((sample) => name + sample),
      ),
    ];
    const lines = [
      ...family('apimock_requests_total', 'counter', 'Requests answered.', (labels, { byStatus }) =>
        [...byStatus].map(([status, count]) => `{${labels},status="${status}"} ${count}`),
      ),
      ...family(
        'apimock_violations_total',
        'counter',
        'Violations of the contract.',
        (labels, { violations }) =>
          [...violations].map(([kind, count]) => `{${labels},${kind}} ${count}`),
      ),
      ...family(
        'apimock_request_duration_seconds',
        'histogram',
        'Time from a request to the end of its answer.',
        renderDurations,
      ),
    ];
    return `${lines.join('\n')}\n`;
  }
}
