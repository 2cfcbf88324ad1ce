// Rows that version 1 stored stay at their paths, although inference now names or keys them
// differently.

import { expect, test } from 'vitest';
import { fileWith } from '../../support/files.js';
import { startRedis } from '../../support/redis.js';
import { crud, NAMED } from '../../support/resources.js';
import { mockOf } from '../../support/server.js';
import { api, inPath, integer, object, string } from '../../support/specs.js';

test('rows that version 1 saved under two parameters open at their paths', async () => {
  const repo = object({ id: integer, name: string });
  const paths = {
    ...crud('/labels', inPath('id'), object({ id: string, colour: string })),
    ...crud('/repos/{owner}', inPath('repo'), repo),
    ...crud('/repos/{owner}/{repo}/labels', inPath('id'), NAMED),
  };
  const data = fileWith(
    { '{owner}.labels': [{ id: '7', name: 'bug', repoId: 'acme', ownerId: 'shop' }] },
    'db.json',
  );
  const mock = await mockOf(api(paths), { stateful: true, data });
  expect((await mock.send('/repos/acme/shop/labels')).json).toMatchObject([
    { id: '7', name: 'bug' },
  ]);
  expect((await mock.send('/repos/acme/blog/labels/7')).status).toBe(404);
});

test('a numbered name in a data file finds its collection after the count has changed', async () => {
  const paths = ['/notes', '/a/notes', '/b/c/notes'].map((path) =>
    crud(path, inPath('id'), { ...NAMED }),
  );
  const data = fileWith({ 'notes.5': [{ id: '1', name: 'Saved' }] }, 'db.json');
  const mock = await mockOf(api(Object.assign({}, ...paths)), { stateful: true, data });
  expect((await mock.send('/b/c/notes')).json).toEqual([{ id: '1', name: 'Saved' }]);
});

const withData = (paths, data) =>
  mockOf(api(paths), { stateful: true, data: fileWith(data, 'db.json') });

test('a saved row is found although its generated parent has another id today', async () => {
  const paths = {
    ...crud('/repos/{owner}', inPath('repo'), object({ id: integer, name: string })),
    ...crud('/repos/{owner}/{repo}/pulls', inPath('pull'), NAMED),
    ...crud('/repos/{owner}/{repo}/pulls/{pull}/reviews', inPath('id'), NAMED),
  };
  const review = { id: '25', name: 'Fine', repoId: 'acme', ownerId: 'shop', pullId: '900' };
  const mock = await withData(paths, { reviews: [review] });
  const reviews = '/repos/acme/shop/pulls/900/reviews';
  expect((await mock.send(`${reviews}/25`)).json).toEqual({ id: '25', name: 'Fine' });
  await mock.send(reviews, { json: { name: 'Second' } });
  expect((await mock.send(reviews)).json.map(({ name }) => name)).toEqual(['Fine', 'Second']);
  expect((await mock.send('/repos/acme/shop/pulls/901/reviews')).status).toBe(404);
});

const SERIES = {
  ...crud('/series', inPath('id'), NAMED),
  ...crud('/series/{series}/tags', inPath('id'), NAMED),
};

test('a link under its old name still leads to the parent', async () => {
  const mock = await withData(SERIES, { tags: [{ id: '30', name: 'Old', seryId: '2' }] });
  await mock.send('/series/2/tags', { json: { name: 'New' } });
  expect((await mock.send('/series/2/tags')).json.map(({ name }) => name)).toEqual(['Old', 'New']);
  expect((await mock.send('/series/3/tags')).json).toEqual([]);
  expect((await mock.send('/series/999/tags')).status).toBe(404);
});

test("rows with today's keys are read by today's rules", async () => {
  const mock = await withData(SERIES, { tags: [{ id: '30', name: 'Own', seriesId: '2' }] });
  expect((await mock.send('/series/2/tags')).json).toEqual([{ id: '30', name: 'Own' }]);
  expect((await mock.send('/series/3/tags')).json).toEqual([]);
});

test('a hidden id still names its row, where inference now finds a visible one', async () => {
  const paths = crud('/sources', inPath('id'), object({ entity_id: string, host: string }));
  const mock = await withData(paths, { sources: [{ id: '13', entity_id: 'e7', host: 'a' }] });
  expect((await mock.send('/sources/13')).json).toEqual({ entity_id: 'e7', host: 'a' });
});

test('Redis rows under a name that inference no longer gives are served, in each sandbox', async (context) => {
  const { url: store } = await startRedis(context);
  const paths = crud('/rules/v4', inPath('id'), NAMED);
  const toOldName = ([path, item]) => [path, { ...item, 'x-apimock-resource': 'v4' }];
  const oldPaths = Object.fromEntries(Object.entries(paths).map(toOldName));
  const headers = { 'x-apimock-sandbox': 'team' };
  const writer = await mockOf(api(oldPaths), { stateful: true, store });
  const { json: created } = await writer.send('/rules/v4', { json: { name: 'Kept' }, headers });

  const reader = await mockOf(api(paths), { stateful: true, store });
  expect((await reader.send(`/rules/v4/${created.id}`, { headers })).json).toEqual(created);
});

test("rows that version 1 saved by their id stay there, although Azure's paths take a name", async () => {
  const paths = crud('/providers/Acme.Vault/keys', inPath('keyId'), NAMED);
  const data = fileWith({ keys: [{ id: 'main', name: 'Coastal key' }] }, 'db.json');
  const mock = await mockOf(api(paths), { stateful: true, data });
  const { json } = await mock.send('/providers/Acme.Vault/keys/main');
  expect(json).toEqual({ id: 'main', name: 'Coastal key' });
});
