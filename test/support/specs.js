export const DONE = { 204: { description: 'Done' } };

export const api = (paths, rest = {}) => ({
  openapi: '3.0.3',
  info: { title: 'Test', version: '1' },
  paths,
  ...rest,
});
export const json = (schema, rest = {}) => ({
  content: { 'application/json': { schema, ...rest } },
});
export const ok = (schema, rest) => ({ 200: { description: 'OK', ...json(schema, rest) } });
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const object = (properties, required = []) => ({
  type: 'object',
  properties,
  ...(required.length > 0 && { required }),
});
export const listOf = (items) => ({ type: 'array', items });
export const inPath = (name, schema = { type: 'string' }) => ({
  name,
  in: 'path',
  required: true,
  schema,
});
export const inQuery = (name, schema = { type: 'string' }) => ({ name, in: 'query', schema });
export const [string, integer, number, boolean] = ['string', 'integer', 'number', 'boolean'].map(
  (type) => ({ type }),
);

/** An API whose `POST /` takes a body of this schema. */
export const taking = (schema, schemas = {}, openapi = '3.0.3') =>
  api(
    { '/': { post: { requestBody: json(schema), responses: DONE } } },
    { openapi, components: { schemas } },
  );

/** An API whose `GET /` gives a body of this schema. */
export const giving = (schema, schemas = {}, openapi = '3.1.0') =>
  api({ '/': { get: { responses: ok(schema) } } }, { openapi, components: { schemas } });

/** An API whose `GET /` answers with these media types. */
export const offering = (content, rest) =>
  api({ '/': { get: { responses: { 200: { description: 'OK', content } } } } }, rest);

/** An API whose `POST /` requires a body of one of these media types. */
export const requiring = (content, rest) =>
  api({ '/': { post: { requestBody: { required: true, content }, responses: DONE } } }, rest);
