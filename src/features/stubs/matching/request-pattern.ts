import { distance } from 'fastest-levenshtein';
import { decodeUtf8, textToBase64 } from '../../../base/bytes.ts';
import type { Fields } from '../../../base/fields.ts';
import { stringifyJson } from '../../../base/json.ts';
import { percentDecode } from '../../../core/http/url-encoding.ts';
import { compileJavaRegex } from '../java/regex.ts';
import { compileMatcher, compileMultiMatcher } from './matchers.ts';
import { compilePathTemplate } from './path-template.ts';
import { type RequestView, valuesOf } from './request-view.ts';

/** One line of a pattern. */
export interface Check {
  /** `URL`, or `header Accept` */
  label: string;
  expected: string;
  /** How much it counts towards the distance of a near miss. */
  weight: number;
  actual(view: RequestView): string | undefined;
  passes(view: RequestView): boolean;
}

export interface RequestPattern {
  checks: Check[];
  /** The path that it needs, or else what its path must start with, up to a slash. */
  path?: string;
  prefix: string;
  variablesOf(path: string): Record<string, string> | undefined;
}

const URL_KEYS = ['url', 'urlPattern', 'urlPath', 'urlPathPattern', 'urlPathTemplate'];
const MULTI_VALUED: Record<
  string,
  [label: string, valuesOf: (view: RequestView, name: string) => readonly string[] | undefined]
> = {
  headers: ['header', ({ request }, name) => valuesOf(request.headers, name)],
  queryParameters: ['query', (view, name) => view.query.get(name)],
  formParameters: ['form field', (view, name) => view.form.get(name)],
  cookies: ['cookie', (view, name) => view.cookies.get(name)],
};
const SINGLE_VALUED: Record<string, (view: RequestView) => string | undefined> = {
  host: ({ address }) => address.host,
  clientIp: ({ request }) => request.clientIp,
};
const EXACT: Record<string, (view: RequestView) => string | undefined> = {
  port: ({ address }) => address.port,
  scheme: ({ address }) => address.scheme,
  operation: ({ operation }) => operation,
};
const KEYS = [
  ...URL_KEYS,
  ...[MULTI_VALUED, SINGLE_VALUED, EXACT].flatMap(Object.keys),
  'method',
  'pathParameters',
  'basicAuthCredentials',
  'bodyPatterns',
  'multipartPatterns',
  'customMatcher',
];

const describe = ({ value }: Fields): string =>
  typeof value.equalTo === 'string' ? value.equalTo : stringifyJson(value);

function check(
  label: string,
  expected: string,
  weight: number,
  actual: Check['actual'],
  test: (text: string | undefined, view: RequestView) => boolean,
): Check {
  return { label, expected, weight, actual, passes: (view) => test(actual(view), view) };
}

function urlCheck(fields: Fields, key: string): Check {
  const wanted = fields.text(key) as string;
  if (key === 'urlPath' && wanted.includes('?'))
    fields.warn(key, '"urlPath" has a query, so it never matches. Use "url"');
  const template = key === 'urlPathTemplate' ? compilePathTemplate(wanted) : undefined;
  const test = key.endsWith('Pattern')
    ? fields.compile(key, compileJavaRegex).matches
    : (text: string) => (template ? template(text) !== undefined : text === wanted);
  return check(
    'URL',
    wanted,
    10,
    ({ request }) => (key.startsWith('urlPath') ? request.path : request.target),
    (text) => test(text as string),
  );
}

function multipartCheck(fields: Fields): Check {
  fields.allow(['name', 'fileName', 'matchingType', 'headers', 'bodyPatterns']);
  const headers = fields
    .entries('headers')
    .map(([name, matcher]) => [name, compileMultiMatcher(matcher)] as const);
  const bodies = fields.list('bodyPatterns').map(compileMatcher);
  const [name, fileName] = [fields.text('name'), fields.text('fileName')];
  return check(
    'multipart',
    describe(fields),
    1,
    ({ parts }) => parts.map((part) => part.name).join(', '),
    (_, { parts }) =>
      parts.length > 0 &&
      parts[fields.value.matchingType === 'ALL' ? 'every' : 'some'](
        (part) =>
          // Beside headers, WireMock takes the name for a label.
          (name === undefined || headers.length > 0 || part.name === name) &&
          (fileName ?? part.filename) === part.filename &&
          headers.every(([header, test]) => test(valuesOf(part.headers, header))) &&
          bodies.every((test) => test(decodeUtf8(part.body), part.body)),
      ),
  );
}

function basicAuthCheck(fields: Fields): Check {
  const encoded = textToBase64(`${fields.text('username')}:${fields.text('password')}`);
  const actual: Check['actual'] = ({ request }) => valuesOf(request.headers, 'authorization')[0];
  return check(
    'header Authorization',
    `Basic ${encoded}`,
    1,
    actual,
    (text) => text?.replace(/^basic /i, '') === encoded,
  );
}

/** What a path must start with, as far as a pattern spells it out. */
function prefixOf(key: string | undefined, wanted: string): string {
  const spelt =
    key === 'urlPathTemplate'
      ? /^[^{*]*/.exec(wanted)?.[0]
      : wanted.includes('|')
        ? ''
        : /^\^?((?:[\w/-](?![*?{]))*)/.exec(wanted)?.[1];
  return spelt?.slice(0, spelt.lastIndexOf('/') + 1) ?? '';
}

export function compileRequestPattern(fields: Fields): RequestPattern {
  if (fields.allow(KEYS).has('customMatcher'))
    fields.fail('customMatcher', 'A custom matcher is Java, which cannot run here. Use --handlers');
  const key = fields.oneOf(URL_KEYS);
  const wanted = (key && fields.text(key)) || '';
  const method = fields.text('method') ?? 'ANY';
  if (method !== method.toUpperCase())
    fields.warn('method', `The method "${method}" never matches. Write it in capitals`);
  const variablesOf = key === 'urlPathTemplate' ? compilePathTemplate(wanted) : () => undefined;
  if (fields.has('pathParameters') && key !== 'urlPathTemplate' && !fields.has('operation'))
    fields.fail('pathParameters', '"pathParameters" needs "urlPathTemplate"');
  const credentials = fields.object('basicAuthCredentials');
  const checks = [
    ...(method === 'ANY'
      ? []
      : [
          check(
            'method',
            method,
            3,
            ({ request }) => request.method,
            (text) => text === method,
          ),
        ]),
    ...(key ? [urlCheck(fields, key)] : []),
    ...Object.entries(EXACT).flatMap(([name, actual]) =>
      fields.has(name)
        ? check(
            name,
            `${fields.value[name]}`,
            name === 'operation' ? 10 : 1,
            actual,
            (text) => text === `${fields.value[name]}`,
          )
        : [],
    ),
    ...fields.entries('pathParameters').map(([name, matcher]) => {
      const test = compileMatcher(matcher);
      const actual: Check['actual'] = ({ request, pathValues }) =>
        [variablesOf(request.path)?.[name] ?? pathValues?.[name] ?? []]
          .flat()
          .map(percentDecode)[0];
      return check(`path ${name}`, describe(matcher), 1, actual, (text) => test(text));
    }),
    ...Object.entries(SINGLE_VALUED).flatMap(([name, actual]) => {
      const matcher = fields.object(name);
      const test = matcher && compileMatcher(matcher);
      return matcher && test ? check(name, describe(matcher), 1, actual, (text) => test(text)) : [];
    }),
    ...Object.entries(MULTI_VALUED).flatMap(([group, [label, valuesIn]]) =>
      fields.entries(group).map(([name, matcher]): Check => {
        const test = compileMultiMatcher(matcher);
        return {
          label: `${label} ${name}`,
          expected: describe(matcher),
          weight: 1,
          actual: (view) => valuesIn(view, name)?.join(', ') || undefined,
          passes: (view) => test(valuesIn(view, name) ?? []),
        };
      }),
    ),
    ...(credentials ? [basicAuthCheck(credentials)] : []),
    ...fields.list('bodyPatterns').map((matcher) => {
      const test = compileMatcher(matcher);
      return check(
        'body',
        describe(matcher),
        1,
        (view) => view.text,
        (text, view) => test(text || (matcher.has('absent') ? undefined : ''), view.bytes),
      );
    }),
    ...fields.list('multipartPatterns').map(multipartCheck),
  ];
  return {
    checks,
    path: key === 'url' ? wanted.split('?')[0] : key === 'urlPath' ? wanted : undefined,
    prefix: prefixOf(key, wanted),
    variablesOf,
  };
}

export const matches = ({ checks }: RequestPattern, view: RequestView): boolean =>
  checks.every((line) => line.passes(view));

/** From 0 for a match to 1 for a request that has nothing in common with the pattern. */
export function distanceOf({ checks }: RequestPattern, view: RequestView): number {
  const apart = (line: Check): number => {
    const [expected, actual] = [
      line.expected.slice(0, 200),
      line.actual(view)?.slice(0, 200) ?? '',
    ];
    return line.passes(view)
      ? 0
      : Math.max(0.05, distance(expected, actual) / Math.max(expected.length, actual.length, 1));
  };
  return (
    checks.reduce((sum, line) => sum + line.weight * apart(line), 0) /
    Math.max(
      15,
      checks.reduce((sum, { weight }) => sum + weight, 0),
    )
  );
}
