import { encodeUtf8, equalBytes, fromBase64 } from '../../../base/bytes.ts';
import { type Fields, MappingError } from '../../../base/fields.ts';
import { isObject, stringifyJson, tryParseJson } from '../../../base/json.ts';
import { didYouMean } from '../../../base/nearest.ts';
import { compileJsonPath } from '../java/json-path.ts';
import { parseLenientJson, parsePermissiveJson } from '../java/lenient-json.ts';
import { compileJavaRegex } from '../java/regex.ts';
import { keepDecimalPoint } from '../java/whole-decimal.ts';
import { compileXPath, stringifyResult } from '../java/xml.ts';
import { prettyJson } from '../templates/values.ts';
import { compileDateComparison } from './date-comparison.ts';
import { compileEqualJson } from './equal-json.ts';
import { compileEqualXml } from './equal-xml.ts';
import { compileJsonSchemaTest } from './json-schema.ts';
import { canPairUp } from './pairing.ts';
import { compilePathTemplate } from './path-template.ts';

/** `text` is undefined if the request lacks the value. A body is also passed as `bytes`. */
export type Matcher = (text: string | undefined, bytes?: Uint8Array) => boolean;

/** `key` is the matcher's name, under which `fields` holds its expected value. */
type MatcherCompiler = (fields: Fields, key: string) => Matcher;

function requireText(test: (text: string) => boolean): Matcher {
  return (text) => text !== undefined && test(text);
}

/** WireMock loads these matchers without looking at their value, and they then never match. */
function neverMatchIfInvalid(compile: MatcherCompiler): MatcherCompiler {
  return (fields, key) => {
    try {
      return compile(fields, key);
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      fields.warnings.push(new MappingError(error.path, `${error.message}. It never matches`));
      return () => false;
    }
  };
}

function negate(matcher: Matcher): Matcher {
  return (text, bytes) => !matcher(text, bytes);
}

/** A mapping may give JSON as a value, or as a string that contains it. */
function readJsonField(fields: Fields, key: string): unknown {
  const raw = fields.value[key];
  const value = typeof raw === 'string' ? parseLenientJson(raw) : raw;
  return value === undefined ? fields.fail(key, `"${key}" must be JSON`) : value;
}

/**
 * `matchesJsonPath` and `matchesXPath` take either an expression, or an object with an
 * `expression` and a matcher for the values that it selects.
 */
function readExpression<Compiled>(
  fields: Fields,
  key: string,
  compile: (text: string) => Compiled,
): { expression: Compiled; valueMatcher?: Matcher; valueKey?: string } {
  if (!isObject(fields.value[key])) return { expression: fields.compile(key, compile) };
  const nested = fields.object(key) as Fields;
  const hasMatcher = Object.keys(nested.value).some(
    (name) => name !== 'expression' && name !== 'xPathNamespaces',
  );
  return {
    expression: nested.compile('expression', compile),
    valueMatcher: hasMatcher ? compileMatcher(nested) : undefined,
    valueKey: listMatcherKeys(nested)[0],
  };
}

function stringifySelected(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  return typeof value === 'object' ? stringifyJson(value) : String(value);
}

function isEmptySelection(value: unknown): boolean {
  if (value === undefined || value === null) return true;
  return typeof value === 'object' && Object.keys(value).length === 0;
}

function matchesJsonPath(fields: Fields, key: string): Matcher {
  const { expression, valueMatcher, valueKey } = readExpression(fields, key, compileJsonPath);
  return (text = '') => {
    const root = parsePermissiveJson(text);
    const selected = root === undefined ? undefined : expression.read(root);
    if (!valueMatcher) return !isEmptySelection(selected);
    if (isObject(selected)) return valueMatcher(prettyJson(selected));
    // An array matches through any of its items, except that `equalToJson` compares all of it.
    const values =
      Array.isArray(selected) && valueKey !== 'equalToJson'
        ? selected
        : [keepDecimalPoint(selected, expression, text)];
    const texts = values.map(stringifySelected).filter((value) => value !== undefined);
    if (texts.length > 0) return texts.some((value) => valueMatcher(value));
    // Only `absent` passes without a value, and not for XML.
    return valueKey === 'absent' && !text.trimStart().startsWith('<');
  };
}

function matchesJsonSchema(fields: Fields, key: string): Matcher {
  const fits = compileJsonSchemaTest(readJsonField(fields, key));
  return requireText((text) => {
    if (fits(tryParseJson(text) ?? text)) return true;
    // A header or a parameter has no quotes, so `123` may be a string as well as a number.
    const mayBeBareString = !/^[[{"]/.test(text.trim());
    return mayBeBareString && fits(text);
  });
}

function matchesXPath(fields: Fields, key: string): Matcher {
  const nested = fields.value[key];
  const namespaces =
    fields.value.xPathNamespaces ?? (isObject(nested) ? nested.xPathNamespaces : undefined);
  const {
    expression: select,
    valueMatcher,
    valueKey,
  } = readExpression(fields, key, (text) =>
    compileXPath(text, namespaces as Record<string, string> | undefined),
  );
  return requireText((text) => {
    const results = select(text);
    if (!results) return false;
    // A boolean expression, such as `count(//a) = 2`, gives "true" or "false".
    if (!valueMatcher) return results.some((result) => result !== 'false');
    if (results.length === 0) return valueKey === 'absent';
    return results.some((result) => {
      if (valueMatcher(stringifyResult(result))) return true;
      // An element matches through its text as well as through its markup.
      return typeof result !== 'string' && valueMatcher(result.textContent ?? '');
    });
  });
}

function contains(fields: Fields, key: string): Matcher {
  const substring = fields.compile(key, String);
  return requireText((text) => text.includes(substring));
}

function matchesRegex(fields: Fields, key: string): Matcher {
  return requireText(fields.compile(key, compileJavaRegex).matches);
}

function dateMatcher(compare: (actual: number, expected: number) => boolean): MatcherCompiler {
  return neverMatchIfInvalid((fields, key) =>
    requireText(compileDateComparison(fields, key, compare)),
  );
}

/** WireMock's matchers, by name. */
export const MATCHERS: Record<string, MatcherCompiler> = {
  equalTo(fields, key) {
    const expected = fields.compile(key, String);
    if (fields.flag('caseInsensitive')) {
      return (text) => text?.toLowerCase() === expected.toLowerCase();
    }
    return (text) => text === expected;
  },
  binaryEqualTo(fields, key) {
    const base64 = fields.compile(key, String);
    return (text, bytes) => equalBytes(fromBase64(base64), bytes ?? encodeUtf8(text ?? ''));
  },
  equalToJson(fields, key) {
    const test = compileEqualJson(readJsonField(fields, key), {
      ignoreArrayOrder: fields.flag('ignoreArrayOrder'),
      ignoreExtraElements: fields.flag('ignoreExtraElements'),
    });
    return requireText((text) => {
      const value = parseLenientJson(text);
      return value !== undefined && test(value);
    });
  },
  matchesJsonPath,
  matchesJsonSchema,
  equalToXml: (fields) => requireText(compileEqualXml(fields)),
  matchesXPath: neverMatchIfInvalid(matchesXPath),
  contains,
  doesNotContain: (fields, key) => negate(contains(fields, key)),
  matches: matchesRegex,
  doesNotMatch: (fields, key) => negate(matchesRegex(fields, key)),
  matchesPathTemplate(fields, key) {
    const matchPath = fields.compile(key, compilePathTemplate);
    return requireText((text) => matchPath(text) !== undefined);
  },
  before: dateMatcher((actual, expected) => actual < expected),
  after: dateMatcher((actual, expected) => actual > expected),
  equalToDateTime: dateMatcher((actual, expected) => actual === expected),
  anything: () => () => true,
  absent(fields, key) {
    if (fields.value[key] === false) {
      fields.warn(key, '"absent": false means absent too, as in WireMock. Use "matches": ".*"');
    }
    return (text) => text === undefined;
  },
  and(fields, key) {
    const matchers = fields.list(key).map(compileMatcher);
    return (text, bytes) => matchers.every((matcher) => matcher(text, bytes));
  },
  or(fields, key) {
    const matchers = fields.list(key).map(compileMatcher);
    return (text, bytes) => matchers.some((matcher) => matcher(text, bytes));
  },
  not: (fields, key) => negate(compileMatcher(fields.object(key) as Fields)),
};

/** These fields may appear next to a matcher's name. */
const OPTION_KEYS = [
  'expression',
  'caseInsensitive',
  // JSON
  'ignoreArrayOrder',
  'ignoreExtraElements',
  'schemaVersion',
  // XML
  'xPathNamespaces',
  'enablePlaceholders',
  'placeholderOpeningDelimiterRegex',
  'placeholderClosingDelimiterRegex',
  'exemptedComparisons',
  'ignoreOrderOfSameNode',
  'namespaceAwareness',
  // Dates
  'actualFormat',
  'truncateExpected',
  'truncateActual',
  'applyTruncationLast',
  'expectedOffset',
  'expectedOffsetUnit',
];

/** Lists the matchers in the order in which they were written, because the first one wins. */
function listMatcherKeys({ value }: Fields): string[] {
  return Object.keys(value).filter((key) => Object.hasOwn(MATCHERS, key));
}

export function compileMatcher(fields: Fields): Matcher {
  const knownKeys = [...Object.keys(MATCHERS), ...OPTION_KEYS];
  const key = fields.oneOf(listMatcherKeys(fields));
  if (key === undefined) {
    return fields.allow(knownKeys).fail('', 'A matcher is needed here, such as "equalTo"');
  }
  for (const other of Object.keys(fields.value)) {
    if (knownKeys.includes(other)) continue;
    const hint = didYouMean(other, knownKeys).replace(/\.$/, '');
    fields.warn(other, `"${other}" is ignored, here and in WireMock${hint && `.${hint}`}`);
  }
  const compile = MATCHERS[key] as MatcherCompiler;
  return compile(fields, key);
}

/** Compiles the matcher for a header or a parameter, which a request may repeat. */
export function compileMultiMatcher(fields: Fields): (values: readonly string[]) => boolean {
  const key = fields.oneOf(['hasExactly', 'includes']);
  if (!key) {
    // A plain matcher needs only one of the values to match.
    const matcher = compileMatcher(fields);
    return (values) =>
      values.length === 0 ? matcher(undefined) : values.some((value) => matcher(value));
  }
  const matchers = fields.list(key).map(compileMatcher);
  if (key === 'hasExactly') {
    return (values) => values.length === matchers.length && canPairUp(matchers, values);
  }
  return (values) => matchers.every((matcher) => values.some((value) => matcher(value)));
}
