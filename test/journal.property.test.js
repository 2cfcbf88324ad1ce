import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Journal } from '../src/store/journal.ts';

const read = ({ text, bodies, shared }) => ({
  text,
  bodies: bodies.map((body) => body.toString('hex')),
  shared: [...shared],
});
const body = fc
  .tuple(fc.constantFrom(0, 1, 700, 4095, 4096, 70_000), fc.nat(255), fc.boolean())
  .map(([length, byte, isSlice]) => Buffer.alloc(isSlice ? length * 3 : length, byte).subarray(0, length));
const entry = fc.record({
  text: fc.string({ unit: 'grapheme', size: 'medium' }),
  bodies: fc.array(body, { maxLength: 2 }),
  shared: fc.array(fc.nat(), { maxLength: 5 }),
});

test('a journal that reuses its memory gives back what a plain list would', () => {
  const steps = fc.array(fc.oneof(entry, entry, fc.constantFrom('drop', 'drop', 'thin')), { maxLength: 30 });
  const isKept = ({ text }) => text.length % 2 === 0;
  const holds = (given) => {
    const journal = new Journal();
    let list = [];
    for (const step of given) {
      if (step === 'drop') journal.dropOldest();
      else if (step === 'thin') journal.keepOnly(isKept);
      else journal.push({ ...step, read });
      list = step === 'drop' ? list.slice(1) : step === 'thin' ? list.filter(isKept) : [...list, read(step)];
    }
    expect([journal.read(), journal.read(2), journal.length]).toEqual([list, list.slice(-2), list.length]);
    journal.keepOnly(() => false);
    expect(journal.size).toBe(0);
  };
  fc.assert(fc.property(steps, holds), { seed: 1, numRuns: 150 });
});
