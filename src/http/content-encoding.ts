import zlib from 'node:zlib';

type Decompress = (bytes: Buffer, options: { maxOutputLength: number }) => Buffer;

// Some servers send `deflate` without the zlib wrapper, whose first four bits are always 8.
const inflate: Decompress = (bytes, options) =>
  ((bytes[0] ?? 0) & 0x0f) === 8 ? zlib.inflateSync(bytes, options) : zlib.inflateRawSync(bytes, options);

const DECOMPRESSORS = new Map<string, Decompress | undefined>([
  ['identity', (bytes) => bytes],
  ['gzip', zlib.gunzipSync],
  ['x-gzip', zlib.gunzipSync],
  ['deflate', inflate],
  ['br', zlib.brotliDecompressSync],
  ['zstd', (zlib as { zstdDecompressSync?: Decompress }).zstdDecompressSync],
]);

export type DecompressionFailure = 'unsupported' | 'too-large' | 'corrupt';

export function decompress(bytes: Buffer, contentEncoding: string, limit: number): Buffer | DecompressionFailure {
  let decoded = bytes;
  for (const coding of contentEncoding.toLowerCase().split(',').reverse()) {
    const decode = DECOMPRESSORS.get(coding.trim() || 'identity');
    if (!decode) return 'unsupported';
    try {
      decoded = decode(decoded, { maxOutputLength: Math.max(limit, 1) });
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? 'too-large' : 'corrupt';
    }
  }
  return decoded;
}

export const compressors: ReadonlyMap<string, (bytes: Buffer) => Buffer> = new Map([
  ['gzip', zlib.gzipSync],
  ['deflate', zlib.deflateSync],
  ['br', zlib.brotliCompressSync],
]);
