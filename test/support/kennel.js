// A small backend that keeps its spec, unless a test gives it a fault.
import { backend } from './http.js';
import { api, DONE, inPath, integer, json, listOf, object, ok, string } from './specs.js';

const SIZES = ['small', 'medium', 'large'];
const FIELDS = {
  name: { type: 'string', minLength: 1, maxLength: 30 },
  size: { type: 'string', enum: SIZES },
  age: { type: 'integer', minimum: 0, maximum: 25 },
  note: { type: 'string', nullable: true },
};
const DOG = object({ id: integer, ...FIELDS }, ['id', 'name', 'size']);
const ERRORS = Object.fromEntries(
  [400, 401, 404].map((status) => [
    status,
    { description: 'Refused', ...json(object({ error: string }, ['error'])) },
  ]),
);
const taking = (required) => ({
  required: true,
  ...json({ ...object(FIELDS, required), additionalProperties: false }),
});
const inQuery = (name, schema) => ({ name, in: 'query', schema });

export const KENNEL = api(
  {
    '/dogs': {
      get: {
        tags: ['lists'],
        parameters: [
          inQuery('page', { ...integer, minimum: 1 }),
          inQuery('limit', { ...integer, minimum: 1, maximum: 50 }),
          inQuery('size', FIELDS.size),
        ],
        responses: { ...ok(listOf(DOG)), ...ERRORS },
      },
      post: {
        operationId: 'addDog',
        requestBody: taking(['name']),
        responses: { 201: { description: 'New', ...json(DOG) }, ...ERRORS },
      },
    },
    '/dogs/{dogId}': {
      parameters: [inPath('dogId', integer)],
      get: { operationId: 'getDog', responses: { ...ok(DOG), ...ERRORS } },
      patch: { requestBody: taking(), responses: { ...ok(DOG), ...ERRORS } },
      delete: { operationId: 'removeDog', responses: { ...DONE, ...ERRORS } },
    },
  },
  {
    security: [{ token: [] }],
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  },
);

const isWithin = (value, min, max) => Number.isInteger(value) && value >= min && value <= max;
const CHECKS = {
  name: (value) => typeof value === 'string' && isWithin([...value].length, 1, 30),
  size: (value) => SIZES.includes(value),
  age: (value) => isWithin(value, 0, 25),
  note: (value) => value === null || typeof value === 'string',
  page: (value) => isWithin(value, 1, Infinity),
  limit: (value) => isWithin(value, 1, 50),
};

function listFlaws({ method, id, query, body }) {
  const inQuery = Object.keys(query).filter((name) => !CHECKS[name](query[name]));
  if (Number.isNaN(id)) return ['dogId'];
  if (method !== 'POST' && method !== 'PATCH') return inQuery;
  if (body?.constructor !== Object) return ['body'];
  const names = new Set([...Object.keys(body), ...(method === 'POST' ? ['name'] : [])]);
  return [...names].filter((name) => !(name in FIELDS && CHECKS[name](body[name])));
}

function answer({ method, id, query, body, dogs, flaws, isAllowed, nextId }) {
  if (!isAllowed) return [401, { error: 'Who are you?' }];
  if (flaws.length > 0) return [400, { error: `Bad ${flaws}` }];
  if (method === 'POST')
    return [201, dogs.set(nextId, { id: nextId, size: 'small', ...body }).get(nextId)];
  if (id === undefined) {
    const { page = 1, limit = 5, size } = query;
    const all = [...dogs.values()].filter((dog) => !size || dog.size === size);
    return [200, all.slice((page - 1) * limit, page * limit)];
  }
  if (!dogs.has(id)) return [404, { error: 'No such dog' }];
  if (method !== 'DELETE') return [200, Object.assign(dogs.get(id), body)];
  dogs.delete(id);
  return [204];
}

function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** `fault` may change a call, or return the status, body and headers to answer it with. */
export async function startKennel(fault = () => {}) {
  const dogs = new Map(
    Array.from({ length: 12 }, (_, i) => [
      i + 1,
      { id: i + 1, name: `Dog ${i}`, size: SIZES[i % 2] },
    ]),
  );
  let nextId = 100;
  const server = await backend(({ method, url, headers, body }, response) => {
    const { pathname, searchParams } = new URL(url, 'http://kennel');
    const [, , id] = pathname.split('/');
    const toValue = ([name, text]) => [name, name === 'size' ? text : Number(text)];
    const call = {
      method,
      id: id && Number(id),
      query: Object.fromEntries([...searchParams].map(toValue)),
      body: parse(body),
      token: headers.authorization,
      isAllowed: headers.authorization === 'Bearer right-token',
      dogs,
      nextId: nextId++,
    };
    call.flaws = listFlaws(call);
    const [status, value, extra] = fault(call) ?? answer(call);
    response.writeHead(status, { ...(value && { 'content-type': 'application/json' }), ...extra });
    response.end(JSON.stringify(value));
  });
  return { ...server, dogs };
}
