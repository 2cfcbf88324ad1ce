import {
  concatBytes,
  decodeLatin1,
  decodeUtf8,
  encodeLatin1,
  encodeUtf8,
} from '../../base/bytes.ts';
import { toPairs } from '../../base/pairs.ts';
import { parseParameters } from './media-type.ts';
import { getHeader, type HeaderList } from './message.ts';

export interface Part {
  name: string;
  filename?: string;
  headers: HeaderList;
  body: Uint8Array;
}

const MAX_PARTS = 10_000;

function parsePart(latin1: string, needsName: boolean): Part {
  const bytes = encodeLatin1(latin1);
  const end = latin1.indexOf('\r\n\r\n');
  const lines = decodeUtf8(bytes.subarray(0, end < 0 ? bytes.length : end)).split('\r\n');
  const headers = lines.flatMap((line) => {
    const colon = line.indexOf(':');
    return colon > 0 ? [line.slice(0, colon), line.slice(colon + 1).trim()] : [];
  });
  const disposition = parseParameters(getHeader(headers, 'content-disposition') ?? '');
  const name = disposition.get('name') ?? (needsName ? undefined : '');
  if (name === undefined) throw new SyntaxError('a part with no name');
  const filename = disposition.get('filename') ?? disposition.get('filename*');
  return { name, filename, headers, body: bytes.subarray(end < 0 ? bytes.length : end + 4) };
}

/**
 * Splits a multipart body (RFC 2046, section 5.1.1). For a malformed body it throws a SyntaxError
 * whose message completes "found …".
 */
export function parseMultipart(body: Uint8Array, boundary: string, needsNames = true): Part[] {
  const delimiter = `\r\n--${boundary}`;
  // With one character for each byte, the body can be searched as text.
  const padded = `\r\n${decodeLatin1(body)}`;
  const findDelimiter = (from: number): number => {
    let at = padded.indexOf(delimiter, from);
    while (at >= 0) {
      // A line that only starts like the delimiter is data.
      const after = at + delimiter.length;
      if (/^(--|[ \t]*\r\n)/.test(padded.slice(after, after + 16))) return at;
      at = padded.indexOf(delimiter, at + 1);
    }
    return -1;
  };
  const parts: Part[] = [];
  let at = findDelimiter(0);
  while (at >= 0) {
    const start = at + delimiter.length;
    if (padded.startsWith('--', start)) return parts;
    if (parts.length === MAX_PARTS) throw new SyntaxError(`more than ${MAX_PARTS} parts`);
    at = findDelimiter(start);
    if (at >= 0) parts.push(parsePart(padded.slice(start, at), needsNames));
  }
  throw new SyntaxError('no closing boundary');
}

const quote = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;

/** A part whose name is empty gets no Content-Disposition. */
export function formatMultipart(parts: readonly Part[], boundary: string): Uint8Array {
  const pieces = parts.flatMap(({ name, filename, headers, body }) => {
    const file = filename === undefined ? '' : `; filename=${quote(filename)}`;
    let head = `--${boundary}\r\n`;
    if (name !== '') head += `Content-Disposition: form-data; name=${quote(name)}${file}\r\n`;
    for (const [header, value] of toPairs(headers)) head += `${header}: ${value}\r\n`;
    head += '\r\n';
    return [encodeUtf8(head), body, encodeUtf8('\r\n')];
  });
  return concatBytes([...pieces, encodeUtf8(`--${boundary}--\r\n`)]);
}
