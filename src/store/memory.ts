import type { Counter, Store, Tally } from './store.ts';

type Tallies = Map<string, Tally<unknown>>;

/** The store of one process. */
export class MemoryStore implements Store {
  readonly #sandboxes = new Map<string, Map<string, Tallies>>();

  count<Sample>(
    sandbox: string,
    counter: Counter<Sample>,
    key: string,
    describe: () => Sample,
  ): 'new' | 'known' | 'full' {
    const tallies = this.#talliesOf(sandbox, counter);
    const tally = tallies.get(key);
    if (tally) tally.count++;
    else if (tallies.size >= counter.limit) return 'full';
    else tallies.set(key, { key, count: 1, sample: describe() });
    return tally ? 'known' : 'new';
  }

  async tallies<Sample>(sandbox: string, counter: Counter<Sample>): Promise<Tally<Sample>[]> {
    return [...this.#talliesOf(sandbox, counter).values()] as Tally<Sample>[];
  }

  async resetCounter(sandbox: string, counter: Counter<unknown>): Promise<void> {
    this.#talliesOf(sandbox, counter).clear();
  }

  async close(): Promise<void> {}

  #talliesOf(sandbox: string, { name }: Counter<unknown>): Tallies {
    const counters = this.#sandboxes.get(sandbox) ?? new Map<string, Tallies>();
    const tallies = counters.get(name) ?? new Map();
    this.#sandboxes.set(sandbox, counters.set(name, tallies));
    return tallies;
  }
}
