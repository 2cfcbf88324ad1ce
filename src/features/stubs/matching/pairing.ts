/**
 * Tests whether each test can be paired with a different value that passes it.
 *
 * Taking the first value that passes is not enough, because a later test may accept only that
 * one. So this is a bipartite matching: an earlier test gives up its value if it can find another.
 */
export function canPairUp<Value>(
  tests: ((value: Value) => boolean)[],
  values: readonly Value[],
): boolean {
  const testByValue = new Map<number, number>();

  function assign(testIndex: number, visited: Set<number>): boolean {
    const passes = (valueIndex: number): boolean =>
      !visited.has(valueIndex) && tests[testIndex]?.(values[valueIndex] as Value) === true;

    const freeIndex = values.findIndex((_, i) => !testByValue.has(i) && passes(i));
    if (freeIndex >= 0) {
      testByValue.set(freeIndex, testIndex);
      return true;
    }

    for (const [valueIndex, earlierTest] of testByValue) {
      if (!passes(valueIndex)) continue;
      visited.add(valueIndex);
      if (assign(earlierTest, visited)) {
        testByValue.set(valueIndex, testIndex);
        return true;
      }
    }
    return false;
  }

  return tests.every((_, testIndex) => assign(testIndex, new Set()));
}
