import { folderWith } from './files.js';
import { mockOf } from './server.js';

export const netRootWith = (mappings, files) =>
  folderWith({ '__admin/mappings/all.json': mappings, ...files });

/** A mock with these WireMock.Net mappings in its --root-dir. */
export const netMock = (mappings, { spec, files, ...options } = {}) =>
  mockOf(spec, { rootDir: netRootWith(mappings, files), ...options });

export const netMapping = (Path, Body, rest = {}) => ({
  Request: { Path },
  Response: { Body },
  ...rest,
});
