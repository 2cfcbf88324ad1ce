import { folderWith } from './files.js';
import { mockOf } from './server.js';

export const rootWith = (mappings, files) =>
  folderWith({ 'mappings/all.json': { mappings }, ...files });

/** A mock with these stubs in its --root-dir. */
export const stubbed = (mappings, { spec, files, ...options } = {}) =>
  mockOf(spec, { rootDir: rootWith(mappings, files), ...options });

export const answering = (urlPath, body, rest = {}) => ({
  request: { urlPath },
  response: { body },
  ...rest,
});
