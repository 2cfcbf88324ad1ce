import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BUFFER_ROUTINES } from '../../src/adapters/node/byte-routines.ts';
import { STANDARD_BYTE_ROUTINES } from '../../src/base/bytes.ts';

const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('\ufeffa', '\ud800'));
const bytes = fc.oneof(fc.uint8Array(), text.map(BUFFER_ROUTINES.encodeUtf8));
const latin1 = bytes.map(BUFFER_ROUTINES.decodeLatin1);
const base64 = fc.stringMatching(/^[A-Za-z0-9+/_ \n-]*={0,2}$/);

const plain = (result) => (result instanceof Uint8Array ? [...result] : result);

test.each([
  ['encodeUtf8', text],
  ['decodeUtf8', bytes],
  ['encodeLatin1', latin1],
  ['decodeLatin1', bytes],
  ['fromBase64', base64],
  ['toBase64', bytes],
  ['isUtf8', bytes],
])("%s gives with web standards what it gives with Node's Buffer", (name, inputs) => {
  const agree = (input) => {
    expect(plain(STANDARD_BYTE_ROUTINES[name](input))).toEqual(plain(BUFFER_ROUTINES[name](input)));
  };
  fc.assert(fc.property(inputs, agree), { seed: 1, numRuns: 300 });
});
