export const bigEndian16 = (value: number): number[] => [(value >>> 8) & 0xff, value & 0xff];
export const bigEndian32 = (value: number): number[] => [
  ...bigEndian16(value >>> 16),
  ...bigEndian16(value),
];
export const littleEndian16 = (value: number): number[] => bigEndian16(value).reverse();
export const littleEndian32 = (value: number): number[] => bigEndian32(value).reverse();

export const ascii = (text: string): number[] => Array.from(text, (char) => char.charCodeAt(0));

/** The checksum of PNG and ZIP (ISO 3309). */
export function crc32(bytes: readonly number[]): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}
