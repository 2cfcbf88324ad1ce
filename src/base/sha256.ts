import { sha256 } from '@noble/hashes/sha2.js';
import { encodeUtf8, toHex } from './bytes.ts';

/** Web Crypto can only hash asynchronously, and ids are needed at once. */
export const sha256Hex = (text: string): string => toHex(sha256(encodeUtf8(text)));
