import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { folderWith } from '../../support/files.js';
import { collection, example, item, request } from '../../support/postman.js';
import { mockOf } from '../../support/server.js';

const SPEC = `
openapi: 3.0.3
info: { title: Nursery, version: '1' }
servers: [{ url: /v1 }]
paths:
  /plants/{id}:
    parameters: [{ name: id, in: path, required: true, schema: { type: integer } }]
    get:
      responses:
        '200':
          description: A plant
          content:
            application/json:
              schema:
                type: object
                required: [name]
                properties: { name: { type: string }, height: { type: integer } }
              example: { name: from the spec }
        '404': { description: No plant }
    put:
      requestBody:
        content:
          application/json:
            schema: { properties: { height: { type: integer } } }
      responses:
        '204': { description: Saved }
        '400': { description: Invalid }
`;

const badPut = request('PUT /plants/1', { json: { height: 'x' } });
const COLLECTION = collection([
  item(
    'GET /plants/:id',
    example('fern', 'GET /plants/1'),
    example('tall', 'GET /plants/2', { body: '{"name": "tall", "height": "very"}' }),
    example('random', 'GET /plants/3', { body: '{"name": "r", "height": {{$randomInt}}}' }),
    example('gone', 'GET /plants/99', { code: 404 }),
    example('tea', 'GET /plants/418', { code: 418 }),
  ),
  item('PUT /plants/1', example('bad', badPut, { code: 400 })),
  item('GET /extra', example('extra', 'GET /extra')),
]);

test.each([
  ['first', [SPEC, COLLECTION]],
  ['last', [COLLECTION, SPEC]],
])('with the spec %s, saved examples answer and the spec validates', async (_, files) => {
  const { send, messages } = await mockOf(files);
  expect(messages).toEqual([
    expect.stringContaining('GET /extra is not in the spec'),
    expect.stringContaining('"tall" breaks GET /plants/{id}: response body.height: expected an'),
    expect.stringContaining('"tea" breaks GET /plants/{id}: response status: expected 200 or 404'),
  ]);
  expect((await send('/v1/plants/1')).json.name).toBe('fern');
  expect((await send('/plants/99')).json.name).toBe('gone');
  expect((await send('/plants/2')).headers['sl-violations']).toContain('height');
  expect((await send('/extra')).json.name).toBe('extra');
  expect((await send('/plants/abc')).status).toBe(422);

  const put = (height) => send('/plants/1', { method: 'PUT', json: { height } });
  expect((await put(3)).status).toBe(204);
  expect(await put('x')).toMatchObject({ status: 400, json: { name: 'bad' } });
});

test("check reports a mismatch with the collection's line", async () => {
  const text = JSON.stringify(COLLECTION, undefined, 2);
  const cwd = folderWith({ 'openapi.yaml': SPEC, 'collection.json': text });
  const findLine = (part) => text.split('\n').findIndex((line) => line.includes(part)) + 1;
  const { code, stdout } = await runCli(['check', 'collection.json', 'openapi.yaml'], { cwd });
  expect(code).toBe(1);
  expect(stdout).toContain(`collection.json:${findLine('very')}`);
  expect(stdout).toContain(`collection.json:${findLine('"code": 418')}`);
  expect(stdout).not.toContain('"random"');
});

test('a collection under another base path stays an API of its own', async () => {
  const other = collection([item('GET /plants/1', example('other', 'GET /plants/1'))], {
    variables: { baseUrl: 'https://shop.example/other' },
  });
  const { send, messages } = await mockOf([other, SPEC]);
  expect(messages).toEqual([expect.stringContaining('No request of this collection is in a spec')]);
  expect((await send('/other/plants/1')).json.name).toBe('other');
  expect((await send('/v1/plants/1')).json.name).toBe('from the spec');
});

test('with --stateful, stored rows answer unless a header picks a saved example', async () => {
  const plants = collection([
    item('GET /plants', example('list', 'GET /plants', { body: '[{"id": 1, "name": "fern"}]' })),
    item('GET /plants/:id', example('one', 'GET /plants/1', { body: '{"id": 1, "name": "fern"}' })),
    item('DELETE /plants/:id', example('deleted', 'DELETE /plants/1', { code: 204 })),
  ]);
  const { send } = await mockOf(plants, { stateful: true });
  await send('/plants/1', { method: 'DELETE' });
  expect((await send('/plants/1')).status).toBe(404);
  const headers = { 'x-mock-response-name': 'one' };
  expect((await send('/plants/1', { headers })).json).toEqual({ id: 1, name: 'fern' });
});
