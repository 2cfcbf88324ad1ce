import { getOwn, type JsonObject } from '../../base/json.ts';
import { didYouMean } from '../../base/nearest.ts';
import { childSource, type Source, splitPointer } from '../../base/source.ts';
import type { Located } from '../schema/schema-set.ts';

const MAX_HOPS = 8;

type LookUp = (reference: string, from: Source) => Located | string;

const asContainer = (value: unknown): JsonObject =>
  typeof value === 'object' && value !== null ? (value as JsonObject) : {};

/**
 * Returns the value at a JSON pointer, or a sentence that says why there is none. With `lookUp`,
 * the pointer may lead through a `$ref`, as when all of `components/schemas` is in another file.
 */
export function descend(root: Located, pointer: string, lookUp?: LookUp): Located | string {
  let current = root;
  for (const key of pointer === '/' ? [] : splitPointer(pointer)) {
    let parent = asContainer(current.value);
    for (let hops = 0; hops < MAX_HOPS && !Object.hasOwn(parent, key); hops++) {
      if (!lookUp || typeof parent.$ref !== 'string') break;
      const target = lookUp(parent.$ref, current.source);
      if (typeof target === 'string') return target;
      current = target;
      parent = asContainer(target.value);
    }
    const value = getOwn(parent, key);
    if (value === undefined) {
      const suggestion = didYouMean(key, Object.keys(parent));
      return `There is no "${key}" in ${current.source.file.name}.${suggestion}`;
    }
    current = { value, source: childSource(current.source, key) };
  }
  return current;
}
