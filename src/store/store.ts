export const DEFAULT_SANDBOX = '';

/** Something that has happened, how often, and what it looked like the first time. */
export interface Tally<Sample> {
  key: string;
  count: number;
  sample: Sample;
}

/** A named set of tallies. `Sample` only types it, and must survive JSON. */
export interface Counter<Sample> {
  name: string;
  /** The most keys that it holds. */
  limit: number;
  sample?: Sample;
}

/** Everything that changes at run time, kept apart by sandbox. */
export interface Store {
  /** Never waits. `describe` is called only for a key that is new to this process. */
  count<Sample>(
    sandbox: string,
    counter: Counter<Sample>,
    key: string,
    describe: () => Sample,
  ): 'new' | 'known' | 'full';
  tallies<Sample>(sandbox: string, counter: Counter<Sample>): Promise<Tally<Sample>[]>;
  resetCounter(sandbox: string, counter: Counter<unknown>): Promise<void>;
  close(): Promise<void>;
}
