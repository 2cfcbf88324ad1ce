import { ascii, crc32, littleEndian16, littleEndian32 } from './binary-writing.ts';

const VERSION = 10;
/** 1 January 2026, as MS-DOS writes a date. */
const DATE = ((2026 - 1980) << 9) | (1 << 5) | 1;

/** Makes an archive with one text file that is not compressed (PKWARE's APPNOTE, section 4.3). */
export function createZip(): Uint8Array {
  const name = ascii('sample.txt');
  const content = ascii('A sample file from apimock.\n');
  // The zeros stand for no flags, no compression, midnight and no extra field.
  const description = [
    ...[VERSION, 0, 0, 0, DATE].flatMap(littleEndian16),
    ...[crc32(content), content.length, content.length].flatMap(littleEndian32),
    ...[name.length, 0].flatMap(littleEndian16),
  ];
  const file = [...ascii('PK\x03\x04'), ...description, ...name, ...content];
  // The comment's length, the disk, the attributes and the file's offset are all zero.
  const unused = new Array(14).fill(0);
  const directory = [
    ...ascii('PK\x01\x02'),
    ...littleEndian16(VERSION),
    ...description,
    ...unused,
    ...name,
  ];
  const end = [
    ...ascii('PK\x05\x06'),
    ...[0, 0, 1, 1].flatMap(littleEndian16),
    ...[directory.length, file.length].flatMap(littleEndian32),
    ...littleEndian16(0),
  ];
  return Uint8Array.from([...file, ...directory, ...end]);
}
