// Each image is a square of one colour. That needs no compression, so the encoders are short and
// run in a browser too.
import { encodeUtf8, toHex } from '../../../base/bytes.ts';
import { Random } from '../../../base/random.ts';
import { ascii, bigEndian16, bigEndian32, crc32, littleEndian16 } from './binary-writing.ts';

type Colour = [red: number, green: number, blue: number];

const SIZE = 64;

/** The colours are muted, so that text and icons show on top of them. */
function chooseColour(seed: number): Colour {
  const random = new Random(seed);
  return [random.int(90, 200), random.int(90, 200), random.int(90, 200)];
}

const zeros = (count: number): number[] => new Array(count).fill(0);

export function createSvg(seed: number): Uint8Array {
  const fill = toHex(Uint8Array.from(chooseColour(seed)));
  return encodeUtf8(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${SIZE}" height="${SIZE}" ` +
      `viewBox="0 0 ${SIZE} ${SIZE}"><rect width="100%" height="100%" fill="#${fill}"/></svg>\n`,
  );
}

function pngChunk(type: string, data: number[]): number[] {
  const content = [...ascii(type), ...data];
  return [...bigEndian32(data.length), ...content, ...bigEndian32(crc32(content))];
}

/** Writes zeros as a zlib stream (RFC 1950) with one block that is not compressed. */
function zlibOfZeros(count: number): number[] {
  const header = [0x78, 0x01];
  const block = [0x01, ...littleEndian16(count), ...littleEndian16(~count), ...zeros(count)];
  const adler32 = [...bigEndian16(count), ...bigEndian16(1)];
  return [...header, ...block, ...adler32];
}

/** Each pixel is one bit, the index 0 of the palette. Each row starts with its filter type, 0. */
export function createPng(seed: number): Uint8Array {
  const bitDepth = 1;
  const indexedColour = 3;
  return Uint8Array.from([
    ...ascii('\x89PNG\r\n\x1a\n'),
    ...pngChunk('IHDR', [
      ...bigEndian32(SIZE),
      ...bigEndian32(SIZE),
      bitDepth,
      indexedColour,
      0,
      0,
      0,
    ]),
    ...pngChunk('PLTE', chooseColour(seed)),
    ...pngChunk('IDAT', zlibOfZeros(SIZE * (1 + SIZE / 8))),
    ...pngChunk('IEND', []),
  ]);
}

/**
 * With a code size of 7, each LZW code is one byte. A "clear" code before each row keeps the
 * decoder's table so small that the codes never grow (GIF89a, appendix F).
 */
export function createGif(seed: number): Uint8Array {
  const codeSize = 7;
  const clearCode = 1 << codeSize;
  const endCode = clearCode + 1;
  const dimensions = [...littleEndian16(SIZE), ...littleEndian16(SIZE)];
  const hasTableOfTwoColours = 0x80;
  const row = [1 + SIZE, clearCode, ...zeros(SIZE)];
  return Uint8Array.from([
    ...ascii('GIF89a'),
    ...[...dimensions, hasTableOfTwoColours, 0, 0, ...chooseColour(seed), 0, 0, 0],
    ...[...ascii(','), 0, 0, 0, 0, ...dimensions, 0],
    ...[codeSize, ...new Array(SIZE).fill(row).flat(), 1, endCode, 0],
    ...ascii(';'),
  ]);
}

const jpegSegment = (marker: number, data: number[]): number[] => [
  0xff,
  marker,
  ...bigEndian16(data.length + 2),
  ...data,
];

/** Converts to JFIF's Y, Cb and Cr, each centred on 0. */
const toJpegLevels = ([red, green, blue]: Colour): number[] =>
  [
    0.299 * red + 0.587 * green + 0.114 * blue - 128,
    -0.1687 * red - 0.3313 * green + 0.5 * blue,
    0.5 * red - 0.4187 * green - 0.0813 * blue,
  ].map(Math.round);

/** Encodes a flat block: its difference from the block before, and "end of block" (T.81, F.1.2). */
function jpegBlockBits(difference: number): string {
  const length = 32 - Math.clz32(Math.abs(difference));
  const amplitude = difference < 0 ? difference + 2 ** length - 1 : difference;
  const amplitudeBits = length === 0 ? '' : amplitude.toString(2).padStart(length, '0');
  return `${length.toString(2).padStart(4, '0')}${amplitudeBits}0`;
}

function jpegScan(colour: Colour): number[] {
  const components = toJpegLevels(colour);
  const otherBlockCount = components.length * ((SIZE / 8) ** 2 - 1);
  const bits = components.map(jpegBlockBits).join('') + jpegBlockBits(0).repeat(otherBlockCount);
  const bytes = (bits.match(/.{1,8}/g) ?? []).map((byte) =>
    Number.parseInt(byte.padEnd(8, '1'), 2),
  );
  // A zero after 0xFF keeps it from being read as a marker.
  return bytes.flatMap((byte) => (byte === 0xff ? [byte, 0] : [byte]));
}

export function createJpeg(seed: number): Uint8Array {
  const componentIds = [1, 2, 3];
  // With a step of 8, the first coefficient of a flat block is simply its level.
  const quantization = [0, ...new Array(64).fill(8)];
  const frame = [
    8,
    ...bigEndian16(SIZE),
    ...bigEndian16(SIZE),
    3,
    ...componentIds.flatMap((id) => [id, 0x11, 0]),
  ];
  // The code of a difference's length is that length in four bits. "End of block" is one zero bit.
  const dcCodes = [0x00, 0, 0, 0, 12, ...zeros(12), ...Array(12).keys()];
  const acCodes = [0x10, 1, ...zeros(15), 0];
  return Uint8Array.from([
    ...[0xff, 0xd8],
    ...jpegSegment(0xe0, [...ascii('JFIF\0'), 1, 1, 0, 0, 1, 0, 1, 0, 0]),
    ...jpegSegment(0xdb, quantization),
    ...jpegSegment(0xc0, frame),
    ...jpegSegment(0xc4, dcCodes),
    ...jpegSegment(0xc4, acCodes),
    ...jpegSegment(0xda, [3, ...componentIds.flatMap((id) => [id, 0]), 0, 63, 0]),
    ...jpegScan(chooseColour(seed)),
    ...[0xff, 0xd9],
  ]);
}
