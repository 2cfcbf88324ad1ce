import type { Format } from 'ajv';
import { fullFormats } from 'ajv-formats/dist/formats.js';

const {
  binary: _binary,
  password: _password,
  int32: _int32,
  int64: _int64,
  ...standard
} = fullFormats;

/** The string formats that are checked. Any other format is only an annotation. */
export const STRING_FORMATS: Record<string, Format> = {
  ...standard,
  // ajv-formats accepts any text with an empty line as base64, and rejects a `url` on localhost.
  byte: (text: string) => text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text),
  url: fullFormats.uri,
};

export const INTEGER_FORMATS: ReadonlyMap<string, readonly [min: bigint, max: bigint]> = new Map([
  ['int32', [-(2n ** 31n), 2n ** 31n - 1n]],
  ['int64', [-(2n ** 63n), 2n ** 63n - 1n]],
  ['uint32', [0n, 2n ** 32n - 1n]],
  ['uint64', [0n, 2n ** 64n - 1n]],
]);

/** Whether a text has one of `STRING_FORMATS`. */
export function meetsFormat(format: string, text: string): boolean {
  const definition = STRING_FORMATS[format];
  const test =
    typeof definition === 'object' && 'validate' in definition ? definition.validate : definition;
  if (test instanceof RegExp) return test.test(text);
  return typeof test === 'function' && (test as (text: string) => unknown)(text) === true;
}
