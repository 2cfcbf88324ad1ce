import zlib from 'node:zlib';
import type { DecompressionFailure } from '../../core/platform/platform.ts';

type Decompress = (bytes: Uint8Array, options: { maxOutputLength: number }) => Uint8Array;

// Some servers send `deflate` without the zlib wrapper, whose first four bits are always 8.
const inflate: Decompress = (bytes, options) =>
  ((bytes[0] ?? 0) & 0x0f) === 8
    ? zlib.inflateSync(bytes, options)
    : zlib.inflateRawSync(bytes, options);

const DECOMPRESSORS = new Map<string, Decompress | undefined>([
  ['gzip', zlib.gunzipSync],
  ['x-gzip', zlib.gunzipSync],
  ['deflate', inflate],
  ['br', zlib.brotliDecompressSync],
  ['zstd', (zlib as { zstdDecompressSync?: Decompress }).zstdDecompressSync],
]);

const COMPRESSORS = new Map<string, (bytes: Uint8Array) => Uint8Array>([
  ['gzip', zlib.gzipSync],
  ['deflate', zlib.deflateSync],
  ['br', zlib.brotliCompressSync],
]);

export function decompressWithZlib(
  bytes: Uint8Array,
  coding: string,
  limit: number,
): Uint8Array | DecompressionFailure {
  try {
    return (
      DECOMPRESSORS.get(coding)?.(bytes, { maxOutputLength: Math.max(limit, 1) }) ?? 'unsupported'
    );
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE'
      ? 'too-large'
      : 'corrupt';
  }
}

export const compressWithZlib = (bytes: Uint8Array, coding: string): Uint8Array | undefined =>
  COMPRESSORS.get(coding)?.(bytes);
