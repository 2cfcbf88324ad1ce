// `$dynamicRef` makes a schema a template: the outermost schema that was entered on the way to it,
// and that has a `$dynamicAnchor` of that name, fills it in (JSON Schema 2020-12, section 8.2.3.2).
import { asObject, asString, isObject, type JsonObject } from '../../base/json.ts';
import { childSource } from '../../base/source.ts';
import type { Located } from './schema-set.ts';

/** The anchors that are bound at one place. Equal scopes are the same object. */
export class DynamicScope {
  readonly anchors: ReadonlyMap<string, Located>;
  readonly #inner = new Map<JsonObject, DynamicScope>();

  constructor(anchors: ReadonlyMap<string, Located> = new Map()) {
    this.anchors = anchors;
  }

  /** Returns the scope inside a schema. An anchor that is bound already stays as it is. */
  enter(schema: Located<JsonObject>): DynamicScope {
    const { value, source } = schema;
    if (value.$defs === undefined && value.$dynamicAnchor === undefined) return this;
    let inner = this.#inner.get(value);
    if (inner) return inner;
    const definitions = Object.entries(asObject(value.$defs)).map(([key, definition]) => ({
      value: definition,
      source: childSource(source, '$defs', key),
    }));
    const anchors = new Map(this.anchors);
    for (const candidate of [schema, ...definitions]) {
      const name = asString(asObject(candidate.value).$dynamicAnchor);
      if (name !== undefined && !anchors.has(name)) anchors.set(name, candidate);
    }
    inner = anchors.size > this.anchors.size ? new DynamicScope(anchors) : this;
    this.#inner.set(value, inner);
    return inner;
  }

  /** Returns the schema that this scope binds to a `$dynamicRef`. */
  lookUp({ $ref, $dynamicRef }: JsonObject): Located | undefined {
    if ($ref !== undefined || typeof $dynamicRef !== 'string') return undefined;
    return this.anchors.get($dynamicRef.slice($dynamicRef.indexOf('#') + 1));
  }
}

type Resolve = (reference: string, from: Located<JsonObject>) => Located | undefined;

/**
 * Creates a test of whether a schema leads to a `$dynamicRef`. Only such a schema needs a copy for
 * each scope. All others are shared, which keeps the graph small.
 */
export function createTemplateTest(resolve: Resolve): (schema: Located<JsonObject>) => boolean {
  const known = new Map<unknown, boolean>();
  return (schema) => {
    const answer = known.get(schema.value);
    if (answer !== undefined) return answer;
    const visited = new Set<unknown>();
    const pending: Located[] = [schema];
    for (const { value, source } of pending) {
      if (typeof value !== 'object' || value === null) continue;
      if (visited.has(value) || known.get(value) === false) continue;
      visited.add(value);
      if (isObject(value) && typeof value.$dynamicRef === 'string') {
        known.set(schema.value, true);
        return true;
      }
      for (const [key, child] of Object.entries(value)) {
        if (key === '$ref' && typeof child === 'string') {
          const target = resolve(child, { value: value as JsonObject, source });
          if (target) pending.push(target);
        } else if (key !== 'example' && key !== 'examples') {
          pending.push({ value: child, source: childSource(source, key) });
        }
      }
    }
    for (const value of visited) known.set(value, false);
    return false;
  };
}
