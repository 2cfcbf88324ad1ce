import { errorMessage } from '../../../base/error-message.ts';
import { parseJson } from '../../../base/json.ts';
import { toPairs } from '../../../base/pairs.ts';
import { Problem } from '../../../core/http/problem.ts';
import { sandboxLimitProblem } from '../../../core/store/memory.ts';
import {
  type Counted,
  type Counter,
  DEFAULT_SANDBOX,
  type Draft,
  isNamed,
  type LazyEntry,
  type State,
  type Store,
  type StoredEntry,
  type StoreLimits,
  type Tally,
} from '../../../core/store/store.ts';
import { Tables } from '../../../core/store/tables.ts';
import { Copy } from './copy.ts';
import { Link } from './link.ts';
import { Outbox } from './outbox.ts';

type Message =
  | { kind: 'changed' | 'dropped'; sandbox: string }
  | { kind: 'flush' }
  | { kind: 'reset'; sandbox: string; counter: Counter<unknown> }
  | { kind: 'published'; channel: string; message: unknown };

interface Opened {
  copy: Copy;
  usedAt: number;
  /** Until the copy has its rows. */
  opening?: Promise<void>;
}

const PAGE = 500;

/** The store that replicas share. */
export class RedisStore implements Store {
  readonly #limits: StoreLimits;
  readonly #link: Link<Message>;
  readonly #outbox: Outbox;
  readonly #opened = new Map<string, Opened>();
  readonly #listeners = new Map<string, (message: unknown) => void>();

  static async connect(url: string, limits: StoreLimits): Promise<RedisStore> {
    const store = new RedisStore(url, limits);
    try {
      await store.#link.connect();
      await store.open(DEFAULT_SANDBOX);
    } catch (error) {
      await store.close();
      throw error;
    }
    return store;
  }

  private constructor(url: string, limits: StoreLimits) {
    this.#limits = limits;
    this.#link = new Link(url, {
      receive: (message) => this.#receive(message),
      resume: () => this.#resume(),
    });
    this.#outbox = new Outbox(this.#link, limits);
  }

  open(name: string): void | Promise<void> {
    const known = this.#opened.get(name);
    if (known && !isNamed(name)) return known.opening;
    if (known && known.usedAt >= Date.now() - this.#limits.sandboxIdle) {
      known.usedAt = Date.now();
      this.#outbox.touch(name);
      return known.opening;
    }
    const opened: Opened = { copy: new Copy(this.#link, name), usedAt: Date.now() };
    opened.opening = this.#load(name, opened);
    this.#opened.set(name, opened);
    return opened.opening;
  }

  async sandboxes(): Promise<Map<string, number>> {
    await this.#link.broadcast({ kind: 'flush' });
    await this.#dropIdle();
    return this.#usedUntil('+inf');
  }

  async drop(sandbox: string): Promise<void> {
    if (!isNamed(sandbox)) return;
    await this.#link.run('drop', sandbox, [sandbox]);
    await this.#link.broadcast({ kind: 'dropped', sandbox });
  }

  peek(sandbox: string): State {
    return this.#opened.get(sandbox)?.copy.tables ?? new Tables();
  }

  async read<Result>(sandbox: string, work: (state: State) => Result): Promise<Result> {
    return (await this.#getCopy(sandbox).run(false, work))[0];
  }

  async write<Result>(sandbox: string, work: (draft: Draft) => Result): Promise<Result> {
    if (!this.#opened.has(sandbox)) await this.open(sandbox);
    const [result, mustBroadcast] = await this.#getCopy(sandbox).run(true, work);
    if (mustBroadcast) {
      await this.#link.broadcast({ kind: 'changed', sandbox }).catch((error) => {
        throw new Problem(
          'UNAVAILABLE',
          `${errorMessage(error)} The change is stored, but other replicas may not have it yet.`,
        );
      });
    }
    return result;
  }

  count<Sample>(
    sandbox: string,
    counter: Counter<Sample>,
    key: string,
    describe: () => Sample,
  ): Counted {
    return this.#isGone(sandbox) ? 'new' : this.#outbox.count(sandbox, counter, key, describe);
  }

  async tallies<Sample>(sandbox: string, { name }: Counter<Sample>): Promise<Tally<Sample>[]> {
    await this.#collect();
    const found = await this.#link.run<[string, string, string][]>('tallies', sandbox, [
      `${name}:`,
    ]);
    return found.map(([field, count, sample]) => ({
      key: JSON.parse(field.slice(name.length + 1)),
      count: Number(count),
      sample: parseJson(sample) as Sample,
    }));
  }

  async resetCounter(sandbox: string, counter: Counter<unknown>): Promise<void> {
    await this.#link.broadcast({ kind: 'reset', sandbox, counter });
    await this.#link.run('resetCounter', sandbox, [`${counter.name}:`]);
  }

  append(sandbox: string, entry: LazyEntry): void {
    if (!this.#isGone(sandbox)) this.#outbox.append(sandbox, entry);
  }

  async entries(sandbox: string, last = Infinity): Promise<StoredEntry[]> {
    const texts = await this.#entryTexts(sandbox, last);
    // The batches of replicas overlap in time.
    return texts.map((text) => parseJson(text) as StoredEntry).sort((a, b) => a.time - b.time);
  }

  async entryCount(sandbox: string): Promise<number> {
    await this.#collect();
    return this.#link.run('entryCount', sandbox);
  }

  async removeEntries(sandbox: string, ids?: ReadonlySet<string>): Promise<void> {
    if (ids) {
      const texts = await this.#entryTexts(sandbox, Infinity);
      return this.#link.run(
        'removeEntries',
        sandbox,
        texts.filter((text) => ids.has(JSON.parse(text).id)),
      );
    }
    await this.#link.broadcast({ kind: 'flush' });
    await this.#link.run('clearJournal', sandbox);
  }

  async publish(channel: string, message: unknown): Promise<void> {
    await this.#link.broadcast({ kind: 'published', channel, message });
  }

  subscribe(channel: string, listener: (message: unknown) => void): void {
    this.#listeners.set(channel, listener);
  }

  isAvailable(): boolean {
    return this.#link.isAvailable();
  }

  async close(): Promise<void> {
    await this.#outbox.close();
    this.#link.close();
  }

  /**
   * Makes every replica send its batch. It fails if one cannot, because the counts would be
   * incomplete.
   */
  async #collect(): Promise<void> {
    const failure = await this.#link.broadcast({ kind: 'flush' });
    if (failure) throw new Problem('UNAVAILABLE', failure);
  }

  #isGone(sandbox: string): boolean {
    return isNamed(sandbox) && !this.#opened.has(sandbox);
  }

  #getCopy(sandbox: string): Copy {
    return this.#opened.get(sandbox)?.copy ?? new Copy(this.#link, sandbox);
  }

  async #load(name: string, opened: Opened): Promise<void> {
    try {
      if (isNamed(name)) {
        await this.#dropIdle();
        if (!(await this.#register(name))) throw sandboxLimitProblem(this.#limits);
      }
      await opened.copy.refresh();
      opened.opening = undefined;
    } catch (error) {
      this.#opened.delete(name);
      throw error;
    }
  }

  #register(name: string): Promise<number> {
    return this.#link.run('open', name, [name, Date.now(), this.#limits.maxSandboxes]);
  }

  async #usedUntil(time: number | string): Promise<Map<string, number>> {
    const flat = await this.#link.run<string[]>('usedUntil', DEFAULT_SANDBOX, [time]);
    return new Map(toPairs(flat).map(([name, usedAt]) => [name, Number(usedAt)]));
  }

  async #dropIdle(): Promise<void> {
    const idle = await this.#usedUntil(Date.now() - this.#limits.sandboxIdle);
    await Promise.all([...idle.keys()].map((name) => this.drop(name)));
  }

  async #entryTexts(sandbox: string, last: number): Promise<string[]> {
    await this.#collect();
    const texts: string[] = [];
    // A negative position counts from the end.
    let position = Number.isFinite(last) ? -last : 0;
    let left = Infinity;
    while (left > 0) {
      const [next, remaining, page] = await this.#link.run<[number, number, string[]]>(
        'entries',
        sandbox,
        [position, PAGE],
      );
      position = next;
      left = Math.min(left - PAGE, remaining);
      texts.push(...page);
    }
    return texts;
  }

  async #receive(received: Message): Promise<void> {
    switch (received.kind) {
      case 'changed':
        return this.#opened.get(received.sandbox)?.copy.refresh();
      case 'dropped':
        this.#outbox.forget(received.sandbox);
        // If it is being opened, it has already been created anew.
        if (this.#opened.get(received.sandbox)?.opening) {
          return this.#getCopy(received.sandbox).refresh();
        }
        this.#opened.delete(received.sandbox);
        return;
      case 'reset':
        this.#outbox.forget(received.sandbox, received.counter);
        return this.#outbox.flush();
      case 'flush':
        return this.#outbox.flush();
      case 'published':
        return this.#listeners.get(received.channel)?.(received.message);
    }
  }

  /**
   * A failure here means that the connection is gone again, and this runs again when it is back.
   */
  #resume(): void {
    for (const [name, { copy, usedAt }] of this.#opened) {
      const isInUse = isNamed(name) && usedAt >= Date.now() - this.#limits.sandboxIdle;
      void Promise.allSettled([copy.refresh(true), isInUse && this.#register(name)]);
    }
  }
}
