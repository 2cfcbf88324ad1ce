import { mapLeaves, someLeaf } from '../../base/json.ts';

const isBigInt = (leaf: unknown): boolean => typeof leaf === 'bigint';

export const hasBigInt = (value: unknown): boolean => someLeaf(value, isBigInt);

/**
 * ajv knows no `bigint`. While it runs, each one is replaced by a nearby double of its own,
 * and the keywords that need every digit ask for the original.
 */
export class StandIns {
  #originals: Map<unknown, bigint> | undefined;

  /** Calls `use`, which must not wait, with a copy of the value that ajv can read. */
  during<Result>(value: unknown, use: (readable: unknown) => Result): Result {
    if (!hasBigInt(value)) return use(value);
    const originals = new Map<unknown, bigint>();
    const doubles = new Map<bigint, number>();
    const lastTaken = new Map<number, number>();
    const standIn = (original: bigint): number => {
      const rounded = Number(original);
      let double = lastTaken.get(rounded) ?? rounded;
      while (originals.has(double) && Number.isFinite(double)) double *= 1 + Number.EPSILON;
      lastTaken.set(rounded, double);
      originals.set(double, original);
      doubles.set(original, double);
      return double;
    };
    const readable = mapLeaves(value, (leaf) =>
      typeof leaf === 'bigint' ? (doubles.get(leaf) ?? standIn(leaf)) : leaf,
    );
    this.#originals = originals;
    try {
      return use(readable);
    } finally {
      this.#originals = undefined;
    }
  }

  original(value: unknown): unknown {
    const originals = this.#originals;
    return originals ? mapLeaves(value, (leaf) => originals.get(leaf) ?? leaf) : value;
  }
}
