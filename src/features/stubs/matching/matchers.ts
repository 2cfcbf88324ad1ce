import { encodeUtf8, equalBytes, fromBase64 } from '../../../base/bytes.ts';
import type { Fields } from '../../../base/fields.ts';
import { isObject, stringifyJson, tryParseJson } from '../../../base/json.ts';
import { descend } from '../../../core/contract/document-set.ts';
import { SchemaSet } from '../../../core/schema/schema-set.ts';
import { accepts } from '../../../core/schema/validator.ts';
import { parseDate, shiftDate, truncateDate } from '../java/dates.ts';
import { compileJsonPath } from '../java/json-path.ts';
import { compileJavaRegex } from '../java/regex.ts';
import { compileXPath, textOfResult } from '../java/xml.ts';
import { canPairUp, compileEqualJson } from './equal-json.ts';
import { compileEqualXml } from './equal-xml.ts';
import { compilePathTemplate } from './path-template.ts';

/** `text` is undefined where the request lacks the value. A body also comes as bytes. */
export type Matcher = (text: string | undefined, bytes?: Uint8Array) => boolean;

const present =
  (test: (text: string) => boolean): Matcher =>
  (text) =>
    text !== undefined && test(text);
const not =
  (matcher: Matcher): Matcher =>
  (text, bytes) =>
    !matcher(text, bytes);
const containing = (fields: Fields, key: string): Matcher =>
  fields.compile(key, (part) => present((text) => text.includes(part)));
const matching = (fields: Fields, key: string): Matcher =>
  present(fields.compile(key, compileJavaRegex).matches);

function jsonUnder(fields: Fields, key: string): unknown {
  const given = fields.value[key];
  const value = typeof given === 'string' ? tryParseJson(given) : given;
  return value === undefined ? fields.fail(key, `"${key}" must be JSON`) : value;
}

function ofJson(test: (value: unknown) => boolean): Matcher {
  return present((text) => {
    const value = tryParseJson(text);
    return value !== undefined && test(value);
  });
}

/** `matchesJsonPath` and `matchesXPath` take an expression, or an object with one and a matcher for what it finds. */
function withExpression<Compiled>(
  fields: Fields,
  key: string,
  compile: (text: string) => Compiled,
): [Compiled, Matcher | undefined] {
  const inner = isObject(fields.value[key]) ? (fields.object(key) as Fields) : undefined;
  const hasMatcher =
    inner &&
    Object.keys(inner.value).some((name) => name !== 'expression' && name !== 'xPathNamespaces');
  return [
    inner ? inner.compile('expression', compile) : fields.compile(key, compile),
    inner && hasMatcher ? compileMatcher(inner) : undefined,
  ];
}

function comparingDates(compare: (actual: number, expected: number) => boolean) {
  return (fields: Fields, key: string): Matcher => {
    const truncate = (time: number, option: string): number =>
      fields.has(option) ? fields.compile(option, (name) => truncateDate(time, name)) : time;
    const expectedNow = fields.compile(key, (text) => {
      const relative = /^now\s*(.*)$/.exec(text)?.[1];
      const offset =
        relative ||
        (fields.has('expectedOffset')
          ? `${fields.value.expectedOffset} ${fields.value.expectedOffsetUnit}`
          : '0 days');
      const start = (): number => (relative === undefined ? parseDate(text) : Date.now());
      if (Number.isNaN(shiftDate(start(), offset)))
        throw new Error(`"${text}" is not a date, or "now" with an offset`);
      return () =>
        fields.flag('applyTruncationLast')
          ? truncate(shiftDate(start(), offset), 'truncateExpected')
          : shiftDate(truncate(start(), 'truncateExpected'), offset);
    });
    truncate(expectedNow(), 'truncateActual');
    const format = fields.text('actualFormat');
    return present((text) =>
      compare(truncate(parseDate(text, format), 'truncateActual'), expectedNow()),
    );
  };
}

export const MATCHERS: Record<string, (fields: Fields, key: string) => Matcher> = {
  equalTo: (fields, key) =>
    fields.compile(
      key,
      (wanted): Matcher =>
        fields.flag('caseInsensitive')
          ? (text) => text?.toLowerCase() === wanted.toLowerCase()
          : (text) => text === wanted,
    ),
  binaryEqualTo: (fields, key) =>
    fields.compile(
      key,
      (base64): Matcher =>
        (text, bytes) =>
          equalBytes(fromBase64(base64), bytes ?? encodeUtf8(text ?? '')),
    ),
  equalToJson: (fields, key) =>
    ofJson(
      compileEqualJson(jsonUnder(fields, key), {
        ignoreArrayOrder: fields.flag('ignoreArrayOrder'),
        ignoreExtraElements: fields.flag('ignoreExtraElements'),
      }),
    ),
  matchesJsonPath(fields, key) {
    const [path, inner] = withExpression(fields, key, compileJsonPath);
    const textOf = (value: unknown): string | undefined =>
      value === undefined || value === null
        ? undefined
        : typeof value === 'object'
          ? stringifyJson(value)
          : String(value);
    return ofJson((root) => {
      const found = path.read(root);
      if (!inner)
        return (
          found !== undefined &&
          found !== null &&
          (typeof found !== 'object' || Object.keys(found).length > 0)
        );
      return Array.isArray(found)
        ? [...found, found.length > 0 ? found : undefined].some((value) => inner(textOf(value)))
        : inner(textOf(found));
    });
  },
  matchesJsonSchema(fields, key) {
    const root = {
      value: jsonUnder(fields, key),
      source: { file: { name: key, lineOf: () => undefined }, pointer: '' },
    };
    const resolve = (reference: string) =>
      [descend(root, reference.replace(/^#/, ''))].find((target) => typeof target !== 'string');
    const schema = new SchemaSet({
      dialect: 'json-schema',
      resolve,
      named: () => new Map(),
      warn: () => {},
    }).schemaAt(root);
    // The value of a header or a parameter may be a bare string.
    return present((text) =>
      [tryParseJson(text) ?? text, ...(/^[[{"]/.test(text.trim()) ? [] : [text])].some((value) =>
        accepts(schema, value, 'request'),
      ),
    );
  },
  equalToXml: (fields) => present(compileEqualXml(fields)),
  matchesXPath(fields, key) {
    const namespaces =
      fields.value.xPathNamespaces ??
      (isObject(fields.value[key]) ? fields.value[key].xPathNamespaces : undefined);
    const [select, inner] = withExpression(fields, key, (text) =>
      compileXPath(text, namespaces as Record<string, string> | undefined),
    );
    return present((text) => {
      const found = select(text);
      if (!found || !inner) return found?.some((result) => result !== 'false') ?? false;
      return found.length === 0
        ? inner(undefined)
        : found.some(
            (result) =>
              inner(textOfResult(result)) ||
              (typeof result !== 'string' && inner(result.textContent ?? '')),
          );
    });
  },
  contains: containing,
  doesNotContain: (fields, key) => not(containing(fields, key)),
  matches: matching,
  doesNotMatch: (fields, key) => not(matching(fields, key)),
  matchesPathTemplate: (fields, key) =>
    fields.compile(key, (template) =>
      present((text) => compilePathTemplate(template)(text) !== undefined),
    ),
  before: comparingDates((actual, expected) => actual < expected),
  after: comparingDates((actual, expected) => actual > expected),
  equalToDateTime: comparingDates((actual, expected) => actual === expected),
  anything: () => () => true,
  absent: (fields, key) => (text) => (text === undefined) === (fields.value[key] !== false),
  and: (fields, key) => combining(fields, key, 'every'),
  or: (fields, key) => combining(fields, key, 'some'),
  not: (fields, key) => not(compileMatcher(fields.object(key) as Fields)),
};

const OPTIONS = [
  ...[
    'expression',
    'caseInsensitive',
    'ignoreArrayOrder',
    'ignoreExtraElements',
    'schemaVersion',
    'xPathNamespaces',
    'enablePlaceholders',
  ],
  ...[
    'placeholderOpeningDelimiterRegex',
    'placeholderClosingDelimiterRegex',
    'exemptedComparisons',
    'ignoreOrderOfSameNode',
    'namespaceAwareness',
  ],
  ...[
    'actualFormat',
    'truncateExpected',
    'truncateActual',
    'applyTruncationLast',
    'expectedOffset',
    'expectedOffsetUnit',
  ],
];

function combining(fields: Fields, key: string, method: 'some' | 'every'): Matcher {
  const matchers = fields.list(key).map(compileMatcher);
  return (text, bytes) => matchers[method]((matcher) => matcher(text, bytes));
}

export function compileMatcher(fields: Fields): Matcher {
  const names = Object.keys(MATCHERS);
  const key =
    fields.allow([...names, ...OPTIONS]).oneOf(names) ??
    fields.fail('', 'A matcher is needed here, such as "equalTo"');
  return (MATCHERS[key] as (typeof MATCHERS)[string])(fields, key);
}

/** For a header or a parameter, which may come several times. A plain matcher needs one of the values to fit. */
export function compileMultiMatcher(fields: Fields): (values: readonly string[]) => boolean {
  const key = fields.oneOf(['hasExactly', 'includes']);
  const matchers = key ? fields.list(key).map(compileMatcher) : [compileMatcher(fields)];
  if (key === 'hasExactly')
    return (values) => values.length === matchers.length && canPairUp(matchers, values);
  return (values) =>
    matchers.every((matcher) =>
      values.length === 0 ? !key && matcher(undefined) : values.some((value) => matcher(value)),
    );
}
