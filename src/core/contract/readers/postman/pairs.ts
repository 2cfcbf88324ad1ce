import { asArray, isObject, stringifyJson } from '../../../../base/json.ts';

export interface Pair {
  key: string;
  value: string;
  isDisabled: boolean;
  isFile: boolean;
}

/** Files that were written by hand or by other tools have numbers and objects in place of text. */
export function toValueText(value: unknown): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'object' ? stringifyJson(value) : String(value);
}

function parseHeaderLine(line: string): { key?: string; value?: string } {
  const [, key, value] = /^([^:]+):(.*)/.exec(line.trim()) ?? [];
  return { key, value: value?.trim() };
}

function listEntries(declared: unknown): unknown[] {
  // Headers may be one block of text, and version 2.0 has the settings of `auth` in an object.
  if (typeof declared === 'string') return declared.split('\n');
  if (isObject(declared)) return Object.entries(declared).map(([key, value]) => ({ key, value }));
  return asArray(declared);
}

/** Reads a list of `{key, value}`, with its disabled entries. */
export function readAllPairs(declared: unknown): Pair[] {
  return listEntries(declared)
    .map((entry) => (typeof entry === 'string' ? parseHeaderLine(entry) : entry))
    .flatMap((entry: unknown) => (isObject(entry) ? [entry] : []))
    .map((entry) => ({
      // In version 2.0, a variable may have only an `id`.
      key: toValueText(entry.key ?? entry.id),
      value: toValueText(entry.value),
      isDisabled: entry.disabled === true || entry.enabled === false,
      isFile: entry.type === 'file',
    }))
    .filter(({ key }) => key !== '');
}

export const readPairs = (declared: unknown): Pair[] =>
  readAllPairs(declared).filter(({ isDisabled }) => !isDisabled);

export const findValue = (pairs: Pair[], key: string): string | undefined =>
  pairs.find((pair) => pair.key.toLowerCase() === key.toLowerCase())?.value;
