import { encodeUtf8 } from '../../base/bytes.ts';
import { decodeText, refuseForeignEncoding } from '../../base/documents/decode.ts';
import { type Document, parseDocument } from '../../base/documents/document.ts';
import { repairJson } from './java/lenient-json.ts';

/** A file of stubs, or the body of an admin request, before any format has read it. */
export interface StubFile {
  document: Document;
  /** The text that the document was parsed from. */
  text: string;
  /** The line from which on the file was not read, because its JSON had ended. */
  ignoredLine?: number;
}

export const isYamlName = (name: string): boolean => /\.ya?ml$/i.test(name);

const STARTS_LIKE_JSON = /^\s*(\/[/*]|[{[])/;

/** Throws an InputError if the bytes are neither JSON nor YAML. */
export function parseStubFile(name: string, bytes: Uint8Array): StubFile {
  refuseForeignEncoding(name, bytes);
  const source = decodeText(bytes);
  if (isYamlName(name) || !STARTS_LIKE_JSON.test(source)) {
    return { document: parseDocument(name, bytes), text: source };
  }
  const { json, ignoredLine } = repairJson(source);
  return { document: parseDocument(name, encodeUtf8(json)), text: json, ignoredLine };
}
