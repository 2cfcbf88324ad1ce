import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileJsonPath } from '../../../src/features/stubs/java/json-path.ts';
import { compileJavaRegex } from '../../../src/features/stubs/java/regex.ts';
import { stubbed } from '../../support/stubs.js';

test.each([
  [{ equalTo: 'Ab', caseInsensitive: true }, 'aB', 'abc'],
  [{ matches: 'a(?i)b[c-e&&[^d]]++\\Q.*\\E\\p{Punct}' }, 'aBCe.*!', 'ABce.*!'],
  [{ and: [{ doesNotContain: 'x' }, { not: { matches: '\\d+' } }] }, 'a1', '11'],
  [{ binaryEqualTo: 'YWI=' }, 'ab', 'YWI='],
  [
    { equalToJson: { a: [1, '#{json-unit.any-number}'] }, ignoreArrayOrder: true },
    '{"a":[2,1.0]}',
    '{"a":[1,2],"b":1}',
  ],
  [
    { matchesJsonPath: '$.a[?(@.n in [1,2] && @.s =~ /x.*/i)]' },
    '{"a":[{"n":2,"s":"Xy"}]}',
    '{"a":[{"n":3,"s":"x"}]}',
  ],
  [
    { matchesJsonPath: { expression: '$..b.length()', equalTo: '2' } },
    '{"b":1,"c":{"b":2}}',
    '{"b":1}',
  ],
  [{ matchesJsonSchema: { required: ['a'] } }, '{"a":1}', '{}'],
  [
    { equalToXml: '<a x="1"><b/><c>2</c></a>' },
    '<a x="1"> <c>2</c><!-- --><b/></a>',
    '<a x="2"><b/><c>2</c></a>',
  ],
  [
    { matchesXPath: "/a/b[text()='1']" },
    '<n:a xmlns:n="urn:n"><n:b>1</n:b></n:a>',
    '<!DOCTYPE a [<!ENTITY e "1">]><a><b>&e;</b></a>',
  ],
  [{ before: '2030-02-01T00:00:00Z', actualFormat: 'dd/MM/yyyy' }, '31/01/2030', '01/02/2030'],
])('%j matches %s but not %s', async (matcher, matching, other) => {
  const mock = await stubbed([{ request: { bodyPatterns: [matcher] }, response: { status: 202 } }]);
  expect((await mock.send('/', { body: matching })).status).toBe(202);
  expect((await mock.send('/', { body: other })).status).toBe(404);
});

test('the lowest priority wins, then the newest, across every kind of URL', async () => {
  const mock = await stubbed([
    { request: { urlPath: '/a/b/1' }, response: { body: 'exact' } },
    { request: { urlPathTemplate: '/a/{x}/2' }, response: { body: 'template' }, priority: 1 },
    { request: { urlPattern: '/a/bc?/\\d' }, response: { body: 'pattern' } },
    { request: {}, response: { body: 'any' }, priority: 9 },
  ]);
  const answers = await Promise.all(
    ['/a/b/1', '/a/b/2', '/a/b/1?q', '/z'].map(async (target) => (await mock.send(target)).text),
  );
  expect(answers).toEqual(['pattern', 'template', 'exact', 'any']);
});

test('a miss names the nearest stub and the check that fails, but no credential', async () => {
  const headers = { Accept: { equalTo: 'text/csv' }, Authorization: { equalTo: 'Bearer s3cret' } };
  const mock = await stubbed([
    { name: 'export', request: { method: 'GET', urlPath: '/export', headers }, response: {} },
    { request: { url: '/other' } },
  ]);
  expect((await mock.send('/export', { headers: { accept: 'text/html' } })).json.detail).toMatch(
    /"export" \(.*all.json:3\). It differs in the header Accept: expected text\/csv, found text\/html/,
  );
  expect(
    (await mock.send('/export', { headers: { accept: 'text/csv', authorization: 'Bearer s3cre' } }))
      .text,
  ).not.toContain('s3cre');
});

const textFromPieces = (pieces) =>
  fc
    .array(fc.oneof(fc.constantFrom(...pieces), fc.string({ maxLength: 1, unit: 'binary' })), {
      maxLength: 14,
    })
    .map((parts) => parts.join(''));

function compilesOrFailsClearly(compile, use, message) {
  return (source) => {
    let compiled;
    try {
      compiled = compile(source);
    } catch (error) {
      return error instanceof SyntaxError && error.message.includes(message);
    }
    return use(compiled);
  };
}

test('any text gives a regex or a clear error', () => {
  const pieces = [
    ...'ab1()[]{}|*+?^$.\\-&,',
    '(?i)',
    '(?<n>',
    '(?>',
    '\\Q',
    '\\E',
    '\\p{L}',
    '\\1',
    '{2}',
    '&&',
    '[^',
  ];
  const check = compilesOrFailsClearly(
    compileJavaRegex,
    (regex) => typeof regex.matches('aab1-'.repeat(3)) === 'boolean',
    'is not a valid regular expression',
  );
  fc.assert(fc.property(textFromPieces(pieces), check), { seed: 7, numRuns: 4000 });
});

test('where Java and JavaScript agree on the syntax, the translation matches the same texts', () => {
  const atom = fc.constantFrom('a', 'b', '.', '\\d', '[ab]', '[^a]', '[^\\d]', '(a|b1)', '(?:ab)');
  const piece = fc
    .tuple(atom, fc.constantFrom('', '*', '+?', '?', '{1,2}'))
    .map((parts) => parts.join(''));
  const agrees = (parts, text) =>
    compileJavaRegex(parts.join('')).matches(text) ===
    new RegExp(`^(?:${parts.join('')})$`, 's').test(text);
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 4 }),
      fc.string({ unit: fc.constantFrom('a', 'b', '1'), maxLength: 5 }),
      agrees,
    ),
    { seed: 7, numRuns: 2000 },
  );
});

test('any text gives a JSONPath or a clear error', () => {
  const pieces = [
    ..."$@.[]()*,:!'1a ",
    '..',
    '[?(',
    ')]',
    '==',
    '=~',
    '/a/',
    '&&',
    ' in ',
    'length()',
    "['a']",
  ];
  const check = compilesOrFailsClearly(
    compileJsonPath,
    (path) => Array.isArray(path.select({ a: [{ a: 1 }, 'a', null] })),
    'is not a valid',
  );
  fc.assert(
    fc.property(
      textFromPieces(pieces).map((text) => `$${text}`),
      check,
    ),
    { seed: 7, numRuns: 4000 },
  );
});
