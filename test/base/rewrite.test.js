import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDocument } from '../../src/base/documents/document.ts';
import { rewriteDocument } from '../../src/base/documents/rewrite/rewrite.ts';
import { formatFile } from '../../src/base/documents/stringify.ts';

function rewrite(bytes, change) {
  const value = JSON.parse(JSON.stringify(parseDocument('', Buffer.from(bytes)).value));
  change(value);
  const edited = rewriteDocument(Buffer.from(bytes), value);
  return edited && Buffer.from(edited);
}

test.each([
  [
    'a scalar',
    'a: 1   # why\nb: "x"\n',
    (v) => Object.assign(v, { a: 2 }),
    'a: 2   # why\nb: "x"\n',
  ],
  [
    'a new key',
    'a:\n    b: 1\n# end\nc: 2',
    (v) => Object.assign(v.a, { d: { e: 1 } }),
    'a:\n    b: 1\n    d:\n        e: 1\n# end\nc: 2',
  ],
  [
    'a key at the end of a file with no last line break',
    'a: 1',
    (v) => Object.assign(v, { b: 2 }),
    'a: 1\nb: 2',
  ],
  [
    'a removed key',
    'a: 1\n# about b\nb:\n  c: 1\nd: 2\n',
    (v) => delete v.b,
    'a: 1\n# about b\nd: 2\n',
  ],
  ['the first key after a dash', '- a: 1\n  b: 2\n', (v) => delete v[0].a, '- b: 2\n'],
  [
    'an item of a block list',
    'a:\n- x # one\n- y\n- z\n',
    (v) => v.a.splice(1, 1),
    'a:\n- x # one\n- z\n',
  ],
  ['a flow list', 'a: [ x, y ] # c\n', (v) => v.a.push('p, q'), "a: [ x, y, 'p, q' ] # c\n"],
  ['the last item of a flow list', 'a: [x, y]\n', (v) => v.a.pop(), 'a: [x]\n'],
  [
    'a status beside an unquoted one',
    'r:\n  200: a\n',
    (v) => Object.assign(v.r, { 404: 'b' }),
    "r:\n  200: a\n  '404': b\n",
  ],
  [
    'a key after a block of text',
    'a: |\n  text\n\nb: 1\n',
    (v) => Object.assign(v, { a: 'new' }),
    'a: new\n\nb: 1\n',
  ],
  [
    'an anchor whose alias stays as it was',
    'a: &x\n  t: 1\nb: *x\n',
    (v) => Object.assign(v.a, { t: 2 }),
    'a: &x\n  t: 2\nb:\n  t: 1\n',
  ],
  [
    'an anchor together with its alias',
    'a: &x\n  t: 1\nb: *x\n',
    (v) => Object.assign(v, { a: { t: 2 }, b: { t: 2 } }),
    'a: &x\n  t: 2\nb: *x\n',
  ],
  [
    'JSON with tabs and a comment',
    '{\n\t// c\n\t"a": 1.0\n}',
    (v) => Object.assign(v, { b: [1] }),
    '{\n\t// c\n\t"a": 1.0,\n\t"b": [\n\t\t1\n\t]\n}',
  ],
])('only the lines of %s change', (_, before, change, after) => {
  expect(String(rewrite(before, change))).toBe(after);
});

test.each([
  [
    'UTF-8 with a byte order mark and CRLF',
    (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  ],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
])('a file in %s keeps its encoding', (_, encode) => {
  const edited = rewrite(encode('café: 1 # déjà\nb: 2\n'), (value) =>
    Object.assign(value, { café: 5, c: 'né' }),
  );
  expect(edited).toEqual(encode('café: 5 # déjà\nb: 2\nc: né\n'));
});

test('a file with quotes and brackets that go on without an indent can be edited', () => {
  const text = 'a:\n  "b": "one\n  two"\n  c: [x,\n  z]\n  d: 1\n';
  expect(String(rewrite(text, (value) => Object.assign(value.a, { d: 2 })))).toBe(
    text.replace('1', '2'),
  );
});

test('with an indent of four, an item starts on the line of its dash', () => {
  const edited = rewrite('a:\n    b: 1\n', (value) =>
    Object.assign(value, { c: [{ d: 1, e: 2 }] }),
  );
  expect(String(edited)).toBe('a:\n    b: 1\nc:\n    -   d: 1\n        e: 2\n');
});

test('an edit that a merge key would carry to another place is refused', () => {
  expect(rewrite('a: &x\n  t: 1\nb:\n  <<: *x\n', (value) => delete value.b.t)).toBeUndefined();
});

test.each(['yaml', 'json'])('any %s document can be rewritten to any other', (syntax) => {
  const key = fc.constantFrom('a', 'b', 'c', '200', 'x y', '$ref');
  const { map } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, true, null, '', 'text', 'a: b', 'two\nlines'),
      tie('map'),
      fc.array(tie('value'), { maxLength: 3 }),
    ),
    map: fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
  }));
  const property = fc.property(map, map, (before, after) => {
    const wanted = { kept: 1, ...after };
    const edited = rewriteDocument(Buffer.from(formatFile({ kept: 1, ...before }, syntax)), wanted);
    expect(edited && parseDocument('', edited).value).toEqual(wanted);
  });
  fc.assert(property, { seed: 20, numRuns: 500 });
});
