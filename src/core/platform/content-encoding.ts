import { type DecompressionFailure, getPlatform } from './platform.ts';

/**
 * Undoes the codings of a Content-Encoding header, which lists them in the order applied (RFC 9110,
 * section 8.4).
 */
export function decompress(
  bytes: Uint8Array,
  contentEncoding: string,
  limit: number,
): Uint8Array | DecompressionFailure {
  let decoded = bytes;
  for (const listed of contentEncoding.toLowerCase().split(',').reverse()) {
    const coding = listed.trim();
    if (coding === '' || coding === 'identity') continue;
    const result = getPlatform().decompress?.(decoded, coding, limit) ?? 'unsupported';
    if (typeof result === 'string') return result;
    decoded = result;
  }
  return decoded;
}

/** Undefined if the platform does not have this coding. */
export const compress = (bytes: Uint8Array, coding: string): Uint8Array | undefined =>
  getPlatform().compress?.(bytes, coding);
