import { join } from 'node:path';
import { folderWith } from './files.js';
import { mockOf } from './server.js';

export const rule = (target, modifier, value, operator = 'equals', invert = false) => ({
  target,
  modifier,
  value,
  operator,
  invert,
});

/** A route such as `GET books/:id`. A response that is a text is its body. */
export function route(line, responses, rest = {}) {
  const [method, endpoint] = line.split(' ');
  return {
    uuid: line,
    type: 'http',
    method: method.toLowerCase(),
    endpoint,
    responses: [responses].flat().map((body) => (typeof body === 'string' ? { body } : body)),
    ...rest,
  };
}

export const fromBucket = (databucketID) => ({ bodyType: 'DATABUCKET', databucketID });

export const crudRoute = (endpoint, bucketId) =>
  route(` ${endpoint}`, fromBucket(bucketId), { type: 'crud' });

export const environment = (routes, rest = {}) => ({ lastMigration: 33, routes, ...rest });

/** Writes an environment with the files beside it, and gives its path. */
export const environmentFile = (document, files = {}) =>
  join(folderWith({ 'environment.json': document, ...files }), 'environment.json');

export const mockoonOf = (routes, { files, options, ...rest } = {}) =>
  mockOf(environmentFile(environment(routes, rest), files), options);
