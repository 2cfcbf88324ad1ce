import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson, stringifyJson } from '../../src/base/json.ts';
import { runCli } from '../support/cli.js';
import { BOOKSHOP, fileWith } from '../support/files.js';
import { mockOf } from '../support/server.js';

const RUNS = { seed: 7, numRuns: 600 };
const soup = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((some) => some.join(''));
const wire = soup(
  ...'.,;=&|[]{}"%+/*:-01a',
  '%20',
  '%2F',
  '%ff',
  '%00',
  '%E2%82%AC',
  'p',
  'p[',
  '__proto__',
  'constructor',
  '1e999',
  'null',
);
function explained({ text }) {
  expect(text).not.toContain('INTERNAL_ERROR');
}
const responses = {
  200: {
    description: '',
    content: {
      'application/json': { schema: { type: 'object', properties: { p: {} } } },
      'text/*': {},
    },
  },
};

/** One place in a valid document, replaced by anything. */
function mutationsOf(document) {
  const pathsIn = (value) =>
    value && typeof value === 'object'
      ? Object.entries(value).flatMap(([key, child]) => [
          [key],
          ...pathsIn(child).map((path) => [key, ...path]),
        ])
      : [];
  return fc
    .tuple(fc.constantFrom(...pathsIn(document)), fc.oneof(fc.jsonValue({ maxDepth: 2 }), wire))
    .map(([path, value]) => {
      const copy = structuredClone(document);
      path.slice(0, -1).reduce((holder, key) => holder[key], copy)[path.at(-1)] = value;
      return copy;
    });
}

test('any path, parameter, Prefer or Accept gets an answer or a clear error', async () => {
  const styles = {
    path: ['simple', 'label', 'matrix'],
    query: ['form', 'pipeDelimited', 'spaceDelimited', 'deepObject'],
    header: ['simple'],
    cookie: ['form'],
  };
  const schemas = [
    { type: 'integer' },
    { type: 'array', items: { type: 'number' } },
    { type: 'object', properties: { a: { type: 'array' } } },
  ];
  const parameters = Object.entries(styles).flatMap(([place, names]) =>
    names.flatMap((style) =>
      schemas.flatMap((schema) =>
        [true, false].map((explode) => ({ name: 'p', in: place, style, explode, schema })),
      ),
    ),
  );
  const paths = Object.fromEntries(
    parameters.map((parameter, i) => [
      `/${i}/{p}`,
      { get: { parameters: [parameter], responses } },
    ]),
  );
  const mock = await mockOf({ openapi: '3.1.0', info: { title: 'T', version: '1' }, paths });
  const prefer = soup(
    ...',;=" ',
    'code=',
    'example=',
    'dynamic=',
    'seed=',
    'shape=',
    'edge',
    'true',
    '200',
    '99',
    '1e9',
    '\\',
  );
  const accept = soup(
    ...',;=/*+" ',
    'q=',
    '0',
    '0.5',
    'NaN',
    'text/',
    'application/json',
    '*/*',
    'xml',
  );
  const request = fc.tuple(
    fc.nat(parameters.length - 1),
    wire,
    wire,
    fc.record({ prefer, accept, p: wire, cookie: wire.map((text) => `p=${text}`) }),
  );
  await fc.assert(
    fc.asyncProperty(request, async ([i, segment, query, headers]) =>
      explained(await mock.send(`/${i}/${segment}?p${query}`, { headers })),
    ),
    { ...RUNS, numRuns: 2000 },
  );
});

test('JSON keeps every digit of an integer, and other text is read as JSON.parse reads it', () => {
  const exact = fc.tuple(
    fc.bigInt({ min: 2n ** 53n + 1n, max: 2n ** 64n }),
    fc.jsonValue(),
    fc.stringMatching(/^[\d":,\\ ]{0,30}$/),
  );
  fc.assert(
    fc.property(exact, ([big, value, text]) => {
      const json = `[${JSON.stringify(text)},-${big},${JSON.stringify(value)},{"__proto__":${big}}]`;
      expect(stringifyJson(parseJson(json))).toBe(json);
    }),
    RUNS,
  );
  const accepts = (parse, text) => {
    try {
      parse(text);
      return true;
    } catch (error) {
      expect(error).toBeInstanceOf(SyntaxError);
      return false;
    }
  };
  fc.assert(
    fc.property(
      soup(...'[]{}",:-.e0\\ ', '9007199254740993'),
      (text) => accepts(parseJson, text) === accepts(JSON.parse, text),
    ),
    { ...RUNS, numRuns: 5000 },
  );
});

test('any mapping is taken or clearly refused, and one that is taken can answer', async () => {
  const mock = await mockOf(BOOKSHOP);
  const mapping = {
    priority: 1,
    times: 5,
    scenarioName: 'S',
    newScenarioState: 'N',
    metadata: { deliberate: true },
    request: {
      method: 'POST',
      urlPathPattern: '/b.*',
      queryParameters: { a: { or: [{ absent: true }, { matches: '.' }] } },
      headers: { host: { contains: '1' } },
      bodyPatterns: [
        { matchesJsonPath: { expression: '$.a', equalTo: '1' } },
        { equalToJson: { a: 1 } },
      ],
    },
    response: {
      status: 201,
      statusMessage: 'Made',
      headers: { 'x-a': ['{{request.path}}'] },
      jsonBody: { a: '{{now}}' },
      transformers: ['response-template'],
      transformerParameters: { a: 1 },
    },
  };
  await fc.assert(
    fc.asyncProperty(mutationsOf(mapping), async (mutated) => {
      explained(
        await mock.send('/__admin/mappings', { method: 'POST', body: JSON.stringify(mutated) }),
      );
      explained(await mock.send('/books', { method: 'POST', body: '{"a":1}' }));
      explained(await mock.send('/__admin/mappings'));
      await mock.send('/__admin/reset', { method: 'POST' });
    }),
    RUNS,
  );
});

test('any entry of a HAR file is checked or clearly passed over', async () => {
  const headers = [{ name: 'content-type', value: 'application/json' }];
  const entry = {
    request: {
      method: 'POST',
      url: 'http://localhost/books?a=1',
      headers,
      postData: { mimeType: 'application/json', text: '{}', params: [{ name: 'a', value: 'b' }] },
    },
    response: {
      status: 201,
      headers,
      content: { mimeType: 'application/json', text: 'e30=', encoding: 'base64' },
    },
  };
  const har = fileWith(
    { log: { entries: [entry, ...fc.sample(mutationsOf(entry), RUNS)] } },
    'traffic.har',
  );
  const { code, output } = await runCli(['check', BOOKSHOP, har]);
  expect([code, output]).toEqual([1, expect.not.stringContaining('bug in apimock')]);
});
