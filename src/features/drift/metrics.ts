import { getOrCreate } from '../../base/memo.ts';
import type { Answered } from '../../core/exchange/exchange.ts';

const BUCKETS_MS = [1, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];

interface OperationMetrics {
  byStatus: Map<number, number>;
  /** By the labels of a kind of violation. */
  violations: Map<string, number>;
  /** One more than there are bounds, for what is slower than all of them. */
  buckets: number[];
  totalMs: number;
}

const create = (): OperationMetrics => ({
  byStatus: new Map(),
  violations: new Map(),
  buckets: new Array(BUCKETS_MS.length + 1).fill(0),
  totalMs: 0,
});
const increment = <Key>(counts: Map<Key, number>, key: Key): unknown =>
  counts.set(key, (counts.get(key) ?? 0) + 1);
const label = (name: string, value: string): string =>
  `${name}="${value.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n')}"`;

/** What this process has served. Prometheus adds up the replicas, so these are not in the store. */
export class Metrics {
  readonly #operations = new Map<string, OperationMetrics>();

  readonly observe = ({ route, sentStatus, violations, durationMs }: Answered): void => {
    const metrics = getOrCreate(this.#operations, route?.operation.name ?? 'undocumented', create);
    increment(metrics.byStatus, sentStatus);
    for (const { side, severity, rule } of violations)
      increment(metrics.violations, `side="${side}",severity="${severity}",rule="${rule}"`);
    let bucket = 0;
    while (durationMs > (BUCKETS_MS[bucket] ?? Infinity)) bucket++;
    (metrics.buckets[bucket] as number)++;
    metrics.totalMs += durationMs;
  };

  /** In Prometheus's text format, version 0.0.4. */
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
        (labels, { buckets, totalMs }) => {
          let total = 0;
          const cumulative = buckets.map((count, i) => {
            total += count;
            return `_bucket{${labels},le="${i < BUCKETS_MS.length ? (BUCKETS_MS[i] as number) / 1000 : '+Inf'}"} ${total}`;
          });
          return [...cumulative, `_sum{${labels}} ${totalMs / 1000}`, `_count{${labels}} ${total}`];
        },
      ),
    ];
    return `${lines.join('\n')}\n`;
  }
}
