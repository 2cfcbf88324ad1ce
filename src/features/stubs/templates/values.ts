import { getOwn, isObject, stringifyJson } from '../../../base/json.ts';

/** Printable as one text, and yet a list or a map: `request.path`, or a header with several values. */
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

/** An object or a list from `jsonPath`, which prints as JSON. Any other prints as Java's maps and lists do. */
class Json {
  readonly value: object;

  constructor(value: object) {
    this.value = value;
  }
}

/** A time with the way in which it is to be written. */
export class Moment extends Composite {
  readonly time: number;

  constructor(time: number, text: string) {
    super(text);
    this.time = time;
  }
}

export const several = (values: readonly string[]): Composite =>
  new Composite(values[0] ?? '', values);
export const asJson = (value: unknown): unknown =>
  typeof value === 'object' && value !== null ? new Json(value) : value;

/** The plain data in a value. */
export function dataOf(value: unknown): unknown {
  if (value instanceof Composite)
    return value.items.length > 1 && value.text === value.items[0] ? value.items : value.text;
  if (value instanceof Json) return value.value;
  if (Array.isArray(value)) return value.map(dataOf);
  return isObject(value)
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, dataOf(item)]))
    : value;
}

/** As Jackson indents: lists stay on their line. */
export function prettyJson(value: unknown, indent = ''): string {
  if (Array.isArray(value))
    return value.length === 0
      ? '[ ]'
      : `[ ${value.map((item) => prettyJson(item, indent)).join(', ')} ]`;
  if (!isObject(value)) return stringifyJson(value ?? null);
  const lines = Object.entries(value).map(
    ([key, item]) => `\n${indent}  ${JSON.stringify(key)} : ${prettyJson(item, `${indent}  `)}`,
  );
  return lines.length === 0 ? '{ }' : `{${lines.join(',')}\n${indent}}`;
}

export function print(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (value instanceof Composite) return value.text;
  if (value instanceof Json)
    return Array.isArray(value.value) ? stringifyJson(value.value) : prettyJson(value.value);
  if (Array.isArray(value)) return `[${value.map(print).join(', ')}]`;
  return isObject(value)
    ? `{${Object.entries(value)
        .map(([key, item]) => `${key}=${print(item)}`)
        .join(', ')}}`
    : String(value);
}

/** Only a value's own data can be reached, never a prototype or a function. */
export function lookUp(holder: unknown, key: string): unknown {
  if (holder instanceof Json) return asJson(lookUp(holder.value, key));
  if (holder instanceof Composite) return getOwn(holder.named, key) ?? lookUp(holder.items, key);
  if (Array.isArray(holder))
    return key === 'size' || key === 'length'
      ? holder.length
      : holder.at(
          key === 'first' ? 0 : key === 'last' ? -1 : /^-?\d+$/.test(key) ? Number(key) : Infinity,
        );
  return holder instanceof Map
    ? holder.get(key.toLowerCase())?.[1]
    : isObject(holder)
      ? getOwn(holder, key)
      : undefined;
}

/** What `each` goes through. A Map holds headers, by their names in lower case. */
export function entriesOf(value: unknown): [string | number, unknown][] {
  if (value instanceof Json)
    return entriesOf(value.value).map(([key, item]) => [key, asJson(item)]);
  if (value instanceof Composite) return [...value.items.entries()];
  if (value instanceof Map) return [...value.values()];
  return Array.isArray(value) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
}

export const itemsOf = (value: unknown): unknown[] => entriesOf(value).map(([, item]) => item);

export function isTruthy(value: unknown): boolean {
  const data = value instanceof Json ? value.value : value;
  return Array.isArray(data) ? data.length > 0 : Boolean(data);
}

/** One use of a helper. */
export interface Call {
  args: unknown[];
  hash: Record<string, unknown>;
  /** Renders the block, if the helper has one, with a new context if given. */
  block?: (context?: unknown, data?: Record<string, unknown>, parameters?: unknown[]) => string;
  inverse(): string;
  /** What `assign` and its kin have set. */
  variables: Map<string, unknown>;
}

export type Helper = (call: Call) => unknown;

/** The text that a helper works on: its block, else its first argument. */
export const subjectOf = ({ block, args }: Call): string => (block ? block() : print(args[0]));

/** Sets a variable and prints nothing if the helper was given a name, else gives the value. */
export function giveOrAssign({ variables }: Call, name: unknown, value: unknown): unknown {
  if (name === undefined) return value;
  variables.set(print(name), value);
  return undefined;
}
