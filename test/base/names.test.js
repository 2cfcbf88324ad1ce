import { expect, test } from 'vitest';
import { singular } from '../../src/base/names.ts';

test.each(
  Object.entries({
    books: 'book',
    categories: 'category',
    addresses: 'address',
    statuses: 'status',
    aliases: 'alias',
    schemas: 'schema',
    settings: 'setting',
    people: 'person',
    indices: 'index',
    movies: 'movie',
    cookies: 'cookie',
    skus: 'sku',
    uris: 'uri',
    orderItems: 'orderItem',
  }),
)('the singular of %s is %s', (plural, expected) => {
  expect(singular(plural)).toBe(expected);
});

test('singular keeps names that are not plurals', () => {
  const names = 'status data metadata media news series address alias schema dns sms us'.split(' ');
  expect(names.map(singular)).toEqual(names);
  expect(singular('')).toBe('');
});
