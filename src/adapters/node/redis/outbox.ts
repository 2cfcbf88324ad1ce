import { stringifyJson } from '../../../base/json.ts';
import { Journal } from '../../../core/store/journal.ts';
import {
  type Counted,
  type Counter,
  isNamed,
  JOURNAL_BYTES,
  type LazyEntry,
  type StoreLimits,
} from '../../../core/store/store.ts';
import { Tallies } from '../../../core/store/tallies.ts';
import type { Link } from './link.ts';

interface Pending {
  journal: Journal;
  /** By the field in Redis. */
  tallies: Map<string, { count: number; sample: unknown }>;
}

const FLUSH_EVERY_MS = 50;
/** The most that one sandbox's journal may take in Redis. */
const BYTES_IN_REDIS = 512 * 2 ** 20;

const toRedisField = ({ name }: Counter<unknown>, key: string): string =>
  `${name}:${JSON.stringify(key)}`;

/**
 * Journal entries and counts on their way to Redis. They wait here while it is away, within the
 * journal's bounds.
 */
export class Outbox {
  readonly #link: Link<unknown>;
  readonly #limits: StoreLimits;
  readonly #pending = new Map<string, Pending>();
  /** What this replica has counted, to tell what is new and to keep to the limits. */
  readonly #seen = new Map<string, Tallies>();
  #bytes = 0;
  #batches = 0;
  /** The batch that Redis has not confirmed yet. It is sent again until it has. */
  #batch: [sandbox: string, args: (string | number)[]] | undefined;
  #flushing: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  constructor(link: Link<unknown>, limits: StoreLimits) {
    this.#link = link;
    this.#limits = limits;
  }

  /** Marks a sandbox as used with the next batch. */
  touch(sandbox: string): Pending {
    const pending = this.#pending.get(sandbox) ?? { journal: new Journal(), tallies: new Map() };
    this.#pending.set(sandbox, pending);
    this.#flushSoon();
    return pending;
  }

  append(sandbox: string, entry: LazyEntry): void {
    const { journal } = this.touch(sandbox);
    const others = this.#bytes - journal.size;
    journal.push(entry);
    while (
      journal.length > this.#limits.maxRequestJournalEntries ||
      (journal.length > 0 && others + journal.size > JOURNAL_BYTES)
    )
      journal.dropOldest();
    this.#bytes = others + journal.size;
  }

  count<Sample>(
    sandbox: string,
    counter: Counter<Sample>,
    key: string,
    describe: () => Sample,
  ): Counted {
    const seen = this.#seen.get(sandbox) ?? new Tallies();
    this.#seen.set(sandbox, seen);
    const counted = seen.count(counter, key, describe);
    if (counted === 'full') return counted;
    const { tallies } = this.touch(sandbox);
    const field = toRedisField(counter, key);
    tallies.set(field, {
      count: (tallies.get(field)?.count ?? 0) + 1,
      sample: seen.of(counter).get(key)?.sample,
    });
    return counted;
  }

  forget(sandbox: string, counter?: Counter<unknown>): void {
    if (counter) this.#seen.get(sandbox)?.of(counter).clear();
    else this.#seen.delete(sandbox);
  }

  /** Returns once Redis has all that was here at the call. */
  flush(): Promise<void> {
    this.#flushing = this.#flushing.catch(() => {}).then(() => this.#sendAll());
    return this.#flushing;
  }

  async close(): Promise<void> {
    await this.flush().catch(() => {});
    clearTimeout(this.#timer);
  }

  #flushSoon(): void {
    this.#timer ??= setTimeout(async () => {
      await this.flush().catch(() => {});
      this.#timer = undefined;
      if (this.#batch || this.#pending.size > 0) this.#flushSoon();
    }, FLUSH_EVERY_MS).unref();
  }

  async #sendAll(): Promise<void> {
    await this.#sendBatch();
    for (const [sandbox, { journal, tallies }] of [...this.#pending]) {
      this.#pending.delete(sandbox);
      this.#bytes -= journal.size;
      const counts = JSON.stringify(
        [...tallies].map(([field, { count, sample }]) => [
          field,
          String(count),
          stringifyJson(sample),
        ]),
      );
      const head = [
        isNamed(sandbox) ? sandbox : '',
        Date.now(),
        this.#link.replicaKey,
        ++this.#batches,
      ];
      const entries = journal.read().map((entry) => stringifyJson(entry));
      this.#batch = [
        sandbox,
        [...head, this.#limits.maxRequestJournalEntries, BYTES_IN_REDIS, counts, ...entries],
      ];
      await this.#sendBatch();
    }
  }

  async #sendBatch(): Promise<void> {
    if (this.#batch) await this.#link.run('flush', ...this.#batch);
    this.#batch = undefined;
  }
}
