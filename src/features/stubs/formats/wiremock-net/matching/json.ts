import { getOwn, isObject, type JsonObject, stringifyJson } from '../../../../../base/json.ts';
import { compileNetJsonPath } from './json-path.ts';
import { compileNetRegex, compileWildcard } from './regex.ts';

export interface JsonRules {
  isPartial: boolean;
  hasWildcards: boolean;
  hasRegexes: boolean;
  ignoresCase: boolean;
}

type Test = (actual: unknown) => boolean;

function attempt<Result>(compile: () => Result): Result | undefined {
  try {
    return compile();
  } catch {
    return undefined;
  }
}

function upperCaseKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(upperCaseKeys);
  if (!isObject(value)) return value;
  const entries = Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key.toUpperCase(), upperCaseKeys(item)]));
}

function toRegexInput(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'object' && value !== null
    ? stringifyJson(value, 2)
    : String(value ?? '');
}

function compileString(wanted: string, rules: JsonRules): Test {
  // A string that is no valid regex is compared as text.
  const regex = rules.hasRegexes ? attempt(() => compileNetRegex(wanted)) : undefined;
  if (regex) return (actual) => actual !== undefined && regex.test(toRegexInput(actual));
  const fold = (text: string): string => (rules.ignoresCase ? text.toUpperCase() : text);
  const test = rules.hasWildcards
    ? compileWildcard(wanted, rules.ignoresCase)
    : (text: string) => fold(text) === fold(wanted);
  return (actual) => typeof actual === 'string' && test(actual);
}

function compileArray(wanted: unknown[], rules: JsonRules): Test {
  const tests = wanted.map((item) => compileValue(item, rules));
  return (actual) => {
    if (!Array.isArray(actual)) return false;
    if (rules.isPartial) return tests.every((test) => actual.some(test));
    return actual.length === tests.length && tests.every((test, i) => test(actual[i]));
  };
}

function compileObject(wanted: JsonObject, rules: JsonRules): Test {
  const tests = Object.entries(wanted).map(([key, item]) => {
    const test = compileValue(item, rules);
    const mayBePath = rules.isPartial && /[.[]/.test(key);
    const select = mayBePath ? attempt(() => compileNetJsonPath(key)) : undefined;
    return (actual: JsonObject): boolean => {
      const [selected = getOwn(actual, key)] = select?.(actual) ?? [];
      return test(selected);
    };
  });
  return (actual) => {
    if (!isObject(actual)) return false;
    if (!rules.isPartial && Object.keys(actual).length !== tests.length) return false;
    return tests.every((test) => test(actual));
  };
}

function compileValue(wanted: unknown, rules: JsonRules): Test {
  if (typeof wanted === 'string') return compileString(wanted, rules);
  if (Array.isArray(wanted)) return compileArray(wanted, rules);
  if (isObject(wanted)) return compileObject(wanted, rules);
  return (actual) => actual === wanted;
}

/** Compiles the pattern of JsonMatcher, or of one of its partial forms. */
export function compileJsonPattern(wanted: unknown, rules: JsonRules): Test {
  if (!rules.ignoresCase) return compileValue(wanted, rules);
  const test = compileValue(upperCaseKeys(wanted), rules);
  return (actual) => test(upperCaseKeys(actual));
}
