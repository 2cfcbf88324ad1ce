import { expect, test } from 'vitest';
import { mockOf } from '../../support/server.js';

const SWAGGER = `
swagger: 2.0
basePath: /v1
produces: [application/json]
securityDefinitions:
  login: { type: basic }
paths:
  /plants:
    get:
      parameters:
        - { name: beds, in: query, type: array, collectionFormat: pipes, items: { type: integer } }
      responses:
        200:
          description: OK
          headers:
            X-Total: { type: integer, minimum: 3 }
          schema: { $ref: '#/definitions/Plant' }
          examples:
            application/json: '{"name": "fern"}'
    post:
      parameters:
        - { name: plant, in: body, required: true, schema: { $ref: '#/definitions/Plant' } }
      responses: { 204: { description: Done } }
    put:
      security: [{ login: [] }]
      parameters:
        - { name: height, in: formData, type: integer, required: true }
      responses: { 204: { description: Done } }
definitions:
  Plant:
    type: object
    properties:
      name: { type: string, x-nullable: true }
`;

test('Swagger 2.0 keeps its meaning', async () => {
  const mock = await mockOf(SWAGGER);
  expect(await mock.send('/v1/plants?beds=1|2')).toMatchObject({
    json: { name: 'fern' },
    headers: { 'x-total': '3' },
  });
  expect((await mock.send('/plants?beds=1,2')).status).toBe(422);
  expect((await mock.send('/plants', { json: { name: null } })).status).toBe(204);
  expect((await mock.send('/plants', { json: { name: 1 } })).status).toBe(422);
  const form = (body, authorization) =>
    mock.send('/plants', {
      method: 'PUT',
      body,
      headers: { 'content-type': 'application/x-www-form-urlencoded', authorization },
    });
  expect((await form('height=3', 'Basic YTpi')).status).toBe(204);
  expect((await form('height=3', 'none')).status).toBe(401);
  await form('height=tall', 'Basic YTpi');
  const [{ source }] = mock.exchanges.at(-1).violations;
  expect(source.file.findLine(source.pointer)).toBe(27);
});

test('a Postman collection answers with its saved responses', async () => {
  const header = [
    { key: 'Content-Type', value: 'application/json' },
    { key: 'X-Shop', value: 'north' },
    { key: 'Content-Length', value: '999' },
  ];
  const saved = (name, code, body) => ({ name, code, header, body: JSON.stringify(body) });
  const item = [
    {
      request: { method: 'GET', url: '{{base}}/plants/:id?full=1' },
      response: [saved('Fern', 200, { name: 'fern' }), saved('Gone', 404, { error: 'gone' })],
    },
    {
      request: {
        method: 'POST',
        auth: { type: 'noauth' },
        url: { host: ['{{base}}'], path: ['plants'] },
        body: { mode: 'raw', raw: '{"height": 3}' },
      },
    },
  ];
  const variable = [{ key: 'base', value: 'https://shop.example/api' }];
  const mock = await mockOf({
    info: { name: 'Plants' },
    variable,
    item: [{ name: 'Folder', auth: { type: 'bearer' }, item }],
  });
  const authorization = 'Bearer t';
  expect(await mock.send('/api/plants/3', { headers: { authorization } })).toMatchObject({
    json: { name: 'fern' },
    headers: { 'x-shop': 'north' },
  });
  expect(
    await mock.send('/plants/3', { headers: { authorization, prefer: 'example=Gone' } }),
  ).toMatchObject({
    status: 404,
    json: { error: 'gone' },
  });
  expect((await mock.send('/plants/3')).status).toBe(401);
  expect((await mock.send('/plants', { json: { height: 4.5 } })).status).toBe(200);
  expect((await mock.send('/plants', { json: { height: 'tall' } })).status).toBe(422);
});
