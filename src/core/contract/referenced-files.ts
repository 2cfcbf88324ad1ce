import { decodeText } from '../../base/documents/decode.ts';
import type { Document } from '../../base/documents/document.ts';

const TEXT_EXTENSION = /\.(md|markdown|txt|html?|xml|svg|csv|tsv|ndjson|jsonl)$/i;
const DOCUMENT_EXTENSION = /\.(jsonc?|ya?ml)$/i;

/** Bundlers let a `$ref` take a description or an example from a file of plain text. */
export const isTextFile = ({ pathname }: URL): boolean => TEXT_EXTENSION.test(pathname);

export function parseTextFile(name: string, bytes: Uint8Array): Document {
  const value = decodeText(bytes);
  return { name, value, size: value.length, findLine: () => 1, duplicates: () => [] };
}

/**
 * Whether a `$ref` inside an example names a file beside the spec. Any other address is data, as in
 * SCIM, whose resources link to each other with `$ref`. It must not be fetched.
 */
export function namesFile(reference: string): boolean {
  const path = reference.replace(/#.*/s, '');
  if (URL.canParse(path) || path.startsWith('/')) return false;
  return DOCUMENT_EXTENSION.test(path) || TEXT_EXTENSION.test(path);
}
