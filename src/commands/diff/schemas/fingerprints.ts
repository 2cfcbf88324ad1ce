import { canonicalJson } from '../../../base/json.ts';
import { getOrCreate } from '../../../base/memo.ts';
import { type Rules, Schema } from '../../../core/schema/schema.ts';

/** These keywords do not decide whether a value is valid. */
const ANNOTATIONS: ReadonlySet<string> = new Set([
  'description',
  'examples',
  'exampleKeys',
  'exampleSpellings',
  'default',
  'deprecated',
  'discriminator',
  'xml',
  'faker',
] satisfies (keyof Rules)[]);

/** Gives one number to schemas that are written alike down to a depth, whatever their names. */
export class Fingerprints {
  readonly #numbers = new Map<string, number>();
  readonly #known = new Map<Schema, number[]>();

  get(schema: Schema, depth: number): number {
    if (depth === 0) return 0;
    const byDepth = getOrCreate(this.#known, schema, () => []);
    if (byDepth[depth] === undefined) {
      const keywords = Object.entries(schema.rules)
        .filter(([keyword, value]) => !ANNOTATIONS.has(keyword) && value !== undefined)
        .filter(([keyword, value]) => value !== false || keyword === 'const')
        .map(([keyword, value]) => `${keyword}:${this.#describe(value, depth - 1)}`);
      const text = keywords.sort().join();
      byDepth[depth] = getOrCreate(this.#numbers, text, () => this.#numbers.size + 1);
    }
    return byDepth[depth];
  }

  #describe(value: unknown, depth: number): string {
    if (value instanceof Schema) return `#${this.get(value, depth)}`;
    if (value instanceof Map || Array.isArray(value)) {
      return `[${[...value].map((part) => this.#describe(part, depth)).sort()}]`;
    }
    const isPattern =
      typeof value === 'object' && value !== null && 'regex' in value && 'source' in value;
    return canonicalJson(isPattern ? value.source : value);
  }
}
