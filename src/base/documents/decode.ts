import { decodeLatin1, decodeUtf8, decodeUtf16, encodeLatin1, isUtf8 } from '../bytes.ts';
import { InputError } from '../input-error.ts';

// Node's own `windows-1252` decoder reads these 32 bytes as Latin-1 in several releases.
export const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const UTF8_OR_HIGH_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** UTF-16 starts with a byte order mark, or with an ASCII character, one of whose bytes is zero. */
export function detectUtf16([first, second]: Uint8Array): { isBigEndian: boolean } | undefined {
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  return isLittleEndian || isBigEndian ? { isBigEndian } : undefined;
}

function decodeBytes(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  if (utf16) return decodeUtf16(bytes, utf16.isBigEndian);
  if (isUtf8(bytes)) return decodeUtf8(bytes);
  // One stray byte must not garble the rest, so whatever is valid UTF-8 is still read as that.
  return decodeLatin1(bytes).replace(UTF8_OR_HIGH_BYTE, (run) =>
    run.length > 1
      ? decodeUtf8(encodeLatin1(run))
      : (WINDOWS_1252[run.charCodeAt(0) - 0x80] ?? run),
  );
}

/**
 * Throws if a file seems to be in an encoding that `decodeText` would garble. In Windows-1252,
 * three accented letters seldom come in a row, so such a run points to another encoding.
 */
export function refuseForeignEncoding(name: string, bytes: Uint8Array): void {
  const mayBeUtf16 = bytes.subarray(0, 100).includes(0);
  if (mayBeUtf16 || isUtf8(bytes)) return;
  const withoutUtf8 = decodeLatin1(bytes).replace(UTF8_OR_HIGH_BYTE, (run) =>
    run.length > 1 ? '' : run,
  );
  const at = withoutUtf8.search(/[\x80-\xff]{3}/);
  if (at < 0) return;
  const line = withoutUtf8.slice(0, at).split('\n').length;
  throw new InputError(
    `${name}:${line}: this is neither UTF-8 nor Windows-1252. Save the file as UTF-8.`,
  );
}

/** Decodes UTF-8, UTF-16 or Windows-1252, and turns every line ending into `\n`. */
export function decodeText(bytes: Uint8Array): string {
  let text = decodeBytes(bytes);
  while (text[0] === '\ufeff') text = text.slice(1);
  // Ctrl-Z is the end-of-file mark of old Windows tools.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  return text.includes('\r') ? text.replace(/\r\r\n|\r\n?/g, '\n') : text;
}
