import { Fields } from '../../../../../base/fields.ts';
import { toPairs } from '../../../../../base/pairs.ts';
import { percentDecode } from '../../../../../core/http/url-encoding.ts';
import { METHOD_WEIGHT, URL_WEIGHT } from '../../../matching/checks.ts';
import type { Check } from '../../../matching/request-pattern.ts';
import type { RequestView } from '../../../matching/request-view.ts';
import type { Folders } from '../body-files.ts';
import { readFlag, readText, requireText } from '../scalars.ts';
import {
  compileMatcher,
  fitEachOther,
  type Matcher,
  readOperator,
  readPatterns,
} from './matchers.ts';
import { getBody, getPath, getQuery, getUrl } from './request-parts.ts';

/** Kestrel gives the headers that it knows their usual spelling, however they were sent. */
const STANDARD_HEADER =
  /^(accept(-charset|-encoding|-language)?|authorization|cache-control|connection|content-(encoding|length|type)|cookie|date|expect|from|host|if-[a-z-]+|origin|pragma|range|referer|te|traceparent|tracestate|upgrade|user-agent|via)$/i;

const describeAll = (matchers: Matcher[]): string =>
  matchers.map(({ expected }) => expected).join(', ');

const compileList = (fields: Fields, folders: Folders | undefined): Matcher[] =>
  fields.list('Matchers').map((matcher) => compileMatcher(matcher, folders));

/** A plain string stands for one WildcardMatcher. */
export function readMatcherGroup(request: Fields, key: string): Fields | undefined {
  const written = request.value[key];
  if (typeof written !== 'string') return request.object(key);
  const group = { Matchers: [{ Name: 'WildcardMatcher', Pattern: written }] };
  return new Fields(group, [...request.path, key], request.warnings);
}

function compileGroup(
  group: Fields,
  matchers: Matcher[],
  { label, weight, actual }: Pick<Check, 'label' | 'weight' | 'actual'>,
): Check {
  const operator = readOperator(group);
  return {
    label,
    weight,
    actual,
    expected: describeAll(matchers),
    passes(view) {
      const text = actual(view);
      if (text === undefined || matchers.length === 0) return false;
      const body = label === 'body' ? view : undefined;
      return matchers[operator]((matcher) => matcher.passes(text, body));
    },
  };
}

function compileMethods(request: Fields): Check {
  const methods = request.texts('Methods').map((method) => method.toUpperCase());
  for (const method of methods.filter((name) => !/^[A-Z_-]+$/.test(name))) {
    request.warn('Methods', `No request has the method "${method}"`);
  }
  const operator = readOperator(request, 'MethodsMatchOperator');
  const isRejecting = readFlag(request, 'MethodsRejectOnMatch');
  return {
    label: 'method',
    weight: METHOD_WEIGHT,
    expected: (isRejecting ? 'anything but ' : '') + methods.join(' or '),
    actual: (view) => view.request.method,
    passes: (view) => methods[operator]((method) => method === view.request.method) !== isRejecting,
  };
}

const isSameName = (one: string, other: string, ignoresCase: boolean): boolean =>
  ignoresCase ? one.toLowerCase() === other.toLowerCase() : one === other;

function findHeader(view: RequestView, name: string, ignoresCase: boolean): string[] | undefined {
  const pairs = [...toPairs(view.request.headers)];
  // HTTP/2 and the Fetch API put every name in lower case, so their case says nothing.
  const isCaseLost = pairs.every(([sent]) => sent === sent.toLowerCase());
  const isLenient = ignoresCase || isCaseLost || STANDARD_HEADER.test(name);
  const values = pairs.filter(([sent]) => isSameName(sent, name, isLenient));
  return values.length > 0 ? values.map(([, value]) => value) : undefined;
}

function findField(
  fields: ReadonlyMap<string, readonly string[]>,
  name: string,
  ignoresCase: boolean,
): string[] | undefined {
  return [...fields].find(([sent]) => isSameName(sent, name, ignoresCase))?.[1].slice();
}

const NAMED_PARTS = {
  Headers: { label: 'header', find: findHeader },
  Cookies: {
    label: 'cookie',
    find: (view: RequestView, name: string, ignoresCase: boolean) =>
      findField(view.cookies, name, ignoresCase)?.slice(-1).map(percentDecode),
  },
  Params: {
    label: 'query',
    find: (view: RequestView, name: string, ignoresCase: boolean) =>
      findField(getQuery(view), name, ignoresCase),
  },
};

function compileNamed(key: keyof typeof NAMED_PARTS, entry: Fields, matchers: Matcher[]): Check {
  const { label, find } = NAMED_PARTS[key];
  const name = requireText(entry, 'Name');
  const ignoresCase = readFlag(entry, 'IgnoreCase');
  const operator = readOperator(entry);
  const tests = matchers.map((matcher) => (text: string) => matcher.passes(text));
  const mayBeAbsent = readFlag(entry, 'RejectOnMatch');
  if (mayBeAbsent && key === 'Params') {
    entry.warn('RejectOnMatch', 'WireMock.Net ignores "RejectOnMatch" on a parameter');
  }
  const isExactWithComma = (matcher: Fields): boolean =>
    matcher.value.Name === 'ExactMatcher' &&
    readPatterns(matcher).some((text) => text.includes(','));
  if (key === 'Params' && entry.list('Matchers').some(isExactWithComma)) {
    entry.warn('Matchers', 'Query values are split at commas, so this comma must be sent as %2C');
  }
  return {
    label: `${label} ${name}`,
    weight: 1,
    expected: describeAll(matchers),
    actual: (view) => find(view, name, ignoresCase)?.join(','),
    passes(view) {
      const values = find(view, name, ignoresCase);
      if (key === 'Params') return !!values && (tests.length === 0 || fitEachOther(tests, values));
      if (!values) return mayBeAbsent;
      return tests.length > 0 && tests[operator]((test) => values.every(test));
    },
  };
}

function compileBody(body: Fields, folders: Folders | undefined): Check[] {
  if (readText(body, 'MatcherName')?.includes('MultiPart')) {
    body.fail('MatcherName', 'MultiPartMatcher is not supported');
  }
  const single = body.object('Matcher');
  if (!single && !body.has('Matchers')) return [];
  const matchers = single ? [compileMatcher(single, folders)] : compileList(body, folders);
  return [compileGroup(body, matchers, { label: 'body', weight: 1, actual: getBody })];
}

/** WireMock.Net's own documentation has mappings with these mistakes. */
function warnIfHopeless(key: string, matcher: Fields): void {
  const name = requireText(matcher, 'Name');
  if (name.includes('Json')) matcher.warn('Name', `No ${key} fits a ${name}, which reads JSON`);
  const isRelative = readPatterns(matcher).some((pattern) => pattern.startsWith('/'));
  if (key === 'Url' && isRelative && name !== 'RegexMatcher') {
    matcher.warn('Pattern', '"Url" is compared with the absolute URL. Use "Path" for a path');
  }
}

/** Compiles a `Request`. There is one check for each condition that WireMock.Net counts. */
export function compileChecks(request: Fields, folders: Folders | undefined): Check[] {
  const checks: Check[] = [];
  const addGroup = (key: string, label: string, weight: number, actual: Check['actual']): void => {
    const group = readMatcherGroup(request, key);
    if (!group?.has('Matchers')) return;
    for (const matcher of group.list('Matchers')) warnIfHopeless(key, matcher);
    checks.push(compileGroup(group, compileList(group, folders), { label, weight, actual }));
  };

  const { Path } = request.value;
  if (typeof Path === 'string' && !Path.startsWith('/')) {
    request.fail('Path', '"Path" must start with "/"');
  }
  if (request.has('Methods')) checks.push(compileMethods(request));
  if (request.oneOf(['Path', 'Url']) === 'Url') addGroup('Url', 'URL', URL_WEIGHT, getUrl);
  else addGroup('Path', 'path', URL_WEIGHT, getPath);
  addGroup('ClientIP', 'client IP', 1, (view) => view.request.clientIp?.replace(/^::ffff:/, ''));

  const version = readText(request, 'HttpVersion');
  if (version !== undefined) {
    // A request does not keep its version, but the condition still counts in the ranking.
    const actual = (): string => version;
    checks.push({ label: 'version', weight: 0, expected: version, actual, passes: () => true });
    if (version !== '1.1') request.warn('HttpVersion', '"HttpVersion" is not checked');
  }

  for (const key of ['Params', 'Headers', 'Cookies'] as const) {
    for (const entry of request.list(key)) {
      if (entry.has('Matchers')) checks.push(compileNamed(key, entry, compileList(entry, folders)));
      else entry.warn('Name', 'This entry has no "Matchers", so WireMock.Net ignores it');
    }
  }
  const body = request.object('Body');
  return body ? [...checks, ...compileBody(body, folders)] : checks;
}
