import { getOwn, isObject, type JsonObject } from '../../../base/json.ts';
import { compileJavaRegex } from '../java/regex.ts';
import { canPairUp } from './pairing.ts';

export interface EqualJsonOptions {
  ignoreArrayOrder: boolean;
  ignoreExtraElements: boolean;
}

type Test = (actual: unknown) => boolean;

/** WireMock takes these from the JsonUnit library. One is written as `${json-unit.any-string}`. */
const PLACEHOLDERS: Record<string, (argument: string) => Test> = {
  ignore: () => (actual) => actual !== undefined,
  'ignore-element': () => () => true,
  'any-string': () => (actual) => typeof actual === 'string',
  'any-number': () => (actual) => typeof actual === 'number' || typeof actual === 'bigint',
  'any-boolean': () => (actual) => typeof actual === 'boolean',
  regex: (pattern) => {
    const regex = compileJavaRegex(pattern, '');
    return (actual) => typeof actual === 'string' && regex.matches(actual);
  },
};

function compilePlaceholder(expected: unknown): Test | undefined {
  if (typeof expected !== 'string') return undefined;
  const [, name = '', argument = ''] = /^[$#]\{json-unit\.([\w-]+)\}(.*)$/s.exec(expected) ?? [];
  return Object.hasOwn(PLACEHOLDERS, name) ? PLACEHOLDERS[name]?.(argument) : undefined;
}

function compileArray(expected: unknown[], options: EqualJsonOptions): Test {
  const tests = expected.map((item) => compileEqualJson(item, options));
  return (actual) => {
    if (!Array.isArray(actual) || actual.length < tests.length) return false;
    if (actual.length > tests.length && !options.ignoreExtraElements) return false;
    if (tests.every((test, i) => test(actual[i]))) return true;
    return options.ignoreArrayOrder && canPairUp(tests, actual);
  };
}

function compileObject(expected: JsonObject, options: EqualJsonOptions): Test {
  const properties = Object.entries(expected).map(([key, value]) => ({
    key,
    test: compileEqualJson(value, options),
  }));
  return (actual) => {
    if (!isObject(actual)) return false;
    if (!properties.every(({ key, test }) => test(getOwn(actual, key)))) return false;
    if (options.ignoreExtraElements) return true;
    return Object.keys(actual).every((key) => Object.hasOwn(expected, key));
  };
}

/** Compiles the expected value of `equalToJson` into a test for parsed JSON. */
export function compileEqualJson(expected: unknown, options: EqualJsonOptions): Test {
  if (Array.isArray(expected)) return compileArray(expected, options);
  if (isObject(expected)) return compileObject(expected, options);
  return compilePlaceholder(expected) ?? ((actual) => actual === expected);
}
