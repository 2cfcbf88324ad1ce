import { expect, test, vi } from 'vitest';
import { backend } from '../../support/http.js';
import { mockOf, proxyOf } from '../../support/server.js';
import { listOf, number, object, offering, string } from '../../support/specs.js';

const PRICE = object({ price: number }, ['price']);
const EVENT = object({ event: { const: 'tick' }, data: { ...string, contentSchema: PRICE } });
const SSE = 'text/event-stream';

/** A proxy to an upstream that keeps its answer open. `write` adds to that answer. */
async function openStream(type, media, options) {
  let answer;
  const { url } = await backend((_, response) => {
    answer = response;
    response.writeHead(200, { 'content-type': type }).flushHeaders();
  });
  const proxy = await proxyOf(offering({ [type]: media }, { openapi: '3.2.0' }), url, options);
  const reader = (await fetch(proxy.url)).body.getReader();
  return {
    proxy,
    findings: async () =>
      (await proxy.send('/__admin/drift')).json.findings.map(
        ({ rule, place, count }) => `${rule} ${place} ${count}`,
      ),
    async write(text) {
      answer.write(text);
      expect(Buffer.from((await reader.read()).value)).toEqual(Buffer.from(text));
    },
    async end() {
      answer.end();
      await vi.waitFor(() => expect(proxy.exchanges).toHaveLength(1));
    },
  };
}

test.each([
  [
    'application/x-ndjson',
    { schema: PRICE },
    '{"price":1}\r\n',
    '{"price":"x"}\n',
    'type body[].price',
  ],
  ['application/jsonl', { schema: listOf(PRICE) }, '{"price":1}\n\n', 'oops\n', 'syntax body[]'],
  [
    'application/json-seq',
    { itemSchema: PRICE },
    '\x1e{\n"price":1}\n',
    '\x1e{}\n\x1e',
    'required body[].price',
  ],
  [
    SSE,
    { schema: PRICE },
    ': hi\n\nevent: ping\ndata: .\n\ndata: {"price":\ndata: 1}\n\ndata: [DONE]\n\n',
    'data: {}\r\n\r\n',
    'required body[].price',
  ],
  [
    SSE,
    { schema: object({ event: string, data: PRICE }) },
    'event: a\ndata: {"price":1}\n\n',
    'data: {}\n\n',
    'required body[].data.price',
  ],
  [
    SSE,
    { itemSchema: EVENT },
    'id: 1\nevent: tick\ndata: {"price":1}\n\n',
    'event: tock\ndata: {"price":1}\n\n',
    'const body[].event',
  ],
  [
    SSE,
    { itemSchema: EVENT },
    'data: {"price":1}\n\n',
    'data: {}\n\n',
    'required body[].data.price',
  ],
])(
  'a bad item of %s is a finding while the stream is open (%#)',
  async (type, media, good, bad, finding) => {
    const stream = await openStream(type, media);
    await stream.write(good);
    expect(await stream.findings()).toEqual([]);
    for (const character of bad) await stream.write(character);
    expect(await stream.findings()).toEqual([`${finding} 1`]);
    expect(stream.proxy.messages).toEqual([expect.stringContaining('GET /, while streaming')]);
    await stream.write(bad);
    await stream.end();
    expect(await stream.findings()).toEqual([`${finding} 1`]);
  },
);

test('a stream is checked beyond --max-body, and only an item that is too large is not', async () => {
  const stream = await openStream('application/jsonl', { itemSchema: PRICE }, { maxBody: 50 });
  await stream.write(`${'{"price":1}\n'.repeat(20)}{}\n`);
  await stream.write(' '.repeat(60));
  await stream.end();
  expect(await stream.findings()).toEqual(['required body[].price 1', 'unchecked body 1']);
  expect(stream.proxy.exchanges[0].violations.at(-1).found).toContain('an item is larger');
});

test('before OpenAPI 3.2, a schema with event and data is mocked as those fields', async () => {
  const schema = object({ event: { const: 'tick' }, data: object({ price: { const: 1 } }) });
  const { text } = await (await mockOf(offering({ [SSE]: { schema } }))).send('/');
  expect(text).toBe('event: tick\ndata: {"price":1}\n\n'.repeat(5));
});

test('under --errors, lines flow while the stream is open, and a bad one breaks it off', async () => {
  const stream = await openStream('application/jsonl', { itemSchema: PRICE }, { errors: true });
  await stream.write('{"price":1}\n');
  await expect(stream.write('{}\n')).rejects.toThrow('terminated');
  expect(await stream.findings()).toContain('required body[].price 1');
});
