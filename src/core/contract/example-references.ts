// OpenAPI says that an example is literal data. But bundlers and Prism replace a `$ref` in one, and
// so many specs rely on that.
import { getSpelling, setSpelling } from '../../base/documents/spellings.ts';
import { asObject, asString, isObject, type JsonObject, setOwn } from '../../base/json.ts';
import { childSource, type Warn } from '../../base/source.ts';
import type { Located } from '../schema/schema-set.ts';
import type { DocumentSet } from './document-set.ts';
import { namesFile } from './referenced-files.ts';

const SCHEMA_POINTER = /^(\/components\/schemas|\/definitions)\/[^/]+$/;
const EXAMPLE_OBJECT_KEY = /^(summary|description|value|dataValue|x-.*)$/;
/** References to references multiply, as YAML's aliases do. */
const MAX_REFERENCES = 10_000;

class UnusableExample extends Error {}

/** A `$ref` may point at an Example Object, which wraps the value that is meant. */
function unwrapExampleObject(target: Located): Located {
  const { value, source } = target;
  if (!isObject(value)) return target;
  const key = ['value', 'dataValue'].find((candidate) => value[candidate] !== undefined);
  if (!key || !Object.keys(value).every((name) => EXAMPLE_OBJECT_KEY.test(name))) return target;
  // `{ "value": […] }` by itself is also how OData writes a list.
  const isExampleObject = /\/examples\/[^/]+$/.test(source.pointer) || 'summary' in value;
  return isExampleObject ? { value: value[key], source: childSource(source, key) } : target;
}

class ExampleResolver {
  readonly #files: DocumentSet;
  readonly #enclosing = new Set<object>();
  #referenceCount = 0;

  constructor(files: DocumentSet) {
    this.#files = files;
  }

  /** Returns the same value if it has no reference, and otherwise a copy. */
  resolve(part: Located): unknown {
    const { value } = part;
    if (typeof value !== 'object' || value === null) return value;
    if (this.#enclosing.has(value)) throw new UnusableExample('It contains itself.');
    this.#enclosing.add(value);
    const reference = asString(asObject(value).$ref);
    const target = reference === undefined ? undefined : this.#findTarget(reference, part);
    const own = this.#resolveChildren(part);
    const resolved = target ? withSiblings(this.resolve(target), own as JsonObject) : own;
    this.#enclosing.delete(value);
    return resolved;
  }

  /** Returns undefined for a `$ref` that is data. */
  #findTarget(reference: string, { source }: Located): Located | undefined {
    if (reference[0] !== '#' && !namesFile(reference)) return undefined;
    if (++this.#referenceCount > MAX_REFERENCES) {
      throw new UnusableExample(`It has more than ${MAX_REFERENCES} references.`);
    }
    const target = this.#files.lookUp(reference, source);
    if (typeof target === 'string') {
      // An example may itself be a JSON Schema, with references into its own definitions.
      if (reference[0] === '#' && !reference.startsWith('#/components/')) return undefined;
      throw new UnusableExample(`The target of $ref "${reference}" is missing. ${target}`);
    }
    if (!SCHEMA_POINTER.test(target.source.pointer)) return unwrapExampleObject(target);
    const example = isObject(target.value) ? target.value.example : undefined;
    if (example === undefined)
      throw new UnusableExample(`"${reference}" is a schema, not a value.`);
    return { value: example, source: childSource(target.source, 'example') };
  }

  #resolveChildren({ value, source }: Located): unknown {
    const container = value as JsonObject;
    let copy: JsonObject | undefined;
    for (const [key, child] of Object.entries(container)) {
      if (typeof child !== 'object' || child === null) continue;
      const resolved = this.resolve({ value: child, source: childSource(source, key) });
      if (resolved === child) continue;
      copy ??= copyWithSpellings(container);
      setOwn(copy, key, resolved);
    }
    return copy ?? container;
  }
}

/** As in a bundler, the keys beside a `$ref` are added to its target. */
function withSiblings(target: unknown, reference: JsonObject): unknown {
  const siblings = Object.keys(reference).filter((key) => key !== '$ref');
  if (!isObject(target) || siblings.length === 0) return target;
  const merged = copyWithSpellings(target);
  for (const key of siblings) {
    setOwn(merged, key, reference[key]);
    setSpelling(merged, key, getSpelling(reference, key));
  }
  return merged;
}

function copyWithSpellings(container: JsonObject): JsonObject {
  const copy = Array.isArray(container) ? [...container] : { ...container };
  for (const key in container) setSpelling(copy, key, getSpelling(container, key));
  return copy as JsonObject;
}

/** Returns an example with its `$ref`s replaced. If that fails, it warns and returns undefined. */
export function resolveExample(example: Located, files: DocumentSet, warn: Warn): unknown {
  try {
    return new ExampleResolver(files).resolve(example);
  } catch (error) {
    if (!(error instanceof UnusableExample)) throw error;
    warn(example.source, `This example is skipped. ${error.message}`, 'harmless');
    return undefined;
  }
}
