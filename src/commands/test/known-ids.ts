import { isObject, type JsonObject } from '../../base/json.ts';
import { normalizeName, singular, snakeCase } from '../../base/names.ts';
import type { Operation, Parameter } from '../../core/contract/model.ts';
import { templateSegments, templateShape } from './path-templates.ts';

function findField(item: JsonObject, names: string[]): unknown {
  const keys = Object.keys(item).filter(
    (key) => item[key] !== null && typeof item[key] !== 'object',
  );
  const key = names
    .map((name) => keys.find((candidate) => normalizeName(candidate) === name))
    .find((found) => found !== undefined);
  return key === undefined ? undefined : item[key];
}

/** The first item of an answer, with or without an envelope. */
function firstItem(body: unknown, depth = 0): JsonObject | undefined {
  if (Array.isArray(body)) return body.find(isObject);
  if (!isObject(body)) return undefined;
  const hasId = Object.keys(body).some((key) => /^(_?id|uuid)$/i.test(key));
  if (hasId || depth > 1) return body;
  const wrapped = Object.entries(body)
    .filter(([key, value]) => Array.isArray(value) || /^(data|result|item|_embedded)$/.test(key))
    .map(([, value]) => firstItem(value, depth + 1));
  return wrapped.find(Boolean) ?? body;
}

/**
 * Remembers the items that collections answered with, to fill in the parameters of later reads. It
 * may guess wrong.
 */
export class KnownIds {
  readonly #byCollection = new Map<string, JsonObject>();

  /** An item that we made is preferred, because it is sure to exist. */
  learn(operation: Operation, body: unknown): void {
    const shape = templateShape(templateSegments(operation));
    const item = firstItem(body);
    if (item && (operation.method === 'POST' || !this.#byCollection.has(shape))) {
      this.#byCollection.set(shape, item);
    }
  }

  getParameterValue(operation: Operation, { name, in: place }: Parameter): unknown {
    const segments = templateSegments(operation);
    const plain = normalizeName(name);
    const at =
      place === 'path' ? segments.findIndex((segment) => segment.includes(`{${name}}`)) : -1;
    const names = [
      plain,
      snakeCase(name).split('_').at(-1) ?? '',
      'id',
      `${singular(normalizeName(segments[at - 1] ?? ''))}id`,
      'uuid',
      'slug',
      'key',
      'name',
    ];
    const own = at > 0 ? this.#byCollection.get(templateShape(segments.slice(0, at))) : undefined;
    if (own) return findField(own, names);
    // A name such as `bookId` says which collection it means, wherever it stands.
    if (!/.id$/.test(plain)) return undefined;
    for (const [shape, item] of this.#byCollection) {
      const noun = singular(normalizeName(shape.split('/').at(-1) ?? ''));
      const value = findField(item, plain === `${noun}id` ? [plain, 'id'] : [plain]);
      if (value !== undefined) return value;
    }
    return undefined;
  }
}
