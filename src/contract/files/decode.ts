import { isUtf8 } from 'node:buffer';

// Node's own `windows-1252` decoder reads these 32 bytes as Latin-1 in several releases.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeBytes(bytes: Buffer): string {
  const [first, second] = bytes;
  const pairs = (): Buffer => Buffer.from(bytes.subarray(0, bytes.length & ~1));
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return pairs().toString('utf16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return pairs().swap16().toString('utf16le');
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
}

/** The text of a file however an editor saved it: UTF-8, UTF-16 or Windows-1252, with any line ending. */
export function decodeText(bytes: Buffer): string {
  let text = decodeBytes(bytes);
  while (text[0] === '\ufeff') text = text.slice(1);
  // Ctrl-Z is the end-of-file mark of old Windows tools.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  return text.includes('\r') ? text.replace(/\r\r\n|\r\n?/g, '\n') : text;
}
