// The values that templates work with. They print and behave as they do in WireMock's Java.

import { getOwn, isObject, stringifyJson } from '../../../base/json.ts';

/**
 * A value that prints as one text, but can also be indexed as a list or a map. Examples are
 * `request.path`, and a header with several values.
 */
export class Composite {
  readonly text: string;
  readonly items: readonly unknown[];
  readonly named: Record<string, unknown>;

  constructor(text: string, items: readonly unknown[] = [], named: Record<string, unknown> = {}) {
    this.text = text;
    this.items = items;
    this.named = named;
  }
}

/** A value that prints as one text, but is a list as data. `request.path` is one. */
export class PrintableList extends Composite {}

/** An object or an array from `jsonPath`. It prints as JSON, where others print as in Java. */
class JsonValue {
  readonly value: object;

  constructor(value: object) {
    this.value = value;
  }
}

/** A time that prints in its format, and that other date helpers can still compute with. */
export class FormattedDate extends Composite {
  readonly time: number;
  readonly timeZone: string | undefined;

  constructor(time: number, text: string, timeZone?: string) {
    super(text);
    this.time = time;
    this.timeZone = timeZone;
  }
}

/** Wraps the values of a header or a parameter. The result prints as the first of them. */
export const multiValue = (values: readonly string[]): Composite =>
  new Composite(values[0] ?? '', values);

/** Marks an object or an array so that it prints as JSON. */
export const asJson = (value: unknown): unknown =>
  typeof value === 'object' && value !== null ? new JsonValue(value) : value;

/** Removes this file's wrappers from a value, at any depth. */
export function toPlainData(value: unknown): unknown {
  if (value instanceof PrintableList) return value.items;
  if (value instanceof Composite) {
    const isMultiValued = value.items.length > 1 && value.text === value.items[0];
    return isMultiValued ? value.items : value.text;
  }
  if (value instanceof JsonValue) return value.value;
  if (Array.isArray(value)) return value.map(toPlainData);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toPlainData(item)]));
}

/** Indents as Java's Jackson library does, which starts no new line for the items of an array. */
export function prettyJson(value: unknown, indent = ''): string {
  if (Array.isArray(value)) {
    const items = value.map((item) => prettyJson(item, indent));
    return items.length === 0 ? '[ ]' : `[ ${items.join(', ')} ]`;
  }
  if (!isObject(value)) return stringifyJson(value ?? null);
  const innerIndent = `${indent}  `;
  const lines = Object.entries(value).map(
    ([key, item]) => `${innerIndent}${JSON.stringify(key)} : ${prettyJson(item, innerIndent)}`,
  );
  return lines.length === 0 ? '{ }' : `{\n${lines.join(',\n')}\n${indent}}`;
}

/** Converts a value to a template's output. Lists print as `[a, b]`, and maps as `{a=1}`. */
export function print(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (value instanceof Composite) return value.text;
  if (value instanceof JsonValue) {
    return Array.isArray(value.value) ? stringifyJson(value.value) : prettyJson(value.value);
  }
  if (Array.isArray(value)) return `[${value.map(print).join(', ')}]`;
  if (isObject(value)) {
    const entries = Object.entries(value).map(([key, item]) => `${key}=${print(item)}`);
    return `{${entries.join(', ')}}`;
  }
  return String(value);
}

export const toNumber = (value: unknown): number => Number(print(value));

export const toNumberOr = (value: unknown, fallback: number): number =>
  value === undefined ? fallback : toNumber(value);

/** A template may take a size from the request, so generated lists and texts have a limit. */
export const MAX_GENERATED_LENGTH = 100_000;

export const toLength = (value: unknown, fallback = 0): number =>
  Math.min(toNumberOr(value, fallback), MAX_GENERATED_LENGTH);

function lookUpInArray(items: unknown[], key: string): unknown {
  if (key === 'size' || key === 'length') return items.length;
  if (key === 'first') return items[0];
  if (key === 'last') return items.at(-1);
  return /^-?\d+$/.test(key) ? items.at(Number(key)) : undefined;
}

/** A template can reach only a value's own data, and never a prototype or a function. */
export function lookUp(container: unknown, key: string): unknown {
  if (container instanceof JsonValue) return asJson(lookUp(container.value, key));
  if (container instanceof Composite) {
    // WireMock counts back from the last value, so that -1 is the one before it.
    if (/^-\d+$/.test(key)) return container.items.at(Number(key) - 1);
    return getOwn(container.named, key) ?? lookUp(container.items, key);
  }
  if (Array.isArray(container)) return lookUpInArray(container, key);
  // A Map holds headers. It maps each lower-case name to the original name and the value.
  if (container instanceof Map) return container.get(key.toLowerCase())?.[1];
  return isObject(container) ? getOwn(container, key) : undefined;
}

/** Lists the keys and values that `each` iterates over. */
export function listEntries(value: unknown): [string | number, unknown][] {
  if (value instanceof JsonValue) {
    return listEntries(value.value).map(([key, item]) => [key, asJson(item)]);
  }
  if (value instanceof Composite) return [...value.items.entries()];
  if (value instanceof Map) return [...value.values()];
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : [];
}

export const listItems = (value: unknown): unknown[] => listEntries(value).map(([, item]) => item);

/** Some helpers take their items either as one list, or as separate arguments. */
export function spreadArguments(args: unknown[]): unknown[] {
  const isOneList = args.length === 1 && typeof args[0] === 'object';
  return isOneList ? listItems(args[0]) : args;
}

/** In Handlebars, an empty list is false. */
export function isTruthy(value: unknown): boolean {
  const data = value instanceof JsonValue ? value.value : value;
  return Array.isArray(data) ? data.length > 0 : Boolean(data);
}

/** One use of a helper in a template. */
export interface Call {
  args: unknown[];
  /** The named arguments, such as `format='yyyy'`. */
  hash: Record<string, unknown>;
  /** Renders the helper's block, optionally in a new context. An inline call has no block. */
  block?: (context?: unknown, data?: Record<string, unknown>, parameters?: unknown[]) => string;
  /** Renders the `{{else}}` part of the block. */
  inverse(): string;
  /** The variables that helpers such as `assign` have set. */
  variables: Map<string, unknown>;
  /** The values that start with `@` in the block around the call. */
  data: Record<string, unknown>;
  /** What the format has given the template as its outermost context. */
  model: unknown;
  /** Patterns for the environment variables that a template may read. */
  permittedSystemKeys: readonly string[];
}

export type Helper = (call: Call) => unknown;

/** A helper works on its block if it has one, and otherwise on its first argument. */
export const getInputText = ({ block, args }: Call): string => (block ? block() : print(args[0]));

/** Stores the value and prints nothing if the template names a variable. Otherwise returns it. */
export function assignOrReturn({ variables }: Call, name: unknown, value: unknown): unknown {
  if (name === undefined) return value;
  variables.set(print(name), value);
  return undefined;
}
