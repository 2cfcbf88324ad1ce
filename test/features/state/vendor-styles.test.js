import { expect, test } from 'vitest';
import { crud, NAMED, start } from '../../support/resources.js';
import { DONE, inPath, integer, json, listOf, object, ok, string } from '../../support/specs.js';

const inQuery = (name, schema, description) => ({ name, in: 'query', schema, description });

function googlePaths(collectionPath, prefix) {
  const topic = object({ name: string, title: string, note: string, resource: NAMED });
  topic.properties.size = integer;
  const operation = object({
    name: string,
    done: { type: 'boolean' },
    response: { type: 'object' },
  });
  const write = (verb) => ({
    operationId: `bus.${prefix}.${verb}`,
    requestBody: json(topic),
    responses: ok(operation),
  });
  return {
    [collectionPath]: {
      parameters: collectionPath.includes('{') ? [inPath('parent')] : [],
      get: { operationId: `bus.${prefix}.list`, responses: ok(object({ topics: listOf(topic) })) },
      post: { ...write('create'), parameters: [inQuery('topicId', string)] },
    },
    '/v1/{name}': {
      parameters: [inPath('name')],
      get: { operationId: `bus.${prefix}.get`, responses: ok(topic) },
      patch: write('patch'),
      delete: { operationId: `bus.${prefix}.delete`, responses: ok(operation) },
    },
  };
}

test.each([
  ['/v1/{parent}/topics', 'projects.topics', 'projects/demo/topics'],
  ['/v1/topics', 'topics', 'topics'],
])(
  "Google's %s has resource names, and its operations are done at once",
  async (path, prefix, collection) => {
    const api = await start(googlePaths(path, prefix));
    const name = `${collection}/news`;
    const created = await api.post(`/v1/${collection}?topicId=news`, {
      title: 'News',
      note: 'Daily',
    });
    expect(created).toMatchObject({ done: true, response: { name, title: 'News' } });
    expect((await api.patch(`/v1/${name}`, { title: 'Old' })).response.note).toBe('Daily');
    expect(await api.get(`/v1/${name}`)).toMatchObject({ name, title: 'Old' });
    expect((await api.get(`/v1/${collection}`)).topics[0].name).toMatch(`${collection}/`);
    expect(await api.delete(`/v1/${name}`)).toMatchObject({ done: true, response: {} });
    expect(await api.status(`/v1/${name}`)).toBe(404);
  },
);

test("Azure's rows go by their name, whatever the parameter is called, and keep no secret", async () => {
  const provisioningState = { type: 'string', enum: ['Creating', 'Succeeded'], readOnly: true };
  const row = object({ id: string, name: string, properties: object({ provisioningState }) });
  const request = object({ properties: object({ password: string }) });
  const api = await start({
    '/providers/Acme.Vault/keys': { get: { responses: ok(object({ value: listOf(row) })) } },
    '/providers/Acme.Vault/keys/{keyId}': {
      parameters: [inPath('keyId')],
      get: { responses: ok(row) },
      put: { requestBody: json(request), responses: ok(row) },
    },
  });
  const id = '/providers/Acme.Vault/keys/main';
  expect(await api.put(id, { properties: { password: 'secret' } })).toEqual({
    id,
    name: 'main',
    properties: { provisioningState: 'Succeeded' },
  });
});

test.each([
  ['no content', { 200: { description: 'OK' } }],
  ['an empty schema', ok({})],
])('where responses have %s, rows look like the request', async (_, responses) => {
  const write = { requestBody: json(object({ title: string, password: string })), responses };
  const api = await start({
    '/notes': { get: { responses }, post: write },
    '/notes/{id}': {
      parameters: [inPath('id', integer)],
      get: { responses },
      patch: write,
      delete: { responses: DONE },
    },
  });
  expect((await api.get('/notes'))[0]).toEqual({ id: 1, title: expect.any(String) });
  expect(await api.post('/notes', { title: 'First' })).toEqual({ id: 13, title: 'First' });
  await api.patch('/notes/13', { title: 'Second' });
  expect(await api.get('/notes/13')).toEqual({ id: 13, title: 'Second' });
});

test.each([
  ['is known by its description', string],
  ['has a pattern', { type: 'string', pattern: '^\\d+##\\S+$' }],
])('a cursor that %s visits each row once', async (_, schema) => {
  const list = {
    parameters: [inQuery('limit', integer), inQuery('token', schema, 'Gets the next page.')],
    responses: ok(object({ items: listOf(NAMED), nextToken: schema })),
  };
  const api = await start(crud('/sites', inPath('id'), NAMED, list));
  const pages = [await api.get('/sites?limit=5')];
  for (let i = 0; i < 2; i++)
    pages.push(await api.get(`/sites?limit=5&token=${encodeURIComponent(pages[i].nextToken)}`));
  expect(new Set(pages.flatMap(({ items }) => items.map(({ id }) => id))).size).toBe(12);
  expect(pages[2].nextToken).toBeUndefined();
});

test('a new row has the first status that a description lists, and only its first timestamps', async () => {
  const row = object({
    id: string,
    status: { type: 'string', description: 'Can be `confirmed` or `cancelled`.' },
    timestamp: object({ created: string, destroyed: string }),
  });
  const paths = crud('/events', inPath('id'), row);
  paths['/events'].post = { requestBody: json(NAMED), responses: ok(row) };
  delete paths['/events/{id}'].patch;
  const api = await start(paths);
  expect(await api.post('/events', {})).toEqual({
    id: '13',
    status: 'confirmed',
    timestamp: { created: expect.stringMatching(/^20/) },
  });
});

test('a flat request is written into the document that holds its fields', async () => {
  const fields = object({ street: string, city: string });
  const row = object({ id: string, document: fields });
  const paths = crud('/addresses', inPath('id'), row);
  paths['/addresses'].post = { requestBody: json(fields), responses: ok(row) };
  paths['/addresses/{id}'].patch = paths['/addresses'].post;
  const api = await start(paths);
  const { id } = await api.post('/addresses', { street: 'High', city: 'Ely' });
  expect((await api.patch(`/addresses/${id}`, { street: 'Low' })).document).toEqual({
    street: 'Low',
    city: 'Ely',
  });
});

test("a field that must be an ARN does not take the place of a row's link to its parent", async () => {
  const feature = object({ id: string, project: { type: 'string', pattern: '^arn:[a-z]{4}$' } });
  const api = await start(
    crud('/projects', inPath('project'), NAMED),
    crud('/projects/{project}/features', inPath('id'), feature),
  );
  const { id } = await api.post('/projects/1/features', {});
  expect((await api.get('/projects/1/features')).at(-1).id).toBe(id);
  expect(await api.status(`/projects/2/features/${id}`)).toBe(404);
});

test("a field is the same with and without the row's name before it", async () => {
  const summary = object({ channelName: string, channelTopic: string });
  const paths = crud('/channels', inPath('channelName'), object({ name: string, topic: string }), {
    responses: ok(listOf(summary)),
  });
  paths['/channels'].post = { requestBody: json(summary), responses: DONE };
  const api = await start(paths);
  const [{ channelName, channelTopic }] = await api.get('/channels');
  expect(await api.get(`/channels/${channelName}`)).toEqual({
    name: channelName,
    topic: channelTopic,
  });
  await api.post('/channels', { channelName: 'news', channelTopic: 'Old' });
  expect(await api.patch('/channels/news', { topic: 'New' })).toEqual({
    name: 'news',
    topic: 'New',
  });
  expect((await api.get('/channels')).at(-1)).toEqual({ channelName: 'news', channelTopic: 'New' });
});

test("a path's parameter does not overwrite a field of the same name that the client writes", async () => {
  const row = object({ id: string, properties: object({ databaseName: string }) });
  const api = await start(crud('/databases/{databaseName}/members', inPath('id'), row));
  const created = await api.post('/databases/hub/members', { properties: { databaseName: 'own' } });
  expect(created.properties).toEqual({ databaseName: 'own' });
});

test('a create that says that it also updates does so', async () => {
  const paths = crud('/docks', inPath('id'), NAMED);
  paths['/docks'].post = { ...paths['/docks'].post, summary: 'Create/update dock' };
  const api = await start(paths);
  await api.post('/docks', { id: 'east', name: 'Old' });
  await api.post('/docks', { id: 'east', name: 'New' });
  expect((await api.get('/docks')).slice(12)).toEqual([{ id: 'east', name: 'New' }]);
});

test('a required type that no initial row can know does not empty the list', async () => {
  const row = object({ id: string, feedType: string });
  const list = {
    parameters: [{ ...inQuery('feed_type', string), required: true }],
    responses: ok(listOf(row)),
  };
  const api = await start(crud('/feeds', inPath('id'), row, list));
  await api.post('/feeds', { feedType: 'STOCK' });
  expect(await api.get('/feeds?feed_type=ORDERS')).toHaveLength(12);
});

test('embedded children do not show their hidden link to the parent', async () => {
  const api = await start(
    crud('/boards', inPath('id'), object({ id: string, cards: listOf(NAMED) })),
    crud('/boards/{board}/cards', inPath('id'), NAMED),
  );
  expect(Object.keys((await api.get('/boards/1')).cards[0]).sort()).toEqual(['id', 'name']);
});
