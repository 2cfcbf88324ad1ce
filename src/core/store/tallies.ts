import type { Counted, Counter, Tally } from './store.ts';

/** The counters of one sandbox, in memory. */
export class Tallies {
  readonly #counters = new Map<string, Map<string, Tally<unknown>>>();

  count<Sample>(counter: Counter<Sample>, key: string, describe: () => Sample): Counted {
    const tallies = this.of(counter);
    const tally = tallies.get(key);
    if (tally) tally.count++;
    else if (tallies.size >= counter.limit) return 'full';
    else tallies.set(key, { key, count: 1, sample: describe() });
    return tally ? 'known' : 'new';
  }

  of<Sample>({ name }: Counter<Sample>): Map<string, Tally<Sample>> {
    if (!this.#counters.has(name)) this.#counters.set(name, new Map());
    return this.#counters.get(name) as Map<string, Tally<Sample>>;
  }
}
