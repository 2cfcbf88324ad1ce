import { expect, test } from 'vitest';
import { netMapping, netMock } from '../../../support/wiremock-net.js';

const exactly = (...patterns) => patterns.map((Pattern) => ({ Name: 'ExactMatcher', Pattern }));

async function matcherFor(Request) {
  const { send } = await netMock({ Request, Response: {} });
  return async (target, request) => (await send(target, request)).status === 200;
}

test.for([
  ['WildcardMatcher', { Pattern: 'A?c*', IgnoreCase: true }, 'abcd', 'ac'],
  ['RegexMatcher', { Pattern: '^(?<first_word>[a[]+) {x} \\k<first_word>' }, '1\na[ {x} a[', 'a'],
  ['RegexMatcher', { Pattern: '\\guidn' }, `id=${'a1'.repeat(16)}`, 'id=a1'],
  ['JsonMatcher', { Pattern: "{ a: 'x' }", IgnoreCase: true }, '{"A":"X"}', '{"a":"x","b":1}'],
  ['JsonMatcher', { Pattern: { a: '^\\d+$' }, Regex: true }, '{"a":12}', '{"a":"x"}'],
  ['JsonMatcher', { Pattern: { a: 1 }, RejectOnMatch: true }, '{"a":2}', 'not JSON'],
  ['JsonPartialWildcardMatcher', { Pattern: { 'a[0].b': 'x*' } }, '{"a":[{"b":"xy"}]}', '{}'],
  ['SystemTextJsonPartialMatcher', { Pattern: { a: null } }, '{"a":null,"b":1}', '{"b":1}'],
  ['JsonPathMatcher', { Pattern: '..[?(@.a =~ /b/)]' }, '{"x":{"a":"abc"}}', '{"x":{"a":"c"}}'],
  ['JmesPathMatcher', { Pattern: 'length(a) > `1`' }, '{"a":[1,2]}', '{"a":1}'],
  ['XPathMatcher', { Pattern: '/a/@b = 1' }, '<a b="1"/>', '<a b="2"/>'],
  ['FormUrlEncodedMatcher', { Patterns: ['a=x *', 'b=2'] }, 'a=x+y', 'a=y'],
  ['ExactMatcher', { Pattern: '' }, '', 'a'],
  ['NotNullOrEmptyMatcher', {}, 'a', ''],
])('%s with %j', async ([Name, rest, fitting, other]) => {
  const fits = await matcherFor({ Body: { Matcher: { Name, ...rest } } });
  expect(await fits('/', { method: 'POST', body: fitting })).toBe(true);
  expect(await fits('/', { method: 'POST', body: other })).toBe(false);
  expect(await fits('/', { method: 'GET', body: fitting })).toBe(false);
});

test('a path is decoded, and a Url is absolute', async () => {
  expect(await (await matcherFor({ Path: '/earl grey/*' }))('/earl%20grey/1/2?a=b')).toBe(true);
  expect(await (await matcherFor({ Url: 'http://*/a?b=1' }))('/a?b=1')).toBe(true);
  const { send, messages } = await netMock({ Request: { Url: '/a' }, Response: {} });
  expect((await send('/a')).status).toBe(404);
  expect(messages[0]).toContain('absolute URL');
});

test('query values are split at commas, and must fit the matchers both ways', async () => {
  const fits = await matcherFor({ Params: [{ Name: 'n', Matchers: exactly('1', '2') }] });
  for (const query of ['n=1,2', 'n=2;n=1']) expect(await fits(`/?${query}`)).toBe(true);
  for (const query of ['n=1', 'n=1,2,3', 'n=1%2C2']) expect(await fits(`/?${query}`)).toBe(false);
});

test('a method or a parameter that no plain request fits gets a warning', async () => {
  const Request = { Methods: ['GET '], Params: [{ Name: 'n', Matchers: exactly('1,2') }] };
  const { messages } = await netMock({ Request, Response: {} });
  expect(messages.join()).toMatch(/method "GET ".*%2C/);
});

test("a header's name keeps its case, unless it is a standard one", async () => {
  const Headers = ['X-Table', 'Accept'].map((Name) => ({ Name, Matchers: exactly('a') }));
  const fits = await matcherFor({ Headers });
  expect(await fits('/', { headers: { 'X-Table': 'a', accept: 'a' } })).toBe(true);
  expect(await fits('/', { headers: { 'x-table': 'a', Accept: 'a' } })).toBe(false);
});

test('priority decides, then the number of conditions, then the order', async () => {
  const { send } = await netMock([
    { Request: { Path: '/a', Methods: ['GET'] }, Response: { Body: 'narrow' } },
    netMapping('/*', 'early'),
    netMapping('/*', 'late'),
    netMapping('/*', 'low', { Priority: 1 }),
    netMapping('/*', 'off', { Priority: -1, IsDisabled: true }),
    netMapping('/*', 'never', { Priority: -1, Probability: 0 }),
    netMapping('/*', 'over', { Priority: -1, TimeSettings: { End: '2020-01-01T00:00:00Z' } }),
  ]);
  expect((await send('/a')).text).toBe('narrow');
  expect((await send('/b')).text).toBe('late');
});

test('a scenario counts its turns, goes back to its start, and explains a miss', async () => {
  const { send } = await netMock([
    netMapping('/pot', 'cold', { Scenario: 'pot', SetStateTo: 'Hot', TimesInSameState: 2 }),
    netMapping('/pour', 'tea', { Scenario: 'pot', WhenStateIs: 'Hot' }),
  ]);
  expect((await send('/pour')).json.detail).toContain('"pot" in "Hot", not at its start');
  const statuses = [];
  for (const path of ['/pot', '/pot', '/pot', '/pour', '/pot']) {
    statuses.push((await send(path)).status);
  }
  expect(statuses).toEqual([200, 200, 404, 200, 200]);
});
