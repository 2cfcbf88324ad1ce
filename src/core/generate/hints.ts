import { getOwn, isObject, type JsonObject, setOwn } from '../../base/json.ts';

/** A hint is a value to use if the schema accepts it. These two stand for a part of a value, and the rest is made up. */

export class ObjectHint {
  readonly fields: JsonObject;

  constructor(fields: JsonObject) {
    this.fields = fields;
  }
}

export class ListHint {
  /** The most items that the list may have. */
  readonly most: number;
  readonly each: unknown;

  constructor(most: number, each?: unknown) {
    this.most = most;
    this.each = each;
  }
}

export const isPartial = (hint: unknown): hint is ObjectHint | ListHint =>
  hint instanceof ObjectHint || hint instanceof ListHint;

/** Whether a hint is a value as it stands, with no part left to make. */
export const isWhole = (hint: unknown): boolean =>
  hint !== undefined && !isPartial(hint) && !(Array.isArray(hint) && hint.some(isPartial));

export function hintedFields(hint: unknown): JsonObject | undefined {
  if (hint instanceof ObjectHint) return hint.fields;
  return isObject(hint) && !(hint instanceof ListHint) ? hint : undefined;
}

/** Lays a hint over a finished value, part by part, as far as the result stays valid. */
export function overlay(
  value: unknown,
  hint: unknown,
  isValid: (changed: unknown) => boolean,
): unknown {
  if (hint instanceof ListHint) {
    if (!Array.isArray(value)) return value;
    const items = isValid(value.slice(0, hint.most)) ? value.slice(0, hint.most) : [...value];
    for (const [i, item] of items.entries())
      items[i] = overlay(item, hint.each, (changed) => isValid(items.with(i, changed)));
    return items;
  }
  if (!(hint instanceof ObjectHint)) return isWhole(hint) && isValid(hint) ? hint : value;
  if (!isObject(value)) return value;
  const object = { ...value };
  for (const [name, field] of Object.entries(hint.fields)) {
    const child = overlay(getOwn(object, name), field, (changed) =>
      isValid({ ...object, [name]: changed }),
    );
    if (child !== undefined) setOwn(object, name, child);
  }
  return object;
}
