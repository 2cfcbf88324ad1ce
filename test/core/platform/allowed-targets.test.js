import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { BOOKSHOP, fileWith } from '../../support/files.js';
import { backend } from '../../support/http.js';
import { proxyOf } from '../../support/server.js';
import { stubbed } from '../../support/stubs.js';

test('the proxy talks to its upstream alone, whatever the request line or Host says', async () => {
  const [upstream, other] = [await backend(() => 'upstream'), await backend(() => 'other')];
  const proxy = await proxyOf(BOOKSHOP, upstream.url);
  const { host } = new URL(other.url);
  for (const target of [`${other.url}/books`, `//${host}/books`, '/books'])
    expect((await proxy.send(target, { headers: { host } })).json).toBe('upstream');
  expect(other.seen).toEqual([]);
});

test('XML is read, but none of its outside entities', async () => {
  const other = await backend(() => 'outside');
  const mock = await stubbed([
    {
      response: { body: "{{xPath request.body '/a/text()'}}", transformers: ['response-template'] },
    },
  ]);
  const read = async (body) => (await mock.send('/', { method: 'POST', body })).text;
  expect(await read('<a>inside</a>')).toBe('inside');
  for (const url of [pathToFileURL(fileWith('outside', 'note.txt')), other.url])
    expect(await read(`<!DOCTYPE a [<!ENTITY e SYSTEM "${url}">]><a>&e;</a>`)).not.toContain(
      'outside',
    );
  expect(other.seen).toEqual([]);
});

test('a JSONPath filters, but runs no code', async () => {
  const matching = (path) => [
    { request: { bodyPatterns: [{ matchesJsonPath: path }] }, response: { status: 202 } },
  ];
  const mock = await stubbed(matching('$[?(@.a == 1)]'));
  expect((await mock.send('/', { method: 'POST', body: '[{"a":1}]' })).status).toBe(202);
  const [mapping] = matching('$[?(@.a == (globalThis.wasRun = 1))]');
  expect(
    (await mock.send('/__admin/mappings', { method: 'POST', body: JSON.stringify(mapping) }))
      .status,
  ).toBe(422);
  expect(globalThis.wasRun).toBeUndefined();
});
