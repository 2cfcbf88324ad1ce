import { encodeUtf8 } from '../../base/bytes.ts';
import { decodeText, refuseForeignEncoding } from '../../base/documents/decode.ts';
import { type Document, parseDocument } from '../../base/documents/document.ts';
import { tryParseJson } from '../../base/json.ts';

/** A file of stubs, or the body of an admin request, before any format has read it. */
export interface StubFile {
  document: Document;
  /** The text that the document was parsed from. */
  text: string;
}

/** The group captures what is inside a single-quoted string. */
const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'((?:[^'\\\n]|\\.)*)'|\/\/.*|\/\*[\s\S]*?\*\//g;

function doubleQuote(content: string): string {
  const escaped = content.replace(/\\.|"/g, (token) => {
    if (token === "\\'") return "'";
    return token === '"' ? '\\"' : token;
  });
  return `"${escaped}"`;
}

/** WireMock accepts single quotes in JSON. They become double quotes, and no line moves. */
function replaceSingleQuotes(text: string): string {
  // The pattern overflows the stack on a very long string, such as a recorded body.
  if (tryParseJson(text) !== undefined) return text;
  return text.replace(STRING_OR_COMMENT, (token, singleQuoted?: string) =>
    singleQuoted === undefined ? token : doubleQuote(singleQuoted),
  );
}

/** Throws an InputError if the bytes are not JSON. */
export function parseStubFile(name: string, bytes: Uint8Array): StubFile {
  refuseForeignEncoding(name, bytes);
  const text = replaceSingleQuotes(decodeText(bytes));
  return { document: parseDocument(name, encodeUtf8(text)), text };
}
