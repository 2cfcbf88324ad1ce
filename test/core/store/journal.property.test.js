import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Journal } from '../../../src/core/store/journal.ts';

test('a journal gives back what a plain list would, and knows its size', () => {
  const steps = fc.array(fc.oneof(fc.nat(), fc.nat(), fc.constantFrom('drop', 'drop', 'thin')), {
    maxLength: 60,
  });
  const isKept = (size) => size % 2 === 0;
  const holds = (given) => {
    const journal = new Journal();
    let list = [];
    for (const step of given) {
      if (step === 'drop') {
        journal.dropOldest();
        list = list.slice(1);
      } else if (step === 'thin') {
        journal.keepOnly(isKept);
        list = list.filter(isKept);
      } else {
        journal.push({ size: step, read: () => step });
        list.push(step);
      }
    }
    expect([journal.read(), journal.read(2), journal.length]).toEqual([
      list,
      list.slice(-2),
      list.length,
    ]);
    expect(journal.size).toBe(list.reduce((sum, size) => sum + size, 0));
  };
  fc.assert(fc.property(steps, holds), { seed: 1, numRuns: 300 });
});
