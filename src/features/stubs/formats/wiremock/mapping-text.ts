import { type JSONPath, visit } from 'jsonc-parser';
import { detectSyntax } from '../../../../base/documents/document.ts';
import { getSpelling, setSpelling } from '../../../../base/documents/spellings.ts';
import { MappingError } from '../../../../base/fields.ts';
import {
  asObject,
  isObject,
  type JsonObject,
  MAX_NESTING,
  nestsDeeperThan,
  tryParseJson,
} from '../../../../base/json.ts';
import { memoize } from '../../../../base/memo.ts';
import type { StubFile } from '../../stub-file.ts';
import type { Mapping } from '../../tables.ts';
import type { ParsedStub } from '../format.ts';
import { quoteScalars, toJsonText } from './yaml-mapping.ts';

/** What parsing loses. The keys are paths such as `mappings/0`, or '' for a lone mapping. */
interface Layout {
  lines: Map<string, number>;
  jsonBodies: Map<string, string>;
  hasSyntaxError: boolean;
}

/** WireMock sends `\u00f6` and `\/` as the characters that they stand for. */
function unescapeString(literal: string): string {
  const value = /\\[u/]/.test(literal) ? tryParseJson(literal) : undefined;
  return value === undefined ? literal : JSON.stringify(value);
}

/** Removes white space, comments, trailing commas and needless escapes. */
function minify(json: string): string {
  return json
    .replace(/("(?:[^"\\]|\\.)*")|\s+|\/\/.*|\/\*[\s\S]*?\*\//g, '$1')
    .replace(/("(?:[^"\\]|\\.)*")|,(?=[\]}])/g, (_, literal = '') => unescapeString(literal));
}

/** Scans the text without building a tree, because a tree takes forty times the file's size. */
const scanLayout = memoize(({ text }: StubFile): Layout => {
  const layout: Layout = { lines: new Map(), jsonBodies: new Map(), hasSyntaxError: false };
  let depth = 0;
  let lastKey = '';
  let openBody: { mappingPath: string; start: number; depth: number } | undefined;

  function beginValue(start: number, line: number, getPath: () => JSONPath): void {
    // Paths are slow to build, so only those that may lead to a mapping or a body are built.
    if (depth <= 2 || (depth === 4 && lastKey === 'jsonBody')) {
      const path = getPath().join('/');
      if (/^(mappings\/\d+)?$/.test(path)) layout.lines.set(path, line + 1);
      const bodyMatch = /^(?:(mappings\/\d+)\/)?response\/jsonBody$/.exec(path);
      if (bodyMatch) openBody = { mappingPath: bodyMatch[1] ?? '', start, depth };
    }
    depth++;
  }

  function endValue(offset: number, length: number): void {
    depth--;
    if (depth !== openBody?.depth) return;
    const json = text.slice(openBody.start, offset + length);
    layout.jsonBodies.set(openBody.mappingPath, minify(json));
    openBody = undefined;
  }

  visit(text, {
    onObjectProperty: (name) => {
      lastKey = name;
    },
    onObjectBegin: (offset, _length, line, _column, getPath) => beginValue(offset, line, getPath),
    onArrayBegin: (offset, _length, line, _column, getPath) => beginValue(offset, line, getPath),
    onLiteralValue: (_value, offset, length, line, _column, getPath) => {
      beginValue(offset, line, getPath);
      endValue(offset, length);
    },
    onObjectEnd: endValue,
    onArrayEnd: endValue,
    onError: () => {
      layout.hasSyntaxError = true;
    },
  });
  return layout;
});

/** Tells whether the text parsed only because mistakes such as a trailing comma are forgiven. */
export function hasSyntaxError(file: StubFile): boolean {
  return scanLayout(file).hasSyntaxError;
}

/** WireMock takes a status that is empty or 0 for a missing one. */
function normalizeStatus(status: unknown): number {
  const number = Number(status ?? 0);
  return number === 0 ? 200 : number;
}

/** `id` and `uuid` are two names for one field, so the later of them counts. */
function readId(given: JsonObject): string | undefined {
  const key = Object.keys(given).findLast(
    (name) => (name === 'id' || name === 'uuid') && (given[name] ?? '') !== '',
  );
  return key && String(given[key]);
}

/** Fills in what WireMock's clients expect to read back. */
function normalizeMapping(given: JsonObject, id: string): Mapping {
  const priority = (given.priority ?? '') === '' ? undefined : Number(given.priority);
  // A response that is not an object is kept, so that compiling it reports the mistake.
  let response: unknown = given.response ?? {};
  if (isObject(response)) {
    const copy: JsonObject = { ...response, status: normalizeStatus(response.status) };
    // A copy does not know that a body was written as `1.50`.
    const spelling = getSpelling(response, 'body');
    if (spelling) setSpelling(copy, 'body', spelling);
    response = copy;
  }
  return { ...given, id, uuid: id, priority, response };
}

/** Reads one mapping or `{"mappings": […]}`. A mapping without an id gets one from `createId`. */
export function parseMappings(
  file: StubFile,
  createId: (index: number) => string,
): (ParsedStub & { line: number })[] {
  const { value } = file.document;
  if (!isObject(value)) throw new MappingError([], 'expected one mapping, or {"mappings": […]}');
  const list: unknown[] | undefined = Array.isArray(value.mappings) ? value.mappings : undefined;
  const isYaml = detectSyntax(file.text) === 'yaml';
  return (list ?? [value]).map((given, index) => {
    const path = list ? ['mappings', index] : [];
    if (!isObject(given)) throw new MappingError(path, 'A mapping must be an object');
    if (isYaml && nestsDeeperThan(given, MAX_NESTING)) {
      throw new MappingError(path, 'The mapping is nested too deeply, or an alias contains itself');
    }
    if (isYaml) quoteScalars(given);
    const mapping = normalizeMapping(given, readId(given) ?? createId(index));
    const response = asObject(given.response);
    const hasJsonBody = response.jsonBody !== undefined;
    const key = path.join('/');
    if (isYaml) {
      const jsonText = hasJsonBody ? toJsonText(response, 'jsonBody') : undefined;
      const line = file.document.findLine(key && `/${key}`) ?? 1;
      return { row: { mapping, jsonText }, path, line };
    }
    const { lines, jsonBodies } = scanLayout(file);
    const jsonText = hasJsonBody ? jsonBodies.get(key) : undefined;
    return { row: { mapping, jsonText }, path, line: lines.get(key) ?? 1 };
  });
}
