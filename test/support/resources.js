import { mockOf } from './server.js';
import { api, DONE, inPath, json, listOf, object, ok, string } from './specs.js';

export const NAMED = object({ id: string, name: string });

/** The paths of one collection. `list` replaces the list's operation. */
export function crud(path, key, row, list = { responses: ok(listOf(row)) }) {
  const parents = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => inPath(name));
  const write = { requestBody: json(row), responses: ok(row) };
  return {
    [path]: { parameters: parents, get: list, post: write },
    [`${path}/{${key.name}}`]: {
      parameters: [...parents, key],
      get: { responses: ok(row) },
      patch: write,
      delete: { responses: DONE },
    },
  };
}

/** Starts a stateful mock of these paths. */
export async function start(...paths) {
  const mock = await mockOf(api(Object.assign({}, ...paths)), { stateful: true });
  async function call(method, target, json) {
    const reply = await mock.send(target, { method, json });
    return reply.text === '' ? undefined : reply.json;
  }
  return {
    headers: async (target) => (await mock.send(target)).headers,
    status: async (target) => (await mock.send(target)).status,
    get: (target) => call('GET', target),
    post: (target, body) => call('POST', target, body),
    patch: (target, body) => call('PATCH', target, body),
    delete: (target) => call('DELETE', target),
    put: (target, body) => call('PUT', target, body),
  };
}
