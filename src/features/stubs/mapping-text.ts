import { type JSONPath, visit } from 'jsonc-parser';
import { encodeUtf8 } from '../../base/bytes.ts';
import { decodeText, refuseForeignEncoding } from '../../base/documents/decode.ts';
import { type Document, parseDocument } from '../../base/documents/document.ts';
import { MappingError } from '../../base/fields.ts';
import { asObject, isObject, tryParseJson } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import type { StubRow } from './stub.ts';

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'((?:[^'\\\n]|\\.)*)'|\/\/.*|\/\*[\s\S]*?\*\//g;

export interface MappingText {
  document: Document;
  hasTrailingComma(): boolean;
  /** Each mapping, with its path in the document. It gets an id from `idFor` if it has none. */
  rows(idFor: (index: number) => string): { row: StubRow; path: (string | number)[] }[];
}

/** WireMock reads single quotes too. They become double ones, on the same lines. */
function withDoubleQuotes(text: string): string {
  // The pattern below runs out of stack on a very long string, such as a recorded body.
  if (tryParseJson(text) !== undefined) return text;
  const requote = (inner: string): string =>
    `"${inner.replace(/\\.|"/g, (token) => (token === "\\'" ? "'" : token === '"' ? '\\"' : token))}"`;
  return text.replace(STRING_OR_COMMENT, (token, single?: string) =>
    single === undefined ? token : requote(single),
  );
}

const compact = (json: string): string =>
  json
    .replace(/("(?:[^"\\]|\\.)*")|\s+|\/\/.*|\/\*[\s\S]*?\*\//g, '$1')
    .replace(/("(?:[^"\\]|\\.)*")|,(?=[\]}])/g, '$1');

/** Where the mappings and their `jsonBody`s stand, each by the path of its mapping. */
interface Places {
  lines: Map<string, number>;
  jsonBodies: Map<string, string>;
  isStrict: boolean;
}

/** One pass that keeps nothing else, because a tree of a large file takes forty times its size. */
function findPlaces(text: string): Places {
  const places: Places = { lines: new Map(), jsonBodies: new Map(), isStrict: true };
  let [depth, key] = [0, ''];
  let body: { mapping: string; start: number; depth: number } | undefined;
  const begin = (start: number, line: number, pathOf: () => JSONPath): void => {
    const path = depth <= 2 || (depth === 4 && key === 'jsonBody') ? pathOf().join('/') : '-';
    if (/^(mappings\/\d+)?$/.test(path)) places.lines.set(path, line + 1);
    const found = /^(?:(mappings\/\d+)\/)?response\/jsonBody$/.exec(path);
    if (found) body = { mapping: found[1] ?? '', start, depth };
    depth++;
  };
  const end = (offset: number, length: number): void => {
    if (--depth !== body?.depth) return;
    places.jsonBodies.set(body.mapping, compact(text.slice(body.start, offset + length)));
    body = undefined;
  };
  visit(text, {
    onObjectProperty: (name) => {
      key = name;
    },
    onObjectBegin: (offset, _length, line, _column, pathOf) => begin(offset, line, pathOf),
    onArrayBegin: (offset, _length, line, _column, pathOf) => begin(offset, line, pathOf),
    onLiteralValue: (_value, offset, length, line, _column, pathOf) => {
      begin(offset, line, pathOf);
      end(offset, length);
    },
    onObjectEnd: end,
    onArrayEnd: end,
    onError: () => {
      places.isStrict = false;
    },
  });
  return places;
}

/** Reads one mapping or `{"mappings": […]}`. Throws an InputError for what is not JSON. */
export function readMappingText(name: string, bytes: Uint8Array, isFile: boolean): MappingText {
  refuseForeignEncoding(name, bytes);
  const text = withDoubleQuotes(decodeText(bytes));
  const document = parseDocument(name, encodeUtf8(text));
  const places = lazy(() => findPlaces(text));
  const rows: MappingText['rows'] = (idFor) => {
    const { value } = document;
    if (!isObject(value)) throw new MappingError([], 'expected one mapping, or {"mappings": […]}');
    const listed: unknown[] | undefined = Array.isArray(value.mappings)
      ? value.mappings
      : undefined;
    return (listed ?? [value]).map((given, i) => {
      const path = listed ? ['mappings', i] : [];
      if (!isObject(given)) throw new MappingError(path, 'A mapping must be an object');
      const id = String(given.id ?? given.uuid ?? idFor(i));
      const response = asObject(given.response);
      const priority = given.priority === undefined ? undefined : Number(given.priority);
      const mapping = {
        ...given,
        id,
        uuid: id,
        priority,
        response: isObject(given.response ?? {})
          ? { ...response, status: Number(response.status ?? 200) }
          : given.response,
      };
      const jsonText =
        response.jsonBody === undefined ? undefined : places().jsonBodies.get(path.join('/'));
      const place = isFile
        ? { file: name, line: places().lines.get(path.join('/')) ?? 1 }
        : undefined;
      return { row: { mapping, jsonText, order: 0, place }, path };
    });
  };
  return { document, rows, hasTrailingComma: () => !places().isStrict };
}
