import { getOwn, isObject } from '../../../base/json.ts';
import { compileJavaRegex } from '../java/regex.ts';

export interface JsonLeniency {
  ignoreArrayOrder: boolean;
  ignoreExtraElements: boolean;
}

type Test = (actual: unknown) => boolean;

const isNumber: Test = (value) => typeof value === 'number' || typeof value === 'bigint';

const PLACEHOLDERS: Record<string, (argument: string) => Test> = {
  ignore: () => (actual) => actual !== undefined,
  'ignore-element': () => () => true,
  'any-string': () => (actual) => typeof actual === 'string',
  'any-number': () => isNumber,
  'any-boolean': () => (actual) => typeof actual === 'boolean',
  regex: (pattern) => {
    const regex = compileJavaRegex(pattern, '');
    return (actual) => typeof actual === 'string' && regex.matches(actual);
  },
};

/** Whether each test can be given a value of its own. A first fit may have to move over for a later test. */
export function canPairUp<Value>(
  tests: ((value: Value) => boolean)[],
  values: readonly Value[],
): boolean {
  const owners = new Map<number, number>();
  const place = (test: number, tried: Set<number>): boolean => {
    const fits = (i: number): boolean =>
      !tried.has(i) && tests[test]?.(values[i] as Value) === true;
    const free = values.findIndex((_, i) => !owners.has(i) && fits(i));
    const slot =
      free >= 0
        ? free
        : [...owners.keys()].find((i) => fits(i) && place(owners.get(i) as number, tried.add(i)));
    return slot !== undefined && Boolean(owners.set(slot, test));
  };
  return tests.every((_, test) => place(test, new Set()));
}

/** Compiles an expected value, with json-unit's placeholders. */
export function compileEqualJson(expected: unknown, leniency: JsonLeniency): Test {
  const { ignoreArrayOrder, ignoreExtraElements } = leniency;
  if (Array.isArray(expected)) {
    const tests = expected.map((item) => compileEqualJson(item, leniency));
    return (actual) =>
      Array.isArray(actual) &&
      (ignoreExtraElements ? actual.length >= tests.length : actual.length === tests.length) &&
      (tests.every((test, i) => test(actual[i])) || (ignoreArrayOrder && canPairUp(tests, actual)));
  }
  if (isObject(expected)) {
    const tests = Object.entries(expected).map(
      ([key, value]) => [key, compileEqualJson(value, leniency)] as const,
    );
    return (actual) =>
      isObject(actual) &&
      tests.every(([key, test]) => test(getOwn(actual, key))) &&
      (ignoreExtraElements || Object.keys(actual).every((key) => Object.hasOwn(expected, key)));
  }
  const [, name = '', argument = ''] =
    (typeof expected === 'string' && /^[$#]\{json-unit\.([\w-]+)\}(.*)$/s.exec(expected)) || [];
  return (
    (Object.hasOwn(PLACEHOLDERS, name) && PLACEHOLDERS[name]?.(argument)) ||
    ((actual) => actual === expected)
  );
}
