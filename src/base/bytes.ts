/**
 * Conversions between bytes and text. Use these, because `toString()` on a Uint8Array gives
 * "1,2,3".
 */
export interface ByteRoutines {
  encodeUtf8(text: string): Uint8Array;
  /** Keeps a byte-order mark, and replaces what is not valid. */
  decodeUtf8(bytes: Uint8Array): string;
  /** One byte for each character. */
  encodeLatin1(text: string): Uint8Array;
  /** One character for each byte. */
  decodeLatin1(bytes: Uint8Array): string;
  /** Also reads the URL-safe alphabet, and passes over what belongs to neither. */
  fromBase64(text: string): Uint8Array;
  toBase64(bytes: Uint8Array): string;
  isUtf8(bytes: Uint8Array): boolean;
}

/** A call takes only so many arguments. */
const CHARACTERS_PER_CALL = 8192;

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export const STANDARD_BYTE_ROUTINES: ByteRoutines = {
  encodeUtf8: (text) => encoder.encode(text),
  decodeUtf8: (bytes) => decoder.decode(bytes),
  encodeLatin1: (text) => Uint8Array.from({ length: text.length }, (_, i) => text.charCodeAt(i)),
  // TextDecoder takes the label "latin1" for Windows-1252, which changes 27 of the bytes.
  decodeLatin1(bytes) {
    let text = '';
    for (let start = 0; start < bytes.length; start += CHARACTERS_PER_CALL) {
      text += String.fromCharCode(...bytes.subarray(start, start + CHARACTERS_PER_CALL));
    }
    return text;
  },
  fromBase64(text) {
    const digits = text
      .replace(/=.*/s, '')
      .replaceAll('-', '+')
      .replaceAll('_', '/')
      .replace(/[^A-Za-z\d+/]/g, '');
    // A last digit that stands alone holds less than a byte.
    return STANDARD_BYTE_ROUTINES.encodeLatin1(
      atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits),
    );
  },
  toBase64: (bytes) => btoa(STANDARD_BYTE_ROUTINES.decodeLatin1(bytes)),
  isUtf8(bytes) {
    try {
      new TextDecoder('utf-8', { fatal: true }).decode(bytes);
      return true;
    } catch {
      return false;
    }
  },
};

let routines = STANDARD_BYTE_ROUTINES;

/** Lets a platform bring faster routines that give the same results. */
export function useByteRoutines(faster: ByteRoutines): void {
  routines = faster;
}

export const encodeUtf8 = (text: string): Uint8Array => routines.encodeUtf8(text);
export const decodeUtf8 = (bytes: Uint8Array): string => routines.decodeUtf8(bytes);
export const encodeLatin1 = (text: string): Uint8Array => routines.encodeLatin1(text);
export const decodeLatin1 = (bytes: Uint8Array): string => routines.decodeLatin1(bytes);
export const fromBase64 = (text: string): Uint8Array => routines.fromBase64(text);
export const toBase64 = (bytes: Uint8Array): string => routines.toBase64(bytes);
export const isUtf8 = (bytes: Uint8Array): boolean => routines.isUtf8(bytes);

export const textToBase64 = (text: string): string => toBase64(encodeUtf8(text));
export const textFromBase64 = (base64: string): string => decodeUtf8(fromBase64(base64));

export const toBase64Url = (bytes: Uint8Array): string =>
  toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');

export const toHex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

export function equalBytes(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length) return false;
  for (let i = 0; i < one.length; i++) if (one[i] !== other[i]) return false;
  return true;
}

/** An odd last byte is dropped. */
export function decodeUtf16(bytes: Uint8Array, isBigEndian: boolean): string {
  const pairs = bytes.subarray(0, bytes.length - (bytes.length % 2));
  const littleEndian = isBigEndian
    ? Uint8Array.from(pairs, (_, i) => pairs[i ^ 1] as number)
    : pairs;
  return new TextDecoder('utf-16le', { ignoreBOM: true }).decode(littleEndian);
}

export function encodeUtf16(text: string, isBigEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), !isBigEndian);
  return new Uint8Array(view.buffer);
}
