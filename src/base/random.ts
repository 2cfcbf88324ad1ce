/** Derives a new 32-bit seed from a seed and a salt. Similar inputs give unrelated results. */
export function mixSeed(seed: number, salt: number): number {
  let bits = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad) + Math.imul(salt + 1, 0x9e3779b9);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  bits = Math.imul(bits ^ (bits >>> 13), 0x85ebca6b);
  return bits ^ (bits >>> 16);
}

/** Hashes text to a 32-bit seed with FNV-1a. It is not a cryptographic hash. */
export function hashText(text: string, seed = 0): number {
  let hash = seed ^ 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return mixSeed(hash, text.length);
}

/**
 * A seeded source of random numbers. Each generated value has its own, seeded by its path in the
 * body, so that adding a property does not change the other values.
 */
export class Random {
  readonly #seed: number;
  #counter = 0;

  constructor(seed: number) {
    this.#seed = seed;
  }

  /** Returns a number from 0 up to, but not including, 1. */
  next(): number {
    return (mixSeed(this.#seed, this.#counter++) >>> 0) / 2 ** 32;
  }

  /** Returns an integer from `min` to `max`, both included. */
  int(min: number, max: number): number {
    return min + Math.floor(this.next() * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<Item>(items: ArrayLike<Item>): Item {
    return items[Math.floor(this.next() * items.length)] as Item;
  }

  chars(alphabet: string, length: number): string {
    let text = '';
    for (let i = 0; i < length; i++) text += alphabet[Math.floor(this.next() * alphabet.length)];
    return text;
  }
}

export const DIGITS = '0123456789';
export const HEX = `${DIGITS}abcdef`;
export const LOWER_CASE = 'abcdefghijklmnopqrstuvwxyz';
export const UPPER_CASE = LOWER_CASE.toUpperCase();
export const ALPHANUMERIC = LOWER_CASE + UPPER_CASE + DIGITS;
