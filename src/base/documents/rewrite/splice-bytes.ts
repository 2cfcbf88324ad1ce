// Edits are planned on a file's decoded text, and made on its bytes. So its encoding, its byte
// order mark and its line endings stay as they are.
import {
  decodeLatin1,
  decodeUtf16,
  encodeLatin1,
  encodeUtf8,
  encodeUtf16,
  isUtf8,
} from '../../bytes.ts';
import { detectUtf16, WINDOWS_1252 } from '../decode.ts';
import type { Span } from './syntax-tree.ts';

/** Replaces a part of the text that `decodeText` gives. */
export interface Splice extends Span {
  text: string;
}

/** A file as a string with one character for each unit of its encoding. */
interface Units {
  units: string;
  fromText(text: string): string;
  toBytes(units: string): Uint8Array;
}

const toUtf8Units = (text: string): string => decodeLatin1(encodeUtf8(text));

/** A character that Windows-1252 lacks is written as UTF-8, which `decodeText` also reads. */
function toWindowsUnits(text: string): string {
  return text.replace(/[^\0-\xff]/gu, (char) => {
    const index = WINDOWS_1252.indexOf(char);
    return index < 0 ? toUtf8Units(char) : String.fromCharCode(0x80 + index);
  });
}

function readUnits(bytes: Uint8Array): Units {
  const utf16 = detectUtf16(bytes);
  if (utf16) {
    return {
      units: decodeUtf16(bytes, utf16.isBigEndian),
      fromText: (text) => text,
      toBytes: (units) => encodeUtf16(units, utf16.isBigEndian),
    };
  }
  const fromText = isUtf8(bytes) ? toUtf8Units : toWindowsUnits;
  return { units: decodeLatin1(bytes), fromText, toBytes: encodeLatin1 };
}

const LINE_BREAK = /\r\r\n|\r\n?|\n/g;

const findLineStarts = (text: string, first: number): number[] => [
  first,
  ...[...text.matchAll(LINE_BREAK)].map((match) => match.index + match[0].length),
];

/** The splices must be in order, and must not overlap. */
export function spliceBytes(bytes: Uint8Array, text: string, splices: Splice[]): Uint8Array {
  const { units, fromText, toBytes } = readUnits(bytes);
  const [byteOrderMark = ''] = /^(?:\ufeff|\xef\xbb\xbf)*/.exec(units) ?? [];
  const [lineBreak = '\n'] = units.match(LINE_BREAK) ?? [];
  const textLines = findLineStarts(text, 0);
  const unitLines = findLineStarts(units, byteOrderMark.length);
  let line = 0;
  const toUnitOffset = (offset: number): number => {
    while ((textLines[line + 1] ?? Infinity) <= offset) line++;
    return (unitLines[line] ?? 0) + fromText(text.slice(textLines[line], offset)).length;
  };

  let result = '';
  let copiedUpTo = 0;
  for (const splice of splices) {
    result += units.slice(copiedUpTo, toUnitOffset(splice.start));
    result += fromText(splice.text.replaceAll('\n', lineBreak));
    copiedUpTo = toUnitOffset(splice.end);
  }
  return toBytes(result + units.slice(copiedUpTo));
}
