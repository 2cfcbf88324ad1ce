import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fileWith } from '../../support/files.js';
import { mockOf } from '../../support/server.js';

const DATA = {
  posts: [
    { id: 1, title: 'apple', views: 30, code: '007', draft: false, by: { name: 'Ann' }, __v: 0 },
    { id: 2, title: 'Fig', views: 9, code: '7', draft: true, by: { name: 'Bob' }, __v: 1 },
    { id: 3, title: 'Kiwi', views: 100, code: null, 'dc:title': 'K', logged_in: 'yes' },
  ],
  comments: [
    { id: 'a', postId: '1' },
    { id: 'b', postId: '2' },
    { id: 'c', postId: null },
  ],
  profile: { name: 'me' },
};
const serve = (jsonServerVersion, content = DATA, options = {}) =>
  mockOf(undefined, { data: fileWith(content, 'db.json'), jsonServerVersion, ...options });
const where = (conditions) => `_where=${encodeURIComponent(JSON.stringify(conditions))}`;
const listIds = (rows) => rows.map(({ id }) => id).join('');

test.each([
  ['/posts?id:eq=2', '2', ''],
  ['/posts?id:in=1,3', '13', ''],
  ['/posts?code:ne=7', '13', '123'],
])('only 1.x tells a number from a string in %s', async (target, inOld, inNew) => {
  const find = async (version) => listIds((await (await serve(version)).send(target)).json);
  expect([await find('0'), await find('1')]).toEqual([inOld, inNew]);
});

test('in 1.x, a foreign key that is a number names no row', async () => {
  const comments = [
    { id: 'a', postId: 1 },
    { id: 'b', postId: '1' },
  ];
  const mock = await serve('1', { posts: [{ id: 1 }], comments });
  expect(listIds((await mock.send('/posts/1?_embed=comments')).json.comments)).toBe('b');
  await mock.send('/posts/1?_dependent=comments', { method: 'DELETE' });
  expect((await mock.send('/comments')).json).toEqual([{ id: 'a', postId: 1 }]);
});

test('in 0.17, deleting from a collection with a singular name removes no other row', async () => {
  const users = [{ id: 'a', roleId: 1 }];
  const mock = await serve('0', { role: [{ id: 1 }], users });
  expect((await mock.send('/role/1', { method: 'DELETE' })).status).toBe(200);
  expect((await mock.send('/users')).json).toEqual(users);
});

describe.each(['0', '1'])('with --json-server-version %s', (version) => {
  test.each([
    ['views:gt=9&views:lt=100', '1'],
    ['views:gte=30&views:lte=100', '13'],
    ['views%3Aeq=9', '2'],
    ['views:in=30,%20100', '13'],
    ['views_in=30,9', '12'],
    ['draft:eq=false', '1'],
    ['code:eq=null', '3'],
    ['code:contains=007', '1'],
    ['title:contains=I', '23'],
    ['title:startsWith=A', '1'],
    ['title:endsWith=WI', '3'],
    ['by.name:eq=Bob', '2'],
    ['nothing:gt=1', ''],
    ['dc:title=K', '3'],
    ['logged_in=yes', '3'],
    ['__v=1&__delay=0', '2'],
    [where({ views: { gt: 9, lt: 100 } }), '1'],
    [where({ or: [{ views: { in: [100] } }, { by: { name: { startsWith: 'b' } } }] }), '23'],
  ])('/posts?%s gives the rows %j', async (query, ids) => {
    const mock = await serve(version);
    expect(listIds((await mock.send(`/posts?${query}`)).json)).toBe(ids);
  });

  test.each([
    ['views:above=5', 'views:above has an unknown operator. Available: eq, ne'],
    ['_where=%7Bviews', '_where must be a JSON object'],
    [where({ views: 5 }), '_where.views must be an object such as {"eq": 1}'],
    [where({ or: {} }), '_where.or must be a list'],
  ])('/posts?%s is refused', async (query, reason) => {
    const { status, json } = await (await serve(version)).send(`/posts?${query}`);
    expect([status, json.detail]).toEqual([422, expect.stringContaining(reason)]);
  });
});

test.each([
  ['_page=1&_per_page=2', { prev: null, next: 2, last: 2, pages: 2, items: 3 }, '12'],
  ['_page=9&_per_page=2', { prev: 1, next: null, last: 2, pages: 2, items: 3 }, '3'],
  ['_page=1&views:gt=999', { prev: null, next: null, last: 1, pages: 1, items: 0 }, ''],
])('in 1.x, /posts?%s is a page object', async (query, expected, ids) => {
  const { data, ...fields } = (await (await serve('1')).send(`/posts?${query}`)).json;
  expect([fields, listIds(data)]).toEqual([{ first: 1, ...expected }, ids]);
});

test.each([
  ['/posts?_sort=title', '231', '123'],
  ['/posts?nothing=1', '123', ''],
  ['/posts?_per_page=1', '1', '123'],
  ['/posts?_start=1&_limit=1', '2', '2'],
  [`/posts?title=Fig&${where({ views: { gt: 9 } })}`, '', '13'],
  ['/comments?_embed=post&post.title=Fig', 'abc', 'b'],
])('%s gives %j in 0.17 and %j in 1.x', async (target, ...expected) => {
  const ids = async (version) => listIds((await (await serve(version)).send(target)).json);
  expect([await ids('0'), await ids('1')]).toEqual(expected);
});

test('in 1.x, ids are strings, and the server chooses them', async () => {
  const mock = await serve('1');
  expect((await mock.send('/comments/a?_embed=post')).json.post.id).toBe('1');
  const created = (await mock.send('/posts', { json: { id: 1, title: 'New' } })).json;
  expect(created).toEqual({ id: expect.stringMatching(/^\w{11}$/), title: 'New' });
  expect((await mock.send(`/posts/${created.id}`)).json).toEqual(created);
  expect(await mock.send('/posts/9')).toMatchObject({ status: 404, json: { error: 'Not Found' } });
  expect((await mock.send('/profile')).json).toEqual(DATA.profile);
  expect((await mock.send('/profile', { json: {} })).status).toBe(404);
});

test('in 1.x, DELETE returns the row, and clears or removes what refers to it', async () => {
  const mock = await serve('1');
  const deleted = await mock.send('/posts/1', { method: 'DELETE' });
  expect(deleted.json).toEqual({ ...DATA.posts[0], id: '1' });
  await mock.send('/posts/2?_dependent=comments', { method: 'DELETE' });
  expect((await mock.send('/comments')).json).toEqual([
    { id: 'a', postId: null },
    { id: 'c', postId: null },
  ]);
});

test('in 1.x, a row without an id gets one, and saving leaves other ids alone', async () => {
  const data = fileWith({ posts: [{ id: 1 }, { title: 'A' }, { title: 'A' }] }, 'db.json');
  const mock = await mockOf(undefined, { data, save: true, jsonServerVersion: '1' });
  const [, { id }, twin] = (await mock.send('/posts')).json;
  expect(twin.id).not.toBe(id);
  await mock.send(`/posts/${id}`, { method: 'PATCH', json: { title: 'B' } });
  await mock.send('/posts/1', { method: 'PUT', json: { title: 'C' } });
  expect((await mock.send(`/posts/${id}`)).json).toEqual({ id, title: 'B' });
  expect(JSON.parse(readFileSync(data)).posts).toEqual([
    { id: 1, title: 'C' },
    { id, title: 'B' },
    { title: 'A' },
  ]);
});
