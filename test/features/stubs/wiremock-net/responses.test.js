import { expect, test, vi } from 'vitest';
import { backend } from '../../../support/http.js';
import { netMock } from '../../../support/wiremock-net.js';

const ORDER = { zip: '007', hot: true, note: '<b>', lines: [{ n: 1 }, { n: 2 }] };

async function render(Response, request = { method: 'POST', json: ORDER }) {
  const Data = { tea: 'green' };
  const { send } = await netMock({
    Data,
    Request: {},
    Response: { UseTransformer: true, ...Response },
  });
  return send('/tea/7?n=1,2&one=5&tag={{data.tea}}', request);
}

test.for([
  ['{{request.query.n}} {{request.BodyAsJson.hot}} {{request.query.tag}}', '1,2 True {{data.tea}}'],
  ['{{request.bodyAsJson.note}} {{{request.bodyAsJson.note}}}', '&lt;b&gt; <b>'],
  ['{{request.constructor}}{{request.__proto__}}', ''],
  ["{{lookup data request.PathSegments.[0]}} {{lookup data 'x' 'none'}}", 'green none'],
  ['{{JsonPath.SelectToken request.bodyAsJson "lines[0]"}}', '{\n  "n": 1\n}'],
  [
    '{{#JsonPath.SelectTokens request.body "..n"}}{{#each this}}{{@index}}:{{this}};{{/each}}{{/JsonPath.SelectTokens}}',
    '0:1;1:2;',
  ],
  ['{{Math.Multiply (Regex.Match request.path "\\d+") 10}}', '70'],
  ['{{#if (String.Contains request.path "x")}}yes{{else}}no{{/if}}', 'no'],
  ['{{Random Type="StringList" Values=["a, b", "a, b"]}}', 'a, b'],
  ['{{#Random Type="Integer" Min=3 Max=3}}{{this}}{{/Random}}', '3'],
  [
    '{{String.Format (DateTime.AddDays "2024-02-28T13:04:05.6Z" 1) "ddd d MMM yyyy, h:mm:ss.fff tt K"}}',
    'Thu 29 Feb 2024, 1:04:05.600 PM Z',
  ],
  ['{"n":{{request.query.one}}}', '{"n":5}'],
])('%s', async ([Body, expected]) => {
  expect((await render({ Body })).text).toBe(expected);
});

test.for([
  ['{{Regex.Match request.body "TEA" "i"}}', 'tea'],
  ['[{{Regex.Match request.body "milk" "i"}}]', '[]'],
  [
    '{{Regex.IsMatch request.body "^pot$"}} {{Regex.IsMatch request.body "^pot$" "m"}}',
    'False True',
  ],
  [
    '{{Regex.IsMatch request.body "a.p"}} {{Regex.IsMatch request.body "a . p" "sx"}}',
    'False True',
  ],
])('the third argument holds options: %s', async ([Body, expected]) => {
  expect((await render({ Body }, { method: 'POST', body: 'tea\npot' })).text).toBe(expected);
});

test('XPath helpers print markup, text and booleans', async () => {
  const Body = `{{XPath.SelectNode request.body "/a/b"}} {{XPath.SelectNodes request.body "/a/b"}} {{XPath.Evaluate request.body "boolean(/a)"}}`;
  const { text } = await render({ Body }, { method: 'POST', body: '<a><b>1</b><b>2</b></a>' });
  expect(text).toBe('<b>1</b> 1,2 True');
});

test('in BodyAsJson, text becomes what it reads as, and values keep their type', async () => {
  const BodyAsJson = {
    id: '{{request.PathSegments.[1]}}',
    zip: '{{request.BodyAsJson.zip}}',
    lines: '{{request.BodyAsJson.lines}}',
    one: '{{request.query.one}}',
  };
  const expected = { id: 7, zip: '007', lines: ORDER.lines, one: '5' };
  expect((await render({ BodyAsJson })).json).toEqual(expected);
  const kept = await render({ BodyAsJson, TransformerReplaceNodeOptions: 'Evaluate' });
  expect(kept.json.id).toBe('7');
});

test.for([
  '{{JsonPath.SelectToken request.body "$.none"}}',
  '{{jsonPath request.body "$"}}',
  '{{#',
])('%s is a 500 with Status', async (Body) => {
  const { status, json } = await render({ Body });
  expect([status, json.Status]).toEqual([500, json.detail]);
});

test('faults change only the body', async () => {
  const empty = await render({ StatusCode: 201, Body: 'tea', Fault: { Type: 'EMPTY_RESPONSE' } });
  expect([empty.status, empty.text]).toEqual([201, '']);
  const garbled = await render({ Body: 'teapot', Fault: { Type: 'MALFORMED_RESPONSE_CHUNK' } });
  expect(garbled.text).toMatch(/^tea(?!pot$)/);
});

test('a mapping proxies, and a webhook reads the request and the response', async () => {
  const { url, seen } = await backend(() => ({ from: 'backend' }));
  const Body = '{{request.path}} {{response.StatusCode}}';
  const { send } = await netMock([
    { Request: { Path: '/proxied' }, Response: { ProxyUrl: url } },
    {
      Request: { Path: '/order' },
      Response: { StatusCode: 202 },
      Webhook: { Request: { Url: `${url}/hook`, Method: 'post', Body, UseTransformer: true } },
    },
  ]);
  expect((await send('/proxied?a=1')).json).toEqual({ from: 'backend' });
  await send('/order');
  await vi.waitFor(() => expect(seen.map((call) => call.url)).toEqual(['/proxied?a=1', '/hook']));
  expect(String(seen[1].body)).toBe('/order 202');
});
