import type { BodyCodec } from '../body-codec.ts';
import { scalarText } from '../write-styles.ts';

/** Handles every type that no other codec knows. An object or an array is sent as JSON. */
export const binaryCodec: BodyCodec = {
  description: 'binary data',
  matches: () => true,
  encode: (value) => scalarText(value),
  writesStructure: false,
  mayBeEmpty: true,
};
