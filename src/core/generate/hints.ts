// A hint is a value that the generator uses if the schema accepts it, such as an id from the
// request's path. ObjectHint and ListHint give only a part of a value, and the rest is generated.
import { getOwn, isObject, type JsonObject, setOwn } from '../../base/json.ts';

export class ObjectHint {
  /** A hint for each of some properties. */
  readonly fields: JsonObject;

  constructor(fields: JsonObject) {
    this.fields = fields;
  }
}

export class ListHint {
  readonly maxItems: number;
  /** The hint for every item. */
  readonly itemHint: unknown;

  constructor(maxItems: number, itemHint?: unknown) {
    this.maxItems = maxItems;
    this.itemHint = itemHint;
  }
}

export const isPartialHint = (hint: unknown): hint is ObjectHint | ListHint =>
  hint instanceof ObjectHint || hint instanceof ListHint;

/** Whether a hint is a finished value, with no part left to generate. */
export function isCompleteHint(hint: unknown): boolean {
  if (hint === undefined || isPartialHint(hint)) return false;
  return !(Array.isArray(hint) && hint.some(isPartialHint));
}

export function getFieldHints(hint: unknown): JsonObject | undefined {
  if (hint instanceof ObjectHint) return hint.fields;
  return isObject(hint) && !(hint instanceof ListHint) ? hint : undefined;
}

export function getItemHint(hint: unknown, index: number): unknown {
  if (Array.isArray(hint)) return hint[index];
  return hint instanceof ListHint ? hint.itemHint : undefined;
}

type IsValid = (changed: unknown) => boolean;

function applyListHint(array: unknown[], hint: ListHint, isValid: IsValid): unknown[] {
  const shortened = array.slice(0, hint.maxItems);
  const items = isValid(shortened) ? shortened : [...array];
  for (const [i, item] of items.entries()) {
    items[i] = applyHint(item, hint.itemHint, (changed) => isValid(items.with(i, changed)));
  }
  return items;
}

function applyObjectHint(original: JsonObject, hint: ObjectHint, isValid: IsValid): JsonObject {
  const object = { ...original };
  for (const [name, fieldHint] of Object.entries(hint.fields)) {
    const isValidField: IsValid = (changed) => isValid({ ...object, [name]: changed });
    const field = applyHint(getOwn(object, name), fieldHint, isValidField);
    if (field !== undefined) setOwn(object, name, field);
  }
  return object;
}

/** Applies a hint to a copy of a finished value, and skips the parts that would make it invalid. */
export function applyHint(value: unknown, hint: unknown, isValid: IsValid): unknown {
  if (hint instanceof ListHint) {
    return Array.isArray(value) ? applyListHint(value, hint, isValid) : value;
  }
  if (hint instanceof ObjectHint) {
    return isObject(value) ? applyObjectHint(value, hint, isValid) : value;
  }
  return isCompleteHint(hint) && isValid(hint) ? hint : value;
}
