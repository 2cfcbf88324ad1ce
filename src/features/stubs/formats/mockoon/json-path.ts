// Mockoon reads JSONPath as JavaScript's jsonpath-plus does. This puts such paths in Jayway's
// terms.

import { compileJsonPath } from '../../java/json-path.ts';

/** Strings are matched only to skip them. */
const STRING = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const MATCH_CALL = String.raw`\.match\(\/(?<pattern>(?:[^/\\]|\\.)*)\/(?<flags>[a-z]*)\)`;
const BARE_NAME = String.raw`\[(?<name>[A-Za-z_][\w.-]*)\]`;
const SPELLING = new RegExp(`${STRING}|${MATCH_CALL}|${BARE_NAME}`, 'g');
/** In JavaScript a list has the fields `length`, `0`, `1` and so on. */
const LIST_FIELD = new RegExp(
  String.raw`${STRING}|(?<![\s=<>]-?\d+)\.(?<field>length|\d+)(?![\w(-])`,
  'g',
);
const LENGTH_CALL = '.length()';

function respell(path: string): string {
  return path.replace(SPELLING, (token, pattern?: string, flags = '', name?: string) => {
    if (name !== undefined) return `['${name}']`;
    if (pattern === undefined) return token;
    // Jayway's operator must match the whole text, and `match` any part of it.
    return ` =~ /[\\s\\S]*?(?:${pattern})[\\s\\S]*/${flags.replace(/[^ims]/g, '')}`;
  });
}

function useListFields(path: string): string {
  return path.replace(LIST_FIELD, (token, field?: string) => {
    if (field === undefined) return token;
    return field === 'length' ? LENGTH_CALL : `[${field}]`;
  });
}

/** Only a list and a text have a length. Jayway's function would count an object's fields too. */
function readLengths(data: unknown, parentPath: string): unknown {
  const jsonPath = compileJsonPath(parentPath);
  const parents = jsonPath.select(data).map(({ value }) => value);
  const lengths = parents.flatMap((value) =>
    Array.isArray(value) || typeof value === 'string' ? value.length : [],
  );
  const isSingle = jsonPath.read(data) === parents[0];
  return isSingle || lengths.length === 0 ? lengths[0] : lengths;
}

function read(data: unknown, path: string): unknown {
  try {
    if (path.endsWith(LENGTH_CALL)) return readLengths(data, path.slice(0, -LENGTH_CALL.length));
    const jsonPath = compileJsonPath(path);
    return jsonPath.select(data).length === 0 ? undefined : jsonPath.read(data);
  } catch {
    // Mockoon takes a path that it cannot read as one that finds nothing.
    return undefined;
  }
}

/** One result is given by itself, and none as undefined. */
export function getByJsonPath(data: unknown, written: string): unknown {
  const path = respell(written);
  const found = read(data, path);
  if (found !== undefined) return found;
  // An object may have a field named `length` or `0`, so the list's fields are tried second.
  const listPath = useListFields(path);
  return listPath === path ? undefined : read(data, listPath);
}
