import { isUtf8 } from 'node:buffer';
import type { ByteRoutines } from '../../base/bytes.ts';

/** The same memory, with Buffer's methods. */
export const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Buffer takes small results from a pool, and has native code for base64 and Latin-1. */
export const BUFFER_ROUTINES: ByteRoutines = {
  encodeUtf8: (text) => Buffer.from(text),
  decodeUtf8: (bytes) => asBuffer(bytes).toString(),
  encodeLatin1: (text) => Buffer.from(text, 'latin1'),
  decodeLatin1: (bytes) => asBuffer(bytes).toString('latin1'),
  fromBase64: (text) => Buffer.from(text, 'base64'),
  toBase64: (bytes) => asBuffer(bytes).toString('base64'),
  isUtf8,
};
