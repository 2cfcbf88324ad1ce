import { findNodeAtLocation, type ParseError, parseTree } from 'jsonc-parser';
import { decodeText } from '../contract/files/decode.ts';
import { type Document, parseDocument } from '../contract/files/document.ts';
import { asObject, isObject } from '../http/json.ts';
import { lazy } from '../schema/memo.ts';
import { sourceAt, specPlaceOf } from '../schema/source.ts';
import { MappingFault } from './fields.ts';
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
  const requote = (inner: string): string =>
    `"${inner.replace(/\\.|"/g, (token) => (token === "\\'" ? "'" : token === '"' ? '\\"' : token))}"`;
  return text.replace(STRING_OR_COMMENT, (token, single?: string) => (single === undefined ? token : requote(single)));
}

const compact = (json: string): string =>
  json
    .replace(/("(?:[^"\\]|\\.)*")|\s+|\/\/.*|\/\*[\s\S]*?\*\//g, '$1')
    .replace(/("(?:[^"\\]|\\.)*")|,(?=[\]}])/g, '$1');

/** Reads one mapping or `{"mappings": […]}`. Throws an InputError for what is not JSON. */
export function readMappingText(name: string, bytes: Buffer, isFile: boolean): MappingText {
  const text = withDoubleQuotes(decodeText(bytes));
  const document = parseDocument(name, Buffer.from(text));
  const errors: ParseError[] = [];
  const tree = lazy(() => parseTree(text, errors));
  const rows: MappingText['rows'] = (idFor) => {
    const { value } = document;
    if (!isObject(value)) throw new MappingFault([], 'expected one mapping, or {"mappings": […]}');
    const listed: unknown[] | undefined = Array.isArray(value.mappings) ? value.mappings : undefined;
    return (listed ?? [value]).map((given, i) => {
      const path = listed ? ['mappings', i] : [];
      if (!isObject(given)) throw new MappingFault(path, 'A mapping must be an object');
      const id = String(given.id ?? given.uuid ?? idFor(i));
      const response = asObject(given.response);
      const root = response.jsonBody === undefined ? undefined : tree();
      const node = root && findNodeAtLocation(root, [...path, 'response', 'jsonBody']);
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
      const place = isFile ? specPlaceOf(sourceAt({ file: document, pointer: '' }, ...path)) : undefined;
      return {
        row: {
          mapping,
          jsonText: node && compact(text.slice(node.offset, node.offset + node.length)),
          order: 0,
          place,
        },
        path,
      };
    });
  };
  return { document, rows, hasTrailingComma: () => tree() !== undefined && errors.length > 0 };
}
