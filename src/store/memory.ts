import { Problem } from '../http/problem.ts';
import {
  type Counted,
  type Counter,
  type Draft,
  isNamed,
  type SandboxLimits,
  type State,
  type Store,
  type Tally,
} from './store.ts';
import { Tables } from './tables.ts';
import { Tallies } from './tallies.ts';

interface Sandbox {
  tables: Tables;
  tallies: Tallies;
  usedAt: number;
}

const createSandbox = (): Sandbox => ({ tables: new Tables(), tallies: new Tallies(), usedAt: Date.now() });

export function noRoomForSandbox({ maxSandboxes }: SandboxLimits): Problem {
  return new Problem(
    'LIMIT_REACHED',
    `There are ${maxSandboxes} sandboxes already. Delete some, or raise --max-sandboxes.`,
  );
}

/** The store of one process. */
export class MemoryStore implements Store {
  readonly #limits: SandboxLimits;
  readonly #own = new Map<string, Sandbox>();
  /** The least recently used first. */
  readonly #named = new Map<string, Sandbox>();

  constructor(limits: SandboxLimits) {
    this.#limits = limits;
  }

  open(name: string): void {
    if (!isNamed(name)) return;
    this.#dropIdle();
    const sandbox = this.#named.get(name) ?? createSandbox();
    if (!this.#named.delete(name) && this.#named.size >= this.#limits.maxSandboxes)
      throw noRoomForSandbox(this.#limits);
    sandbox.usedAt = Date.now();
    this.#named.set(name, sandbox);
  }

  async sandboxes(): Promise<Map<string, number>> {
    this.#dropIdle();
    return new Map([...this.#named].map(([name, { usedAt }]) => [name, usedAt]));
  }

  async drop(name: string): Promise<void> {
    this.#named.delete(name);
  }

  peek(name: string): State {
    return this.#sandbox(name).tables;
  }

  async read<Result>(name: string, work: (state: State) => Result): Promise<Result> {
    return work(this.#sandbox(name).tables);
  }

  async write<Result>(name: string, work: (draft: Draft) => Result): Promise<Result> {
    return work(this.#sandbox(name).tables);
  }

  count<Sample>(name: string, counter: Counter<Sample>, key: string, describe: () => Sample): Counted {
    return this.#sandbox(name).tallies.count(counter, key, describe);
  }

  async tallies<Sample>(name: string, counter: Counter<Sample>): Promise<Tally<Sample>[]> {
    return [...this.#sandbox(name).tallies.of(counter).values()];
  }

  async resetCounter(name: string, counter: Counter<unknown>): Promise<void> {
    this.#sandbox(name).tallies.of(counter).clear();
  }

  async close(): Promise<void> {}

  /** A request that outlives its sandbox finishes in one that nobody keeps. */
  #sandbox(name: string): Sandbox {
    if (isNamed(name)) return this.#named.get(name) ?? createSandbox();
    if (!this.#own.has(name)) this.#own.set(name, createSandbox());
    return this.#own.get(name) as Sandbox;
  }

  #dropIdle(): void {
    const oldest = Date.now() - this.#limits.sandboxIdle;
    for (const [name, { usedAt }] of this.#named) {
      if (usedAt >= oldest) break;
      void this.drop(name);
    }
  }
}
