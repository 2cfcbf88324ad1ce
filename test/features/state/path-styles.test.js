// Each test has one way in which real APIs lay out their paths and bodies.

import { expect, test } from 'vitest';
import { crud, NAMED, start } from '../../support/resources.js';
import { mockOf } from '../../support/server.js';
import {
  api,
  boolean,
  DONE,
  inPath,
  inQuery,
  integer,
  json,
  listOf,
  object,
  ok,
  ref,
  string,
} from '../../support/specs.js';

const reading = (schema, rest) => ({ responses: ok(schema, rest) });
const writing = (request, response = request) => ({
  requestBody: json(request),
  responses: ok(response),
});
const byId = (operations, name = 'id') => ({ parameters: [inPath(name)], ...operations });
const paged = (...parameters) => ({ parameters, responses: ok(listOf(NAMED)) });

test.each(['', '/v2', '/{appId}'])(
  'a collection at "%s" needs no name in its path',
  async (path) => {
    const paths = crud(path, inPath('id'), NAMED);
    const { get, post } = await start(
      path === '' ? { '/': paths[''], '/{id}': paths['/{id}'] } : paths,
    );
    const base = path.replace('{appId}', '7');
    const created = await post(base || '/', { name: 'Mine' });
    expect(await get(`${base}/${created.id}`)).toEqual({ id: created.id, name: 'Mine' });
    expect(await get(base || '/')).toContainEqual(created);
  },
);

test('verbs in the path create, search, update and delete', async () => {
  const search = object({ page: integer, hitsPerPage: integer, filters: object({ name: string }) });
  const { get, post, status } = await start({
    '/shows/create': { post: writing(NAMED) },
    '/shows/search': { post: writing(search, object({ hits: listOf(NAMED), total: integer })) },
    '/shows/get/{id}': byId({ get: reading(NAMED) }),
    '/shows/update/{id}': byId({ post: writing(NAMED) }),
    '/shows/delete/{id}': byId({ post: { responses: DONE } }),
  });
  const { id } = await post('/shows/create', { name: 'Pilot' });
  await post(`/shows/update/${id}`, { name: 'Finale' });
  const row = { id, name: 'Finale' };
  expect(await get(`/shows/get/${id}`)).toEqual(row);
  expect(await post('/shows/search', { filters: { name: 'Finale' } })).toEqual({
    hits: [row],
    total: 1,
  });
  expect(await post('/shows/search', { page: 3, hitsPerPage: 6 })).toEqual({
    hits: [row],
    total: 13,
  });
  await post(`/shows/delete/${id}`);
  expect(await status(`/shows/get/${id}`)).toBe(404);
});

test('a POST to an item creates it where nothing else can, and a list may have only keys', async () => {
  const config = object({ capacity: integer });
  const { get, post } = await start({
    '/baskets': { get: reading(object({ names: listOf(string), count: integer })) },
    '/baskets/{name}': byId(
      { get: reading(config), post: writing(config), delete: { responses: DONE } },
      'name',
    ),
  });
  await post('/baskets/fruit', { capacity: 3 });
  expect(await get('/baskets/fruit')).toEqual({ capacity: 3 });
  const { names, count } = await get('/baskets');
  expect([names.at(-1), count]).toEqual(['fruit', 13]);
});

test.each([
  ['a list', listOf(NAMED), (row) => [row]],
  [
    "the list's envelope",
    object({ data: listOf(NAMED), total: integer }),
    (row) => ({ data: [row], total: 1 }),
  ],
  [
    'a page',
    object({ items: listOf(NAMED), total: integer, limit: integer, kind: string }),
    (row) => ({ items: [row], total: 1 }),
  ],
])('one row may be answered in %s', async (_, body, wrap) => {
  const { get, post, status } = await start({
    '/rules': { get: reading(body), post: writing(NAMED, body) },
    '/rules/{id}': byId({ get: reading(body), delete: { responses: DONE } }),
  });
  const expected = wrap({ id: '13', name: 'Mine' });
  expect(await post('/rules', { name: 'Mine' })).toEqual(expected);
  expect(await get('/rules/13')).toEqual(expected);
  expect(await status('/rules/99')).toBe(404);
});

test.each([
  ['/sources', 'id', 'entity_id'],
  ['/gift-wrappings', 'id', 'wrapping_id'],
  ['/users', 'upnOrObjectId', 'objectId'],
  ['/users', 'user', 'username'],
  ['/templates', 'templateIdOrAlias', 'TemplateID'],
  ['/products', 'code', 'identifier'],
])('under %s, {%s} names the field %s', async (path, parameter, key) => {
  const { get } = await start(
    crud(path, inPath(parameter), object({ alias: string, name: string, [key]: string })),
  );
  const rows = await get(path);
  expect(new Set(rows.map((row) => row[key])).size).toBe(12);
  expect(await get(`${path}/${rows[5][key]}`)).toEqual(rows[5]);
});

test('a list and a read may spell the id differently', async () => {
  const list = reading(listOf(object({ petId: integer, name: string })));
  const { get } = await start(
    crud('/pets', inPath('id'), object({ id: integer, name: string }), list),
  );
  const { petId, name } = (await get('/pets'))[4];
  expect(await get(`/pets/${petId}`)).toEqual({ id: petId, name });
});

test("a parent's parameter leaves the child's own field of that name alone", async () => {
  const { post } = await start(
    crud('/keys/{key}/seats', inPath('id'), object({ id: string, key: string })),
  );
  expect((await post('/keys/parent/seats', { key: 'own' })).key).toBe('own');
});

test('ids with a pattern are unique beyond the variations of their example', async () => {
  const id = { ...string, pattern: '^[a-zA-Z0-9]{12}$', example: 'RGV2aWNlMDAw' };
  const { get, post } = await start(crud('/users', inPath('id', id), object({ id, name: string })));
  for (let i = 0; i < 8; i++) await post('/users', {});
  expect(new Set((await get('/users')).map((row) => row.id)).size).toBe(20);
});

test('a receipt has the id of the new row, a link to it, and success', async () => {
  const paths = crud('/articles', inPath('id'), NAMED);
  paths['/articles'].post = writing(
    NAMED,
    object({ entity_id: integer, location: string, success: boolean }),
  );
  paths['/articles'].post.responses[201] = { description: 'Created' };
  const { post } = await start(paths);
  expect(await post('/articles', { name: 'Mine' })).toEqual({
    entity_id: 13,
    location: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+\/articles\/13$/),
    success: true,
  });
});

test('a request that is one field of the row comes back in that field', async () => {
  const row = object({ id: string, config: ref('Config') });
  const paths = crud('/deployments', inPath('id'), row);
  paths['/deployments'].post = writing(ref('Config'), row);
  const components = { schemas: { Config: object({ note: string }) } };
  const mock = await mockOf(api(paths, { components }), { stateful: true });
  const { json: created } = await mock.send('/deployments', { json: { note: 'First' } });
  expect(created).toEqual({ id: '13', config: { note: 'First' } });
});

test('examples stand in for missing schemas', async () => {
  const example = { id: 'N_1', name: 'Office', online: true };
  const { get, post } = await start({
    '/orgs/{org}/networks': byId(
      {
        get: reading(undefined, { example: [example] }),
        post: { requestBody: json(NAMED), ...reading(undefined, { example }) },
      },
      'org',
    ),
    '/networks/{id}': byId({
      get: reading({ type: 'object' }, { example }),
      delete: { responses: DONE },
    }),
  });
  const created = await post('/orgs/a/networks', { name: 'Shop', floor: 2 });
  expect(created).toMatchObject({ name: 'Shop', floor: 2, online: false });
  expect(await get(`/networks/${created.id}`)).toMatchObject({ name: 'Shop', floor: 2 });
  const rows = await get('/orgs/a/networks');
  expect(rows[0]).toMatchObject(example);
  expect(rows[1]).toMatchObject({ id: expect.any(String), name: expect.any(String) });
});

test('a PUT to the collection finds its row by an id named after it', async () => {
  const row = object({ RecipeID: integer, Title: string });
  const paths = crud('/recipe', inPath('id'), row);
  paths['/recipe'].put = writing(row);
  const { get, put } = await start(paths);
  await put('/recipe', { RecipeID: 3, Title: 'Soup' });
  expect(await get('/recipe/3')).toEqual({ RecipeID: 3, Title: 'Soup' });
});

test('a JSON Patch may be wrapped, and have the capitals of ASP.NET', async () => {
  const paths = crud('/clients', inPath('id'), NAMED);
  paths['/clients/{id}'].patch = writing(object({ patch: listOf(object({ op: string })) }), NAMED);
  const { patch } = await start(paths);
  const steps = [{ op: 'Replace', path: '/Name', value: 'New' }];
  expect(await patch('/clients/2', { patch: steps })).toEqual({ id: '2', name: 'New' });
});

test('a singleton lists the collection below its path', async () => {
  const account = object({ email: string, profiles: listOf(NAMED) });
  const { get, post } = await start(
    { '/account': { get: reading(account), patch: writing(account) } },
    crud('/account/profiles', inPath('id'), NAMED),
  );
  const created = await post('/account/profiles', { name: 'Kids' });
  expect((await get('/account')).profiles).toContainEqual(created);
});

const described = (name, description) => ({ ...inQuery(name, integer), description });

test.each([
  [
    'two styles at once',
    ['page', 'page_size', 'limit', 'offset'].map((name) => inQuery(name, integer)),
    'limit=3&offset=3',
  ],
  [
    'descriptions',
    [described('n', 'Results per page'), described('p', 'The page number')],
    'n=3&p=2',
  ],
  [
    'a marker that is an offset',
    [inQuery('limit', integer), described('marker', 'Offset in the list')],
    'limit=3&marker=3',
  ],
  [
    'a first page of 0',
    [inQuery('size', integer), described('page', 'Starts at 0.')],
    'size=3&page=1',
  ],
  [
    'a cursor with prose as its default',
    [
      inQuery('limit', integer),
      inQuery('skip', integer),
      inQuery('after', { ...string, default: 'the first page' }),
    ],
    'limit=3&skip=3',
  ],
  ['first beside max', [inQuery('first', integer), inQuery('max', integer)], 'first=3&max=3'],
])('paging follows %s', async (_, parameters, query) => {
  const { get } = await start(crud('/jobs', inPath('id'), NAMED, paged(...parameters)));
  expect((await get(`/jobs?${query}`)).map(({ id }) => id)).toEqual(['4', '5', '6']);
});

test('a new row has no end state, and an object with no type stays an object', async () => {
  const state = { ...string, enum: ['ARCHIVED', 'DELETED'], readOnly: true };
  const privacy = { properties: { id: integer, label: string } };
  const paths = crud('/items', inPath('id'), object({ id: string, state, privacy }));
  paths['/items'].post.requestBody = json(object({ privacy: integer }));
  const { post } = await start(paths);
  expect(await post('/items', { privacy: 3 })).toEqual({
    id: '13',
    privacy: { id: 3, label: '3' },
  });
});

test("a row repeats the name of the row that it refers to, and follows that row's updates", async () => {
  const row = object({ id: string, account_id: string, account_name: string });
  const paths = crud('/payments', inPath('id'), row);
  paths['/payments'].post.requestBody = json(object({ account_id: string }));
  delete paths['/payments/{id}'].patch;
  const { get, post, patch } = await start(paths, crud('/accounts', inPath('id'), NAMED));
  const { id } = await post('/payments', { account_id: '3' });
  await patch('/accounts/3', { name: 'Savings' });
  expect((await get(`/payments/${id}`)).account_name).toBe('Savings');
});

test('fields beside the wrapper of a request are written too', async () => {
  const row = object({ id: string, name: string, plan: object({ seats: integer }) });
  const paths = crud('/users', inPath('id'), row);
  paths['/users'].post = writing(object({ user: NAMED, plan: row.properties.plan }), row);
  const { post } = await start(paths);
  const created = await post('/users', { user: { name: 'Ada' }, plan: { seats: 4 } });
  expect(created).toEqual({ id: '13', name: 'Ada', plan: { seats: 4 } });
});

test('a form may wrap each field, as in track[title]', async () => {
  const paths = crud('/tracks', inPath('id'), NAMED);
  const schema = object({ 'track[name]': string });
  paths['/tracks'].post.requestBody = {
    content: { 'application/x-www-form-urlencoded': { schema } },
  };
  const mock = await mockOf(api(paths), { stateful: true });
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const reply = await mock.send('/tracks', { method: 'POST', headers, body: 'track[name]=Demo' });
  expect(reply.json).toEqual({ id: '13', name: 'Demo' });
});

test('a list that may be bare or in an envelope gets the envelope once it has pages', async () => {
  const body = { oneOf: [listOf(NAMED), object({ collection: listOf(NAMED), next_href: string })] };
  const list = { parameters: [inQuery('limit', integer)], ...reading(body) };
  const { get } = await start(crud('/tracks', inPath('id'), NAMED, list));
  const all = await get('/tracks');
  expect(await get('/tracks?limit=5')).toEqual({
    collection: all.slice(0, 5),
    next_href: expect.stringContaining('offset=5'),
  });
});

test("a cursor comes in the header that its parameter's description names", async () => {
  const cursor = { ...inQuery('nextPage'), description: 'From the header `acme-next-page-token`' };
  const { get, headers } = await start(
    crud('/jobs', inPath('id'), NAMED, paged(inQuery('pageSize', integer), cursor)),
  );
  const token = (await headers('/jobs?pageSize=2'))['acme-next-page-token'];
  expect((await get(`/jobs?pageSize=2&nextPage=${token}`)).map(({ id }) => id)).toEqual(['3', '4']);
});

test('documented paging headers are true', async () => {
  const list = paged(inQuery('skip', integer), inQuery('take', integer));
  const names = ['X-Paging-Skipped', 'X-Paging-Take', 'X-Paging-TotalResults'];
  list.responses[200].headers = Object.fromEntries(
    names.map((name) => [name, { schema: integer }]),
  );
  const { headers } = await start(crud('/jobs', inPath('id'), NAMED, list));
  const sent = await headers('/jobs?skip=2&take=3');
  expect(names.map((name) => sent[name.toLowerCase()])).toEqual(['2', '3', '12']);
});

test('copies of one schema are one entity, also where two parameters name an item', async () => {
  const app = () => object({ id: string, name: string, os: string, icon: string, note: string });
  const { get, post } = await start(
    crud('/apps', inPath('id'), app()),
    crud('/apps/{owner}/v', inPath('id'), NAMED),
    {
      '/apps/{owner}/{name}': {
        parameters: [inPath('owner'), inPath('name')],
        get: reading(app()),
        delete: { responses: DONE },
      },
    },
  );
  const created = await post('/apps', { name: 'shop' });
  expect(await get('/apps/acme/shop')).toEqual(created);
});

test('a delete that documents only errors still deletes', async () => {
  const paths = crud('/reviews', inPath('id'), NAMED);
  paths['/reviews/{id}'].delete.responses = { 400: { description: 'Bad' } };
  const mock = await mockOf(api(paths), { stateful: true });
  expect((await mock.send('/reviews/2', { method: 'DELETE' })).status).toBe(204);
  expect((await mock.send('/reviews/2')).status).toBe(404);
});

test('a file takes its name from a header, and is described below its path', async () => {
  const row = object({ id: string, name: string, size: integer });
  const paths = crud('/artifacts', inPath('id'), row);
  paths['/artifacts'].post = {
    parameters: [{ name: 'X-Registry-Name', in: 'header', schema: string }],
    responses: ok(row),
  };
  const nested = Object.fromEntries(
    Object.entries(paths).map(([path, item]) => [
      `/groups/{group}${path}`,
      { ...item, parameters: [inPath('group'), ...item.parameters] },
    ]),
  );
  nested['/groups/{group}/artifacts/{id}/meta'] = {
    parameters: [inPath('group'), inPath('id')],
    get: reading(row),
  };
  const mock = await mockOf(api(nested), { stateful: true });
  const { json: created } = await mock.send('/groups/a/artifacts', {
    method: 'POST',
    headers: { 'x-registry-name': 'Orders' },
  });
  expect((await mock.send(`/groups/a/artifacts/${created.id}/meta`)).json).toEqual({
    id: created.id,
    name: 'Orders',
    size: 0,
  });
});

test('a date in "start" is no position, and a path parameter may be JSON', async () => {
  const key = { name: 'id', in: 'path', required: true, ...json(string) };
  const list = paged(
    inQuery('start', { ...string, example: '2027-05-20' }),
    inQuery('size', integer),
  );
  const { get } = await start(crud('/stays', key, NAMED, list));
  const [first] = await get('/stays?start=2027-05-20');
  expect(await get('/stays/%221%22')).toEqual(first);
});

test('an embedded object agrees with the id that was sent for it', async () => {
  const row = object({ id: string, userId: string, user: NAMED, etag: string });
  const { get, post } = await start(
    crud('/reviews', inPath('id'), row),
    crud('/users', inPath('id'), NAMED),
  );
  expect(await post('/reviews', { userId: '5' })).toEqual({
    id: '13',
    userId: '5',
    user: await get('/users/5'),
    etag: expect.stringMatching(/./),
  });
});

test('a realm at the root exists as soon as a path names it', async () => {
  const { '': list, ...realms } = crud('', inPath('realm'), NAMED);
  const { get } = await start(
    { '/': list, ...realms },
    crud('/{realm}/users', inPath('id'), NAMED),
  );
  expect((await get('/master/users')).length).toBeGreaterThan(1);
});

test('a Location has the form that its pattern demands', async () => {
  const paths = crud('/api/poi', inPath('id'), NAMED);
  const headers = { Location: { schema: { ...string, pattern: '^/poi/[0-9]+$' } } };
  paths['/api/poi'].post = {
    requestBody: json(NAMED),
    responses: { 201: { description: 'Made', headers } },
  };
  const mock = await mockOf(api(paths), { stateful: true });
  expect((await mock.send('/api/poi', { json: {} })).headers.location).toBe('/poi/13');
});

test('an envelope that the schema leaves out is unwrapped, and a setting finds its place', async () => {
  const row = object({ id: string, name: string, settings: object({ domain: string }) });
  const paths = crud('/nodes', inPath('id'), row);
  paths['/nodes/{id}'].patch = writing({ type: 'object' }, row);
  const { patch } = await start(paths);
  expect(await patch('/nodes/2', { data: { name: 'New', domain: 'retail' } })).toEqual({
    id: '2',
    name: 'New',
    settings: { domain: 'retail' },
  });
});
