import { decodeLatin1, encodeUtf8, fromBase64 } from '../../base/bytes.ts';
import { asString } from '../../base/json.ts';

/** The first bytes of PNG, JPEG, GIF, PDF, ZIP and SVG. */
const FILE_SIGNATURES = ['\x89PNG', '\xff\xd8\xff', 'GIF8', '%PDF', 'PK\x03', '<svg', '<?xml'];

/**
 * Returns the file that an example holds, as text or in base64. Other text, such as "(binary)",
 * only stands for a file.
 */
export function readFileExample(value: unknown): Uint8Array | undefined {
  const text = asString(value) ?? '';
  if (/^\s*<(svg|\?xml|!)|^%PDF/.test(text)) return encodeUtf8(text);
  const base64 = text.replace(/^data:[^,]*;base64,|\s/g, '');
  if (!/^[\w+/-]+=*$/.test(base64)) return undefined;
  const bytes = fromBase64(base64);
  const start = decodeLatin1(bytes.subarray(0, 8));
  return FILE_SIGNATURES.some((signature) => start.startsWith(signature)) ? bytes : undefined;
}
