import { mapLeaves, someLeaf } from '../../base/json.ts';

const isBigInt = (leaf: unknown): boolean => typeof leaf === 'bigint';

export const hasBigInt = (value: unknown): boolean => someLeaf(value, isBigInt);

/**
 * ajv cannot read a `bigint`. While it runs, each one is replaced by a nearby double of its own,
 * and the keywords that need every digit ask for the original.
 */
export class BigIntSubstitutes {
  #originals: Map<unknown, bigint> | undefined;

  /** Calls `use`, which must be synchronous, with a copy of the value that ajv can read. */
  withDoubles<Result>(value: unknown, use: (readable: unknown) => Result): Result {
    if (!hasBigInt(value)) return use(value);
    const originals = new Map<unknown, bigint>();
    const doubles = new Map<bigint, number>();
    const lastTaken = new Map<number, number>();
    const substitute = (original: bigint): number => {
      const rounded = Number(original);
      // Neighbouring integers round to the same double, but each needs a different one.
      let double = lastTaken.get(rounded) ?? rounded;
      while (originals.has(double) && Number.isFinite(double)) double *= 1 + Number.EPSILON;
      lastTaken.set(rounded, double);
      originals.set(double, original);
      doubles.set(original, double);
      return double;
    };
    const readable = mapLeaves(value, (leaf) =>
      typeof leaf === 'bigint' ? (doubles.get(leaf) ?? substitute(leaf)) : leaf,
    );
    this.#originals = originals;
    try {
      return use(readable);
    } finally {
      this.#originals = undefined;
    }
  }

  /** Returns the value with each substitute turned back into its `bigint`. */
  restore(value: unknown): unknown {
    const originals = this.#originals;
    return originals ? mapLeaves(value, (leaf) => originals.get(leaf) ?? leaf) : value;
  }
}
