import { expect, test } from 'vitest';
import { RANDOM_NAMES } from '../../../src/core/contract/saved/random-names.ts';
import { collection, example, item, toPairs } from '../../support/postman.js';
import { mockOf } from '../../support/server.js';

const answering = (line, answer, rest) =>
  collection([item(line, example('Only', line, answer))], rest);

test('each example keeps its own headers and the bytes of its body', async () => {
  const header = [
    ...toPairs({ 'Content-Type': 'application/json; charset=utf-8', 'Set-Cookie': 'a=1' }),
    ...toPairs({ 'Set-Cookie': 'b=2', 'Content-Encoding': 'gzip', 'Content-Length': '1' }),
  ];
  const body = '{\n\t"price": 1.50\n}';
  const mock = await mockOf(
    collection([
      item(
        'GET /plants/:id',
        example('one', 'GET /plants/1', { headers: { 'X-First': 'yes' } }),
        example('two', 'GET /plants/2', { header, body }),
        example('three', 'GET /plants/3', { header: 'X-Old: style\n', body: 'hi' }),
      ),
    ]),
  );
  const { headers, text } = await mock.send('/plants/2');
  expect(text).toBe(body);
  expect(headers['content-type']).toBe('application/json; charset=utf-8');
  expect(headers['set-cookie']).toEqual(['a=1', 'b=2']);
  expect(headers).not.toHaveProperty('x-first');
  expect(headers).not.toHaveProperty('content-encoding');
  expect((await mock.send('/plants/3')).headers).toMatchObject({
    'x-old': 'style',
    'content-type': 'text/plain',
  });
});

test('variables come from the environment, the collection and the path', async () => {
  const answer = {
    body: '{"id": {{id}}, "town": "{{town}}", "beds": {{beds}}, "note": "{{note}}"}',
    headers: { Location: '/{{town}}/{{id}}' },
  };
  const variables = { town: 'Leiden', beds: 4, note: '', id: '' };
  const environment = { name: 'Test', values: toPairs({ town: 'Delft' }) };
  const mock = await mockOf([environment, answering('GET /shops/{{id}}', answer, { variables })]);
  expect(await mock.send('/shops/12')).toMatchObject({
    json: { id: 12, town: 'Delft', beds: 4, note: '' },
    headers: { location: '/Delft/12' },
  });
  await expect(mockOf(environment)).rejects.toThrow('is a Postman environment');
});

test('every dynamic variable gives a value, and a seed repeats it', async () => {
  const body = JSON.stringify(Object.fromEntries(RANDOM_NAMES.map((n) => [n, `{{$${n}}}`])));
  const mock = await mockOf(answering('GET /all', { body }));
  const { json } = await mock.send('/all');
  expect(Object.values(json).filter((value) => /^$|\{\{|undefined/.test(value))).toEqual([]);
  expect(json.guid).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  expect(Math.abs(json.timestamp - Date.now() / 1000)).toBeLessThan(60);
  expect((await mock.send('/all')).json.guid).not.toBe(json.guid);

  const seeded = await mockOf(answering('GET /all', { body }), { seed: 'a' });
  expect((await seeded.send('/all')).json.guid).toBe((await seeded.send('/all')).json.guid);
});

test('template helpers repeat parts of the request, escaped for the body', async () => {
  const body = `{
    "quoted": "{{$body 'user.name'}}", "bare": {{$body 'user.name'}}, "all": {{$body}},
    "town": "{{$body 'town' 'Leiden'}}", "page": {{$queryParams 'page'}},
    "id": "{{$pathSegments '1'}}", "shop": "{{$headers 'X-Shop'}}"
  }`;
  const name = 'A "<b>"';
  const mock = await mockOf(answering('POST /shops/:id', { body }));
  const options = { json: { user: { name } }, headers: { 'x-shop': 'north' } };
  expect((await mock.send('/shops/s1?page=2', options)).json).toEqual({
    quoted: name,
    bare: name,
    all: { user: { name } },
    town: 'Leiden',
    page: 2,
    id: 's1',
    shop: 'north',
  });

  const page = { body: '<p>{{word}}</p>', headers: { 'Content-Type': 'text/html' } };
  const site = await mockOf(answering('GET /{{word}}', page));
  expect((await site.send('/%3Cb%3E')).text).toBe('<p>&lt;b&gt;</p>');
});

test('what the mock cannot do is named at the start', async () => {
  const event = [{ listen: 'test', script: { exec: ['pm.environment.set("token", 1)'] } }];
  const { messages } = await mockOf(
    collection([
      { ...item('GET /a', example('a', 'GET /a', { body: '"{{token}}"' })), event },
      item('GET /b', example('b', 'GET /b', { code: 0 }), example('c', 'GET. /b')),
      item({ method: ' get ', url: '/c' }),
    ]),
  );
  expect(messages).toEqual([
    expect.stringMatching(/:\d+: This example is left out, because 0 is not the status/),
    expect.stringContaining('"GET." is not an HTTP method'),
    expect.stringContaining('Scripts are not run. 1 script sets variables'),
    expect.stringContaining('sent as they are written: {{token}}.'),
    expect.stringContaining('an empty 200: GET /c.'),
  ]);
});
