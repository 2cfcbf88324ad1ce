import jmespath from 'jmespath';
import { encodeUtf8, equalBytes, fromBase64 } from '../../../../../base/bytes.ts';
import { decodeText } from '../../../../../base/documents/decode.ts';
import { errorMessage } from '../../../../../base/error-message.ts';
import { type Fields, MappingError } from '../../../../../base/fields.ts';
import { isObject, stringifyJson, tryParseJson } from '../../../../../base/json.ts';
import { didYouMean } from '../../../../../base/nearest.ts';
import { formDecode, parseForm } from '../../../../../core/http/url-encoding.ts';
import { compileXPath } from '../../../java/xml.ts';
import type { RequestView } from '../../../matching/request-view.ts';
import { parseStubFile } from '../../../stub-file.ts';
import { type Folders, readMappedFile } from '../body-files.ts';
import { readFlag, readText, requireText } from '../scalars.ts';
import { compileJsonPattern } from './json.ts';
import { compileNetJsonPath } from './json-path.ts';
import { compileNetRegex, compileWildcard } from './regex.ts';
import { getBodyAsJson, parseJsonContainer } from './request-parts.ts';

/**
 * `body` is given if the text is a request's body. Undefined means that the text cannot be judged,
 * which is a miss even with RejectOnMatch.
 */
type Test = (text: string, body?: RequestView) => boolean | undefined;

export interface Matcher {
  /** Shows what is expected, for a near miss. */
  expected: string;
  passes(text: string, body?: RequestView): boolean;
}

type PatternCompiler = (pattern: string, ignoresCase: boolean, fields: Fields) => Test;

const UNSUPPORTED = /^(CSharpCode|Linq|GraphQL|ProtoBuf|MimePart|SimMetrics)Matcher\b/;
const JSON_MATCHER = /^Json(Partial(Wildcard)?)?Matcher$/;

function onJson(test: (json: unknown) => boolean): Test {
  return (text, body) => {
    const json = body ? getBodyAsJson(body) : parseJsonContainer(text);
    return json === undefined ? undefined : test(json);
  };
}

/** WireMock.Net puts the value of a body's only key in an array, so that filters apply to it. */
function wrapSingleValue(json: unknown): unknown {
  const [entry, ...others] = isObject(json) ? Object.entries(json) : [];
  if (!entry || others.length > 0 || Array.isArray(entry[1])) return undefined;
  return { [entry[0]]: [entry[1]] };
}

function compileFormPairs(pattern: string, ignoresCase: boolean): Test {
  const pairs = [...parseForm(pattern)].map(([name, values]) => ({
    fitsName: compileWildcard(name, ignoresCase),
    valueTests: values.map((value) => compileWildcard(formDecode(value), ignoresCase)),
  }));
  return (text) =>
    [...parseForm(text)].some(([name, values]) =>
      pairs.some(
        ({ fitsName, valueTests }) =>
          fitsName(name) && fitEachOther(valueTests, values.map(formDecode)),
      ),
    );
}

function compileXPathTest(pattern: string, _: boolean, fields: Fields): Test {
  const namespaces = fields
    .list('XmlNamespaceMap')
    .map((entry) => [readText(entry, 'Prefix') ?? '', requireText(entry, 'Uri')]);
  const select = compileXPath(`boolean(${pattern})`, Object.fromEntries(namespaces));
  return (text) => select(text)?.includes('true');
}

const PATTERN_COMPILERS: Record<string, PatternCompiler> = {
  WildcardMatcher: compileWildcard,
  RegexMatcher: (pattern, ignoresCase) => compileNetRegex(pattern, ignoresCase).test,
  ExactMatcher: (pattern, ignoresCase) => (text) =>
    ignoresCase ? text.toUpperCase() === pattern.toUpperCase() : text === pattern,
  ExactObjectMatcher(pattern) {
    const bytes = fromBase64(pattern);
    return (text, body) => equalBytes(bytes, body?.bytes ?? encodeUtf8(text));
  },
  ContentTypeMatcher(pattern, ignoresCase) {
    const fits = compileWildcard(pattern, ignoresCase);
    return (text) => fits(text.replace(/;.*/s, '').trim());
  },
  FormUrlEncodedMatcher: compileFormPairs,
  JsonPathMatcher(pattern) {
    const select = compileNetJsonPath(pattern);
    return onJson((json) =>
      [json, wrapSingleValue(json)].some((root) => root !== undefined && select(root).length > 0),
    );
  },
  JmesPathMatcher(pattern) {
    // The package has `compile`, which finds syntax errors, but its types do not declare it.
    (jmespath as unknown as { compile(text: string): unknown }).compile(pattern);
    return onJson((json) => jmespath.search(json, pattern) === true);
  },
  XPathMatcher: compileXPathTest,
};

/** Each value must pass some test, and each test must be passed by some value. */
export function fitEachOther(tests: ((text: string) => boolean)[], values: string[]): boolean {
  return (
    values.every((value) => tests.some((test) => test(value))) &&
    tests.every((test) => values.some((value) => test(value)))
  );
}

/** Applies a MatchOperator. An average is a perfect score only if every part is one. */
export function readOperator(fields: Fields, key = 'MatchOperator'): 'some' | 'every' {
  return /^(and|average)$/i.test(readText(fields, key) ?? '') ? 'every' : 'some';
}

export function readPatterns(fields: Fields): string[] {
  const written = [fields.value.Pattern ?? fields.value.Patterns ?? []].flat();
  return written.map((item) => (typeof item === 'string' ? item : stringifyJson(item)));
}

function compileJsonMatcher(fields: Fields, name: string): Test {
  const written = fields.value.Pattern ?? fields.value.Patterns;
  if (written === undefined) fields.fail('Pattern', '"Pattern" is missing');
  // Json.NET also reads single quotes, comments and keys without quotes.
  const wanted =
    typeof written === 'string'
      ? (tryParseJson(written) ?? parseStubFile('Pattern', encodeUtf8(written)).document.value)
      : written;
  return onJson(
    compileJsonPattern(wanted, {
      isPartial: name.includes('Partial'),
      hasWildcards: name.includes('Wildcard'),
      hasRegexes: readFlag(fields, 'Regex'),
      ignoresCase: readFlag(fields, 'IgnoreCase'),
    }),
  );
}

function compileTest(fields: Fields, folders: Folders | undefined): Test {
  const written = requireText(fields, 'Name');
  const name = written.replace(/^SystemText/, '');
  if (name === 'NotNullOrEmptyMatcher') return (text) => text !== '';
  if (JSON_MATCHER.test(name)) return compileJsonMatcher(fields, name);
  if (UNSUPPORTED.test(name)) fields.fail('Name', `${written} is not supported`);
  if (!Object.hasOwn(PATTERN_COMPILERS, name)) {
    const help = didYouMean(name, [...Object.keys(PATTERN_COMPILERS), 'JsonMatcher']);
    fields.fail('Name', `There is no matcher "${written}".${help}`);
  }

  const patterns = readPatterns(fields);
  const file = fields.text('PatternAsFile');
  if (file && patterns.length === 0) patterns.push(decodeText(readMappedFile(folders, file)));
  if (patterns.length === 0) fields.warn('Name', `${written} has no pattern, so nothing fits it`);
  const compile = PATTERN_COMPILERS[name] as PatternCompiler;
  const tests = patterns.map((pattern) => compile(pattern, readFlag(fields, 'IgnoreCase'), fields));
  // WireMock.Net does not pass the operator on to these two.
  const operator = /^(FormUrlEncoded|ContentType)/.test(name) ? 'some' : readOperator(fields);
  return (text, body) => {
    const results = tests.map((test) => test(text, body));
    if (results.includes(undefined)) return undefined;
    return results.length > 0 && results[operator](Boolean);
  };
}

export function compileMatcher(fields: Fields, folders: Folders | undefined): Matcher {
  let test: Test;
  try {
    test = compileTest(fields, folders);
  } catch (error) {
    if (error instanceof MappingError) throw error;
    fields.fail('Pattern', errorMessage(error));
  }
  const isRejecting = readFlag(fields, 'RejectOnMatch');
  const patterns = readPatterns(fields).join(' or ') || requireText(fields, 'Name');
  return {
    expected: isRejecting ? `anything but ${patterns}` : patterns,
    passes(text, body) {
      try {
        return test(text, body) === !isRejecting;
      } catch {
        // A matcher that fails on a request, as a JMESPath function can, drops only its mapping.
        return false;
      }
    },
  };
}
